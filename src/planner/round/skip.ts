import { print, shortened } from '../../ltl/print.js';
import type { Model } from '../../model/model.js';
import { rearranged, withoutVisits, withRound, type Task } from '../../task/task.js';
import type { Start } from '../planner.js';
import { Ground } from './ground.js';

/** Sites that the robot can keep visiting, to which no other can be added. */
function patrollable(ground: Ground, count: number): number[] {
  const all = Array.from({ length: count }, (_, site) => site);
  const offers = ground.habitats.map(({ sites }) => all.filter((site) => sites.has(site)));
  const distinctOffers = [...new Map(offers.map((sites) => [sites.join(), sites])).values()];
  distinctOffers.sort((a, b) => b.length - a.length || a[0] - b[0]);
  const whole = distinctOffers.find((sites) => ground.canPatrol(sites));
  if (whole && whole === distinctOffers[0]) return whole;
  // Where chance decides between habitats, the sites that they share are certain although neither habitat is.
  const shared = all.reduce<number[]>((kept, site) => (ground.canPatrol([...kept, site]) ? [...kept, site] : kept), []);
  return whole && whole.length >= shared.length ? whole : shared;
}

/**
 * With `skip_unreachable`, the task without the sites that the robot cannot keep visiting, and a warning for each.
 * If no site would be left, the task stays as it is, so that its failure is explained.
 */
export function withoutUnreachable(
  model: Model,
  task: Task,
  from?: Start,
): { task: Task; warnings: string[]; skipped: string[] } {
  const whole = { task, warnings: [], skipped: [] };
  const { skippable, round, spec } = task;
  if (!spec.skipUnreachable || skippable.length === 0) return whole;
  const kept = new Set(patrollable(new Ground(model, task, skippable, from), skippable.length));
  const skipped = skippable.filter((_, site) => !kept.has(site));
  const names = new Set(skipped.map(print));
  const order = [...round.sites.keys()].filter((site) => !names.has(print(round.sites[site])));
  if (skipped.length === 0 || kept.size === 0 || order.length === 0) return whole;
  const rest = { ...withoutVisits(task, skipped), skippable: skippable.filter((_, site) => kept.has(site)) };
  return {
    task: withRound(rest, rearranged(round, order)),
    skipped: [...names],
    warnings: [...names].map(
      (name) =>
        `The site ${shortened(name)} is left out, since the robot cannot get there and back within the task. ` +
        'It is visited again as soon as it can be.',
    ),
  };
}
