import { accepts, CYCLE_MARK } from '../../dist/automata/task-automaton.js';
import { readTask } from '../../dist/formats/task.js';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { TASK_DEFAULTS } from '../../dist/task/spec.js';

/** As much of a model as a task needs: one state for each letter. `names` may add labels that hold nowhere. */
export function modelWith(letters, names = letters.flat()) {
  const statesOf = (name) => Uint32Array.from([...letters.keys()].filter((state) => letters[state].includes(name)));
  return { mdp: { stateCount: letters.length }, labels: new Map(names.map((name) => [name, statesOf(name)])) };
}

/** The letters of a model in which each state has at most one label. */
export function oneHot(names) {
  return [[], ...names.map((name) => [name])];
}

export function taskOn(model, spec) {
  return readTask({ ...TASK_DEFAULTS, ...spec }, model);
}

export function automatonOn(letters, spec) {
  const model = modelWith(letters);
  return buildAutomaton(taskOn(model, spec), model).automaton;
}

/** The marks of each step, and the state at the end. Labels that the task does not name are ignored. */
export function runOf({ letters, next, markSet, markSets }, from, word) {
  const named = new Set(letters.flat());
  const numbers = new Map(letters.map((letter, index) => [letter.join(), index]));
  let state = from;
  const marks = word.map((letter) => {
    const transition =
      state * letters.length +
      numbers.get(
        letter
          .filter((name) => named.has(name))
          .sort()
          .join(),
      );
    state = next[transition];
    return markSets[markSet[transition]];
  });
  return { state, marks };
}

export function acceptsLasso(automaton, { stem, loop }, from = automaton.initial) {
  const loops = Array(automaton.stateCount).fill(loop).flat();
  const { state } = runOf(automaton, from, [...stem, ...loops]);
  const recurring = new Set(runOf(automaton, state, loops).marks.flat());
  return accepts(automaton.acceptance, (mark) => recurring.has(mark));
}

/** Per step of a word: whether it ends a cycle. */
export function cycleEnds(automaton, word, from = automaton.initial) {
  return runOf(automaton, from, word).marks.map((marks) => marks.includes(CYCLE_MARK));
}

/** A word from one character a step: a label, or a dot for none. */
export function wordOf(text) {
  return [...text].map((character) => (character === '.' ? [] : [character]));
}

/** `count` texts made from their numbers. */
export function numbered(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}
