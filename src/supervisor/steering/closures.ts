import { isDeepStrictEqual } from 'node:util';
import { outcomesOf } from '../../model/choices.js';
import type { Model } from '../../model/model.js';
import { placeOf } from '../../model/states.js';
import { barriersOf, NO_BARRIERS, type Barriers } from '../../site/closures/barriers.js';
import { isSameGround, namesIn, wordsOf, type Closure } from '../../site/closures/closure.js';
import { listOf } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { accepted, refused, type Command, type CommandResult } from '../commands.js';
import { atlasOf, type Atlas } from '../site/spot.js';
import { BlockedWays, type Blockage } from './blocked-ways.js';

const MOST_CLOSURES = 200;

/** What a checkpoint keeps of the closures. They are facts of the world, so they outlast any task and any model. */
export interface ClosureRecord {
  readonly byOperator: readonly Closure[];
  readonly blocked: readonly Blockage[];
}

function hasEdge({ places: { mdp, states }, finder }: Atlas, one: string, other: string): boolean {
  const ends = [new Set(finder.places(one)), new Set(finder.places(other))];
  for (let state = 0; state < mdp.stateCount; state++) {
    const place = placeOf(states, state);
    const side = ends.findIndex((places) => places.has(place));
    for (let choice = mdp.choiceStart[state]; side >= 0 && choice < mdp.choiceStart[state + 1]; choice++) {
      const reached = Array.from(outcomesOf(mdp, choice), (next) => placeOf(states, next));
      if (reached.some((next) => next !== place && ends[1 - side].has(next))) return true;
    }
  }
  return false;
}

/** Why a closure makes no sense in a model. */
function objection(closure: Closure, model: Model | undefined): CommandResult | undefined {
  const names = namesIn(closure);
  if (!model) {
    return names.length > 0
      ? refused('not_running', 'Nothing was closed: there is no model to find it in.')
      : undefined;
  }
  const atlas = atlasOf(model);
  const unknown = names.find((name) => atlas.finder.places(name).length === 0);
  if (unknown !== undefined) {
    return refused(
      'unknown_place',
      `Nothing was closed: there is no place ${quote(unknown)}. ${atlas.finder.cureFor(unknown)}`,
    );
  }
  if ('box' in closure && !model.poses) {
    return refused('unknown_place', 'Nothing was closed: the places of this model have no poses. Close one by name.');
  }
  if (!('from' in closure) || hasEdge(atlas, closure.from, closure.to)) return undefined;
  const cure = 'Name two neighbours, a place or a box.';
  return refused('no_such_edge', `Nothing was closed: no move joins ${listOf(names)} directly. ${cure}`);
}

/** All that is closed: by the operator, or because it was found blocked. */
export class Closures {
  readonly ways: BlockedWays;
  private byOperator: readonly Closure[];
  private readonly known = new WeakMap<Model, { closures: Closure[]; barriers: Barriers }>();

  /** `earlier` were given before the checkpoint turned up. */
  constructor(record: ClosureRecord | undefined, earlier?: Closures) {
    const stored = record?.byOperator ?? [];
    const more = earlier?.byOperator.filter((closure) => !stored.some((other) => isSameGround(closure, other)));
    this.byOperator = [...stored, ...(more ?? [])];
    this.ways = new BlockedWays(record?.blocked);
  }

  all(): Closure[] {
    return [...this.byOperator, ...this.ways.closed().map(({ way }) => way)];
  }

  record(): ClosureRecord | undefined {
    const [{ byOperator }, blocked] = [this, this.ways.record()];
    return byOperator.length + blocked.length > 0 ? { byOperator, blocked } : undefined;
  }

  /** The same object for as long as the same things are closed. */
  barriersIn(model: Model): Barriers {
    const closures = this.all();
    if (closures.length === 0) return NO_BARRIERS;
    if (!isDeepStrictEqual(this.known.get(model)?.closures, closures)) {
      const { places, finder } = atlasOf(model);
      this.known.set(model, { closures, barriers: barriersOf(places, finder, closures) });
    }
    return this.known.get(model)!.barriers;
  }

  obey(command: Extract<Command, { name: 'close' | 'open' }>, model: Model | undefined): CommandResult {
    return command.name === 'open' ? this.open(command.closure) : this.close(command.closure, model);
  }

  private close(closure: Closure, model: Model | undefined): CommandResult {
    const words = wordsOf(closure);
    if (this.byOperator.some((other) => isSameGround(closure, other))) return accepted(`Already closed: ${words}.`);
    if (this.byOperator.length >= MOST_CLOSURES) {
      return refused('too_many_closures', `Nothing was closed: ${MOST_CLOSURES} things already are. Open some first.`);
    }
    const refusal = objection(closure, model);
    if (refusal) return refusal;
    this.byOperator = [...this.byOperator, closure];
    return accepted(`Closed: ${words}.`);
  }

  /** Without a closure, all. */
  private open(closure: Closure | undefined): CommandResult {
    const before = this.byOperator;
    this.byOperator = before.filter((other) => closure && !isSameGround(closure, other));
    const count = before.length - this.byOperator.length + this.ways.open(closure);
    if (!closure) return accepted(count > 0 ? 'Everything is open.' : 'Nothing was closed.');
    if (count > 0) return accepted(`Opened: ${wordsOf(closure)}.`);
    const closed = this.all().map(wordsOf);
    const others = closed.length > 0 ? `Name one of ${listOf(closed)}, or "all".` : 'Nothing is.';
    return refused('not_closed', `${quote(wordsOf(closure))} is not closed. ${others}`);
  }
}
