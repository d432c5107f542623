// A cycle is a strongly connected set of transitions: what one run can take infinitely often.
import { atomsOf, marksOf, NEVER, partsOf, substituted, withoutMarks } from './acceptance.js';
import type { Letters } from './alphabet.js';
import type { Automaton, Structure, Transitions } from './automaton.js';
import { FALSE, TRUE, type Bdd } from './bdd.js';
import { accepts, type Acceptance } from './task-automaton.js';

/** Per node: its strongly connected component, successors first. Tarjan's algorithm with an explicit stack. */
export function componentsOf(successors: readonly (readonly number[])[]): Int32Array {
  const component = new Int32Array(successors.length).fill(-1);
  const order = new Int32Array(successors.length);
  const lowest = new Int32Array(successors.length);
  const position = new Int32Array(successors.length);
  const open: number[] = [];
  let [visited, count] = [0, 0];
  for (let root = 0; root < successors.length; root++) {
    const path = order[root] === 0 ? [root] : [];
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (order[node] === 0) {
        order[node] = lowest[node] = ++visited;
        open.push(node);
      }
      const next = successors[node][position[node]];
      if (next === undefined) {
        path.pop();
        if (lowest[node] < order[node]) continue;
        while (component[node] < 0) component[open.pop()!] = count;
        count++;
      } else if (order[next] === 0) path.push(next);
      else {
        if (component[next] < 0) lowest[node] = Math.min(lowest[node], lowest[next]);
        position[node]++;
      }
    }
  }
  return component;
}

/** The maximal cycles among some transitions, or among all. Those that others lead to come first. */
export function cyclesIn({ bdd, edges }: Structure, within?: Transitions): Transitions[] {
  const states = within ? [...within.keys()] : edges.map((_, state) => state);
  const indexOf = new Map<number, number>();
  states.forEach((state, index) => indexOf.set(state, index));
  bdd.effort.spend(40 + 12 * states.length);
  const successors: number[][] = [];
  const guards: Letters[][] = [];
  for (const state of states) {
    const allowed = within?.get(state) ?? TRUE;
    const [targets, kept]: number[][] = [[], []];
    bdd.effort.spend(edges[state].length);
    for (const edge of edges[state]) {
      const target = indexOf.get(edge.to);
      const letters = target === undefined ? FALSE : bdd.and(allowed, edge.letters);
      if (letters === FALSE) continue;
      targets.push(target!);
      kept.push(letters);
    }
    successors.push(targets);
    guards.push(kept);
  }
  const component = componentsOf(successors);
  const cycles = new Map<number, Map<number, Letters>>();
  states.forEach((state, index) => {
    const own = component[index];
    const letters = bdd.any(guards[index].filter((_, edge) => component[successors[index][edge]] === own));
    if (letters !== FALSE) cycles.set(own, (cycles.get(own) ?? new Map<number, Letters>()).set(state, letters));
  });
  return [...cycles].sort(([first], [second]) => first - second).map(([, cycle]) => cycle);
}

export function carries({ bdd, marks }: Automaton, transitions: Transitions, mark: number): boolean {
  const { on } = marks[mark];
  for (const [state, letters] of transitions) if (bdd.and(on[state], letters) !== FALSE) return true;
  return false;
}

export function isAccepting(automaton: Automaton, cycle: Transitions): boolean {
  return accepts(automaton.acceptance, (mark) => carries(automaton, cycle, mark));
}

export function includes(bdd: Bdd, outer: Transitions, inner: Transitions): boolean {
  bdd.effort.spend(1);
  if (inner.size > outer.size) return false;
  for (const [state, letters] of inner) if (bdd.without(letters, outer.get(state) ?? FALSE) !== FALSE) return false;
  return true;
}

function avoiding({ bdd, marks }: Automaton, cycle: Transitions, avoided: readonly number[]): Transitions {
  const rest = new Map<number, Letters>();
  for (const [state, letters] of cycle) {
    const kept = avoided.reduce((left, mark) => bdd.without(left, marks[mark].on[state]), letters);
    if (kept !== FALSE) rest.set(state, kept);
  }
  return rest;
}

/**
 * Cycles inside `cycle` that satisfy a condition, among them all the maximal ones. This is the emptiness check of
 * Baier, Blahoudek, Duret-Lutz, Klein, Müller and Strejček (ATVA 2019).
 */
export function* satisfyingCycles(
  automaton: Automaton,
  cycle: Transitions,
  condition: Acceptance,
): Generator<Transitions> {
  const marks = marksOf(condition);
  automaton.bdd.effort.spend(30 + 5 * atomsOf(condition).length);
  const present = new Set(marks.filter((mark) => carries(automaton, cycle, mark)));
  const remaining = withoutMarks(condition, (mark) => !present.has(mark));
  if (accepts(remaining, () => true)) {
    yield cycle;
    return;
  }
  const pending = [...partsOf('or', remaining)].reverse();
  for (let option = pending.pop(); option; option = pending.pop()) {
    const atoms = atomsOf(option);
    automaton.bdd.effort.spend(5 * atoms.length);
    let avoided = partsOf('and', option).flatMap((part) => (part.op === 'fin' ? [part.mark] : []));
    if (avoided.length === 0) {
      const chosen = atoms.find(({ op }) => op === 'fin');
      if (!chosen) continue;
      avoided = [chosen.mark];
      const ifSeen = substituted(option, (atom) => (atom.op === 'fin' && atom.mark === chosen.mark ? NEVER : atom));
      partsOf('or', ifSeen).forEach((part) => pending.push(part));
    }
    const rest = withoutMarks(option, (mark) => avoided.includes(mark));
    if (rest === NEVER) continue;
    for (const inner of cyclesIn(automaton, avoiding(automaton, cycle, avoided))) {
      yield* satisfyingCycles(automaton, inner, rest);
    }
  }
}

export function canSatisfy(automaton: Automaton, cycle: Transitions, condition: Acceptance): boolean {
  return !satisfyingCycles(automaton, cycle, condition).next().done;
}

/** Per state: 1 if some run from it satisfies the condition. `cycles` are those of the whole automaton. */
export function statesSatisfying(
  automaton: Automaton,
  condition: Acceptance,
  cycles = cyclesIn(automaton),
): Uint8Array {
  const { edges, bdd } = automaton;
  const found = new Uint8Array(edges.length);
  const predecessors = edges.map((): number[] => []);
  edges.forEach((row, state) => {
    bdd.effort.spend(2 + row.length);
    for (const { to } of row) predecessors[to].push(state);
  });
  for (const cycle of cycles) {
    const [member] = cycle.keys();
    if (found[member] || !canSatisfy(automaton, cycle, condition)) continue;
    const queue = [member];
    found[member] = 1;
    for (const state of queue) {
      for (const earlier of predecessors[state]) {
        if (!found[earlier]) queue.push(earlier);
        found[earlier] = 1;
      }
    }
  }
  return found;
}
