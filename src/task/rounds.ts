import { inf } from '../automata/acceptance.js';
import { conditionReader, type Alphabet, type Letters } from '../automata/alphabet.js';
import { explore, type Automaton } from '../automata/automaton.js';
import { FALSE, TRUE } from '../automata/bdd.js';
import { infinitelyOften } from '../ltl/expression.js';
import { print } from '../ltl/print.js';
import { printRound, type Round } from './task.js';

/**
 * How far a round has come: the sites visited so far, as one character per written site, `1` or `0`.
 * A step counts for at most one site. Where sites overlap and the order is free, it may be too early to say which,
 * so there can be several possibilities. They are sorted.
 */
export type RoundPosition = readonly string[];

export function roundStart({ sites, written }: Round): RoundPosition {
  return ['0'.repeat(written?.count ?? sites.length)];
}

const slotOf = ({ written }: Round, site: number): number => written?.indices[site] ?? site;

function isComplete(round: Round, visited: string): boolean {
  return round.sites.every((_, site) => visited[slotOf(round, site)] === '1');
}

/** A round in which only sites that are now left out were still to come begins again. */
export function resumedPosition(round: Round, position: RoundPosition): RoundPosition {
  return round.written && position.some((visited) => isComplete(round, visited)) ? roundStart(round) : position;
}

/** The sites whose visit would advance the round. */
export function awaitedSites(round: Round, position: RoundPosition): number[] {
  const isOpen = (site: number): boolean => position.some((visited) => visited[slotOf(round, site)] === '0');
  const sites = [...round.sites.keys()];
  return round.anyOrder ? sites.filter(isOpen) : [sites.findIndex(isOpen)];
}

/** The position after a step into a state where `reached`, of the awaited sites, hold. Undefined if the round ends. */
export function advanced(round: Round, position: RoundPosition, reached: readonly number[]): RoundPosition | undefined {
  if (reached.length === 0) return position;
  const next = position.flatMap((visited) =>
    reached
      .map((site) => slotOf(round, site))
      .filter((slot) => visited[slot] === '0')
      .map((slot) => `${visited.slice(0, slot)}1${visited.slice(slot + 1)}`),
  );
  return next.some((visited) => isComplete(round, visited)) ? undefined : [...new Set(next)].sort();
}

/** The automaton whose one mark ends a cycle, started at each of the given positions. */
export function roundAutomaton(alphabet: Alphabet, round: Round, from: readonly RoundPosition[]): Automaton {
  const { bdd } = alphabet;
  const siteLetters = round.sites.map(conditionReader(alphabet));
  const on: Letters[] = [];
  const structure = explore(bdd, from, String, (position, add) => {
    let cases = [{ letters: TRUE, reached: [] as number[] }];
    for (const site of awaitedSites(round, position)) {
      bdd.effort.spend(2 * cases.length);
      for (const present of cases.slice()) {
        const letters = bdd.and(present.letters, siteLetters[site]);
        if (letters === FALSE) continue;
        cases.push({ letters, reached: [...present.reached, site] });
        present.letters = bdd.without(present.letters, letters);
      }
      cases = cases.filter(({ letters }) => letters !== FALSE);
    }
    let ending = FALSE;
    for (const { letters, reached } of cases) {
      bdd.effort.spend(10 * position.length * reached.length);
      const next = advanced(round, position, reached);
      if (!next) ending = bdd.or(ending, letters);
      add(next ?? roundStart(round), letters);
    }
    on.push(ending);
  });
  const text = round.sites.length > 1 ? printRound(round) : print(infinitelyOften(round.sites[0]));
  return { ...structure, marks: [{ on, text }], acceptance: inf(0) };
}
