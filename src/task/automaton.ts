import { ListedAlphabet } from '../automata/alphabet.js';
import { redirected, type Automaton } from '../automata/automaton.js';
import { Bdd } from '../automata/bdd.js';
import { product, sideBySide } from '../automata/combine.js';
import { statesSatisfying } from '../automata/cycles.js';
import { sameLanguage } from '../automata/reduction/equivalence.js';
import { withMarksAt, withSimplestAcceptance } from '../automata/reduction/marks.js';
import { withoutTwins } from '../automata/reduction/reduce.js';
import { tabulated } from '../automata/table.js';
import type { TaskAutomaton } from '../automata/task-automaton.js';
import { Translator } from '../automata/translation/translator.js';
import { blaming, Effort } from '../ltl/effort.js';
import { labelSets, type LabelledStates, type LabelSets } from '../ltl/label-sets.js';
import { LimitError } from '../util/errors.js';
import { decoded, startOf, type Progress, type Standing } from './progress.js';
import { remainderParts } from './remainders.js';
import { roundAutomaton } from './rounds.js';
import { stateTexts } from './state-texts.js';
import type { Task } from './task.js';

export interface BuiltAutomaton {
  readonly automaton: TaskAutomaton;
  /** Per model state: its letter. */
  readonly letterOf: Uint32Array;
  /** The state for the progress that was given, or else the initial state. */
  readonly resumed: number;
}

/** An automaton with two starts: that of `whole`, and a state that accepts what `rest` does. */
function withSecondStart(whole: Automaton, rest: Automaton): Automaton {
  const both = sideBySide(whole, rest);
  const twin = whole.bdd.effort.attempt(1 / 2, () => sameLanguage(both))?.[both.starts[1]] ?? Infinity;
  return twin < whole.edges.length ? { ...whole, starts: [whole.starts[0], twin] } : both;
}

/** The conjuncts, without regard to cycles. It has one start for each standing. */
function demandsAutomaton(alphabet: ListedAlphabet, task: Task, standings: readonly Standing[]): Automaton {
  const translator = new Translator(alphabet);
  const intersection = ({ rest }: Standing): Automaton =>
    translator.intersection(
      task.conjuncts.flatMap((conjunct, index) => remainderParts(translator, conjunct, rest[index])),
    );
  const whole = intersection(standings[0]);
  const isUntouched = standings.every(({ rest }) => rest.every((remainder) => remainder === null));
  if (isUntouched) return { ...whole, starts: standings.map(() => whole.starts[0]) };
  return withSecondStart(whole, intersection(standings[1]));
}

/** Merges the states that accept nothing into one, on which no cycle ever ends. */
function withDeadSink(automaton: Automaton): Automaton {
  const isLive = statesSatisfying(automaton, automaton.acceptance);
  const sink = isLive.indexOf(0);
  if (sink < 0) return automaton;
  return redirected(
    withMarksAt(automaton, sink, () => false),
    (state) => (isLive[state] ? state : sink),
  );
}

/** The cycle mark comes first, as CYCLE_MARK says, and only reductions that keep marks in place come after it. */
function withCycleMark(demands: Automaton, cycles: Automaton): Automaton {
  return withoutTwins(withSimplestAcceptance(withDeadSink(product('and', cycles, demands)), 1));
}

function build(task: Task, { letters, letterOf }: LabelSets, from: Progress | undefined): BuiltAutomaton {
  const alphabet = new ListedAlphabet(new Bdd(new Effort()), letters);
  const standings = [startOf(task), ...(from === undefined ? [] : [decoded(from, task)])];
  const positions = standings.map(({ round }) => round);
  const cycles = blaming(task.optimize, () => roundAutomaton(alphabet, task.round, positions));
  return blaming(`${task.optimize}, together with ${task.formula}`, () => {
    const result = withCycleMark(demandsAutomaton(alphabet, task, standings), cycles);
    const dead = statesSatisfying(result, result.acceptance).map((isLive) => 1 - isLive);
    const table = { ...tabulated(result, alphabet), letters, dead };
    const resumed = result.starts[standings.length - 1];
    const automaton = { ...table, stateTexts: stateTexts(task, table, [[table.initial], [resumed, from]]) };
    return { automaton, letterOf, resumed };
  });
}

/** The task as a reduced automaton over the label sets that the model has. */
export function buildAutomaton(task: Task, model: LabelledStates, from?: Progress): BuiltAutomaton {
  try {
    return build(task, labelSets(model, task.propositions), from);
  } catch (error) {
    const place = task.spec.places?.formula ?? task.spec.places?.automaton;
    throw error instanceof LimitError && place ? new LimitError(`${place}: ${error.message}`) : error;
  }
}
