import { byId } from './dom.js';
import { Viewer } from './viewer.js';
import { ShownWorld } from './world.js';

await new Viewer(await ShownWorld.load(byId('data').textContent ?? '')).open();
