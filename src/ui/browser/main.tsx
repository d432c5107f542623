import { signal } from '@preact/signals';
import { render, type JSX } from 'preact';
import type { About, MissionOnDisk } from '../protocol.js';
import { ask } from './api.js';
import { Draft } from './editor/draft.js';
import { Editor, SaveBar } from './editor/editor.js';
import { FleetFeed } from './live/feed.js';
import { LiveView, PlannerBar } from './live/live-view.js';
import { Choice } from './widgets.js';

const VIEWS = { '#edit': 'Edit', '#robots': 'Robots' };
const hash = signal(location.hash);
addEventListener('hashchange', () => (hash.value = location.hash));

function App({ draft, feed }: { draft?: Draft; feed?: FleetFeed }): JSX.Element {
  const isLive = !draft || (feed !== undefined && hash.value === '#robots');
  const count = feed?.count.value;
  const titles = { ...VIEWS, '#robots': count ? `Robots (${count})` : 'Robots' };
  return (
    <>
      <header class="bar">
        <h1>Rondo</h1>
        {draft && feed && (
          <Choice
            name="View"
            titles={titles}
            value={isLive ? '#robots' : '#edit'}
            onPick={(to) => (location.hash = to)}
          />
        )}
        {isLive ? <PlannerBar feed={feed!} /> : <SaveBar draft={draft} />}
      </header>
      {isLive ? <LiveView feed={feed!} /> : <Editor draft={draft} />}
    </>
  );
}

try {
  const { hasEditor, domain } = await ask<About>('about');
  const draft = hasEditor ? new Draft(await ask<MissionOnDisk>('mission')) : undefined;
  render(<App draft={draft} feed={domain === undefined ? undefined : new FleetFeed(domain)} />, document.body);
} catch (error) {
  render(<p class="callout failure">{(error as Error).message}</p>, document.body);
}
