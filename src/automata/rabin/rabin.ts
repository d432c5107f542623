// Plain Rabin acceptance, by the transformation of Casares, Colcombet and Fijalkow (ICALP 2021). It is used only down
// to the subtrees that need memory: where no accepting cycle has overlapping children, Rabin pairs need none.
import { blaming, Effort } from '../../ltl/effort.js';
import { fin, inf } from '../acceptance.js';
import { ListedAlphabet, type Letters } from '../alphabet.js';
import { explore, lifted, type Automaton, type Structure } from '../automaton.js';
import { Bdd, FALSE, TRUE } from '../bdd.js';
import { symbolic, tabulated } from '../table.js';
import { CYCLE_MARK, type Acceptance, type TaskAutomaton } from '../task-automaton.js';
import { cycleForest, type CycleTree } from './cycle-tree.js';

/** Independent pairs can split an edge in 2^pairs when it is written out. Past this many, memory is cheaper. */
const MOST_PARALLEL_PAIRS = 8;

/** A node of a cycle tree. A state of the result is a state of the structure, and the node that it is watching. */
interface Watch {
  readonly id: number;
  readonly tree: CycleTree;
  readonly parent?: Watch;
  /** How many accepting nodes lie above: the first pair that this node and those below may use. */
  readonly firstPair: number;
  /** The accepting nodes whose pairs run in parallel here: the node itself, or all below it if it needs no memory. */
  readonly pairs: readonly CycleTree[];
  readonly children: Watch[];
}

/** Pair i is Fin(2i) & Inf(2i + 1). */
interface RabinAutomaton extends Automaton {
  /** Per state: the state of the structure that it copies. */
  readonly origins: readonly number[];
}

/** The accepting nodes of a tree, or undefined if one of them must remember which child it is waiting to leave. */
function memorylessPairs(tree: CycleTree): CycleTree[] | undefined {
  const states = tree.accepting ? tree.children.flatMap(({ cycle }) => [...cycle.keys()]) : [];
  if (new Set(states).size < states.length) return undefined;
  const pairs = tree.accepting ? [tree] : [];
  for (const child of tree.children) {
    const below = memorylessPairs(child);
    if (!below || pairs.push(...below) > MOST_PARALLEL_PAIRS) return undefined;
  }
  return pairs;
}

/** Per state: the root of its tree, if it lies on a cycle. Also the number of pairs. */
function watchesOf(forest: readonly CycleTree[]): { roots: Map<number, Watch>; pairCount: number } {
  let [count, pairCount] = [0, 0];
  const build = (tree: CycleTree, parent: Watch | undefined, firstPair: number): Watch => {
    const parallel = memorylessPairs(tree);
    const pairs = parallel ?? (tree.accepting ? [tree] : []);
    const watch: Watch = { id: ++count, tree, parent, firstPair, pairs, children: [] };
    pairCount = Math.max(pairCount, firstPair + pairs.length);
    for (const child of parallel ? [] : tree.children)
      watch.children.push(build(child, watch, firstPair + pairs.length));
    return watch;
  };
  const roots = new Map<number, Watch>();
  for (const tree of forest) {
    const root = build(tree, undefined, 0);
    for (const state of tree.cycle.keys()) roots.set(state, root);
  }
  return { roots, pairCount };
}

/** Goes down from a node through the children that hold the state, taking them in turn after the one just left. */
function descend(node: Watch, state: number, left?: Watch): Watch {
  const { children } = node;
  const first = left ? children.indexOf(left) + 1 : 0;
  for (let turn = 0; turn < children.length; turn++) {
    const child = children[(first + turn) % children.length];
    if (child.tree.cycle.has(state)) return descend(child, state);
  }
  return node;
}

/** Per mark: the letters that carry it in one state of the result. */
function marksAt(bdd: Bdd, state: number, watched: Watch | undefined, pairCount: number): Letters[] {
  const marks = new Array<Letters>(2 * pairCount).fill(FALSE);
  for (let node = watched, below: Watch | undefined; node; below = node, node = node.parent) {
    const isLeaf = node.children.length === 0;
    for (const [offset, { cycle, children }] of node.pairs.entries()) {
      const inside = cycle.get(state) ?? FALSE;
      const watchedChildren = isLeaf ? children : below ? [below.tree] : [];
      const waiting = bdd.any(watchedChildren.map((child) => child.cycle.get(state) ?? FALSE));
      marks[2 * (node.firstPair + offset)] = bdd.not(inside);
      marks[2 * (node.firstPair + offset) + 1] = bdd.without(inside, waiting);
    }
  }
  // Other branches use the remaining pairs, and a run that comes here has left those.
  const used = watched ? watched.firstPair + watched.pairs.length : 0;
  for (let pair = used; pair < pairCount; pair++) marks[2 * pair] = TRUE;
  return marks;
}

function rabinAcceptance(pairCount: number, firstMark = 0): Acceptance {
  const pair = (index: number): Acceptance => {
    return { op: 'and', parts: [fin(firstMark + 2 * index), inf(firstMark + 2 * index + 1)] };
  };
  return { op: 'or', parts: Array.from({ length: pairCount }, (_, index) => pair(index)) };
}

/** Copies of the structure's states, with Rabin pairs that give each cycle the verdict of the forest. */
export function toRabin(structure: Structure, forest: readonly CycleTree[]): RabinAutomaton {
  const { bdd, edges } = structure;
  const { roots, pairCount } = watchesOf(forest);
  type State = readonly [state: number, watched?: Watch];
  const entering = (state: number): State => [state, roots.has(state) ? descend(roots.get(state)!, state) : undefined];
  const keyOf = ([state, watched]: State): number => (watched?.id ?? 0) * edges.length + state;
  const { states, ...result } = explore(bdd, structure.starts.map(entering), keyOf, ([state, watched], add) => {
    for (const { to, letters } of edges[state]) {
      let rest = letters;
      for (let node = watched, left: Watch | undefined; node && rest !== FALSE; left = node, node = node.parent) {
        const staying = bdd.and(rest, node.tree.cycle.get(state)!);
        if (staying !== FALSE) add([to, descend(node, to, left)], staying);
        rest = bdd.without(rest, staying);
      }
      if (rest !== FALSE) add(entering(to), rest);
    }
  });
  const rows = states.map(([state, watched]) => marksAt(bdd, state, watched, pairCount));
  const marks = Array.from({ length: 2 * pairCount }, (_, mark) => ({
    on: rows.map((row) => row[mark]),
    text: `${mark % 2 === 0 ? 'Fin' : 'Inf'} of Rabin pair ${mark >> 1}`,
  }));
  return { ...result, marks, acceptance: rabinAcceptance(pairCount), origins: states.map(([state]) => state) };
}

/** The same language and the same ends of cycles, with acceptance `or` of `and [fin, inf]`. */
export function rabinForm(automaton: TaskAutomaton): TaskAutomaton {
  return blaming(`the Rabin form of ${[...new Set(automaton.markTexts)].join(' & ')}`, () => {
    const alphabet = new ListedAlphabet(new Bdd(new Effort()), automaton.letters);
    const original = symbolic(automaton, alphabet);
    const rabin = toRabin(original, cycleForest(original));
    const marks = [lifted(original, rabin.origins)[CYCLE_MARK], ...rabin.marks];
    return {
      ...tabulated({ ...rabin, marks, acceptance: rabinAcceptance(rabin.marks.length / 2, 1) }, alphabet),
      letters: automaton.letters,
      dead: Uint8Array.from(rabin.origins, (origin) => automaton.dead[origin]),
      stateTexts: rabin.origins.map((origin) => automaton.stateTexts[origin]),
    };
  });
}
