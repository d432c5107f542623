// Fewer states for the same language. Every step may give up when its share of the effort is spent.
import { negated } from '../acceptance.js';
import { redirected, type Automaton, type Structure } from '../automaton.js';
import { carries, componentsOf, cyclesIn, statesSatisfying } from '../cycles.js';
import { cycleForest, cycleForestOn, type CycleTree } from '../rabin/cycle-tree.js';
import { blockCount, sameLanguage, sameMarks, type Partition } from './equivalence.js';
import { marked, withMarksAt, withUsedMarks } from './marks.js';

/** Makes an automaton from a structure and the verdicts on its cycles. */
type Rebuild = (structure: Structure, forest: readonly CycleTree[]) => Automaton;

type Representative = (state: number) => number;

/** The share of the spare effort after which a search for one more merger is given up. */
const SEARCH_SHARE = 1 / 12;

/** Merges the states that accept nothing into one sink, and those that accept everything into another. */
function withSinks(automaton: Automaton): Automaton {
  const cycles = cyclesIn(automaton);
  const standIns = automaton.edges.map((_, state) => state);
  let result = automaton;
  for (const condition of [automaton.acceptance, negated(automaton.acceptance)]) {
    const isOpen = statesSatisfying(automaton, condition, cycles);
    const cycle = cycles.find((candidate) => !isOpen[candidate.keys().next().value!]);
    if (!cycle) continue;
    const [sink] = cycle.keys();
    isOpen.forEach((open, state) => open || (standIns[state] = sink));
    result = withMarksAt(result, sink, (mark) => carries(automaton, cycle, mark));
  }
  return result === automaton ? automaton : redirected(result, (state) => standIns[state]);
}

export function withoutTwins(automaton: Automaton): Automaton {
  const twins = automaton.bdd.effort.attempt(1 / 2, () => sameMarks(automaton));
  return twins && blockCount(twins) < twins.length ? redirected(automaton, (state) => twins[state]) : automaton;
}

/** Of the components that hold states of one language, only the last is needed (Schewe, FSTTCS 2010). */
function inLastComponents(automaton: Automaton, languages: Partition): Automaton {
  const component = componentsOf(automaton.edges.map((row) => row.map(({ to }) => to)));
  const last = [...languages];
  languages.forEach((first, state) => component[state] < component[last[first]] && (last[first] = state));
  const standIn = (state: number): number => last[languages[state]];
  return redirected(automaton, (state) => (component[standIn(state)] < component[state] ? standIn(state) : state));
}

/** Ways to merge some states of one language: whole blocks first, then single states. */
function* partialMergers(languages: Partition): Generator<Representative> {
  const blocks = new Map<number, number[]>();
  languages.forEach((first, state) => (first === state ? blocks.set(first, [state]) : blocks.get(first)!.push(state)));
  for (const [first, block] of blocks) {
    if (block.length > 2 && blocks.size > 1) yield (state) => (languages[state] === first ? first : state);
  }
  for (const block of blocks.values()) {
    for (const gone of block.toReversed()) {
      for (const kept of block) if (kept !== gone) yield (state) => (state === gone ? kept : state);
    }
  }
}

function firstGain(automaton: Automaton, mergers: Iterable<Representative>, rebuild: Rebuild): Automaton | undefined {
  for (const standIn of mergers) {
    const structure = redirected({ ...automaton, marks: [] }, standIn);
    const forest = cycleForestOn(structure, automaton);
    const candidate = forest && rebuild(structure, forest);
    if (candidate && candidate.edges.length < automaton.edges.length) return candidate;
  }
  return undefined;
}

function shrunkOnce(automaton: Automaton, rebuild: Rebuild): Automaton | undefined {
  const languages = sameLanguage(automaton);
  if (blockCount(languages) === languages.length) return undefined;
  const trimmed = inLastComponents(automaton, languages);
  if (trimmed.edges.length < automaton.edges.length) return trimmed;
  const search = (): Automaton | undefined => firstGain(automaton, partialMergers(languages), rebuild);
  const whole = firstGain(automaton, [(state) => languages[state]], rebuild);
  return whole ?? automaton.bdd.effort.attempt(SEARCH_SHARE, search);
}

/**
 * Merges states of one language for as long as new marks can make up for it. When all of them merge, as they do for
 * every safety, guarantee and obligation formula, no deterministic automaton is smaller.
 */
export function shrunk(automaton: Automaton, rebuild: Rebuild, share: number): Automaton {
  let best = automaton;
  automaton.bdd.effort.attempt(share, () => {
    for (let next = shrunkOnce(best, rebuild); next; next = shrunkOnce(best, rebuild)) best = next;
  });
  return best;
}

function remarker({ marks }: Automaton): Rebuild {
  const text = [...new Set(marks.map((mark) => mark.text))].join(' & ');
  return (structure, forest) => marked(structure, forest, text);
}

/** `share` is how much of the spare effort may go into the search for states to merge. */
export function reduced(automaton: Automaton, share: number): Automaton {
  if (automaton.edges.length === 1) return automaton;
  return shrunk(withoutTwins(withSinks(automaton)), remarker(automaton), share);
}

/** The same structure with marks chosen afresh, if that takes fewer. */
export function withFewestMarks(automaton: Automaton): Automaton {
  if (automaton.marks.length <= 1) return automaton;
  const remarked = automaton.bdd.effort.attempt(1 / 32, () => remarker(automaton)(automaton, cycleForest(automaton)));
  return withUsedMarks(remarked && remarked.marks.length < automaton.marks.length ? remarked : automaton);
}
