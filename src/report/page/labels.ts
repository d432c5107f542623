import { labelsAt } from '../../model/model.js';
import { LABEL_COLOURS, labelColour } from '../palette.js';
import type { Subject } from '../subject.js';
import type { PageData } from './data.js';
import { labelOrder, type Scene } from './scenes/scene.js';

type Labelled = Pick<Subject, 'model'> & { readonly task: Pick<Subject['task'], 'propositions'> };

/**
 * A label that every node has in some state, such as `loaded`, tells no node from another. And a graph's file may bring
 * more labels than there are colours: then only those of the task and of its jobs' places get one.
 */
function worthPainting({ model, task }: Labelled, { placeOf, placeCount }: Scene, names: string[]): string[] {
  const statesOf = (name: string): number[] => [...model.labels.get(name)!].filter((state) => placeOf[state] >= 0);
  const isEverywhere = (name: string): boolean =>
    placeCount > 1 && new Set(statesOf(name).map((state) => placeOf[state])).size === placeCount;
  const telling = names.filter((name) => !isEverywhere(name));
  if (telling.length <= LABEL_COLOURS.length) return telling;
  const atJobs = model.states.jobs.flatMap(statesOf).flatMap((state) => labelsAt(model, state));
  const wanted = new Set([...task.propositions, ...atJobs]);
  return telling.filter((name) => wanted.has(name));
}

/** Which labels the picture paints, and in what colour. */
export function labelLooks(subject: Labelled, scene: Scene): PageData['labels'] {
  const names = labelOrder(subject.model);
  const { states, origin } = subject.model;
  const places = names.filter((name) => !states.jobs.includes(name) && (!origin || origin.base.labels.has(name)));
  const painted =
    scene.ground.type === 'floor' || scene.ground.backdrop ? places : worthPainting(subject, scene, places);
  const ranks = new Map(painted.map((name, rank) => [name, rank]));
  return names.map((name) => ({ name, colour: labelColour(ranks.get(name) ?? 0), isPainted: ranks.has(name) }));
}
