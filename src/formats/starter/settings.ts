// The lines of a starter mission that belong to one kind of model file.
import { listOf } from '../../util/suggest.js';
import { COUNT_STEPS } from '../checkers/settings.js';
import { EXAMPLE_VALUES } from '../prism/constants.js';
import type { ModelFile } from '../world.js';

const COMMENT_COLUMN = 30;
const COST_NAME = /time|cost|steps|energy|dist|length/i;

/** A name or a path as YAML that reads back as the same text, inside brackets too. */
export function yamlText(text: string): string {
  return /^[\p{L}\d_./][\p{L}\d_./+-]*$/u.test(text) ? text : JSON.stringify(text);
}

export function commented(line: string, comment: string): string {
  return `${line.padEnd(COMMENT_COLUMN)} # ${comment.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}`;
}

function graphSettings({ keys }: ModelFile): string[][] {
  const lines = [
    commented('success: 0.95', 'the chance that the robot gets along an edge; else it stays where it was'),
    commented('# speed: 0.5', "metres a second; with it, costs are seconds and the file's speed limits count"),
  ];
  return [keys.includes('lift_cost') ? [...lines, commented('lift_cost: 20', 'of a ride to the next floor')] : lines];
}

function checkerSettings({ rewards = [], constants }: ModelFile): string[][] {
  const choices = `the reward structure to minimise, or ${COUNT_STEPS}. The file has ${listOf(rewards) || 'none'}.`;
  // Many of a program's structures count events, such as collisions, and the least of those is 0.
  const likely = constants && rewards.length > 1 ? rewards.filter((name) => COST_NAME.test(name)) : rewards;
  const costs = [...likely.slice(0, 3), COUNT_STEPS].map((name) => commented(`cost: ${yamlText(name)}`, choices));
  const loop = commented('dead_ends: loop', 'a state without actions loops for ever, as in PRISM and Storm');
  return [...costs.map((cost) => [cost]), ...costs.map((cost) => [cost, loop])];
}

/** Guesses at a program's open constants. The usual one comes again last, so that its fault is the one reported. */
function constantSettings({ constants }: ModelFile): string[][] {
  if (!constants?.size) return [[]];
  return [EXAMPLE_VALUES, { ...EXAMPLE_VALUES, int: '10', double: '0.1' }, EXAMPLE_VALUES].map((values) => [
    commented('constants:', 'the program leaves these open. The values are guesses: put in your own.'),
    ...[...constants].map(([name, type]) => `  ${yamlText(name)}: ${values[type]}`),
  ]);
}

/** Settings to try in turn. The last ones ask the least of the file. */
export function settingsToTry(file: ModelFile): string[][] {
  if (file.rewards)
    return constantSettings(file).flatMap((given) => checkerSettings(file).map((lines) => [...given, ...lines]));
  return file.keys.includes('success') ? graphSettings(file) : [[]];
}
