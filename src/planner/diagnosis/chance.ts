// Finds the chance outcome that defeats a task which a robot with perfect luck could meet.
import { stronglyConnected } from '../../graph/components.js';
import type { EndComponent } from '../../graph/end-components.js';
import { predecessorsOf } from '../../graph/predecessors.js';
import type { Mdp } from '../../model/mdp.js';
import { marksOf, neededMarks } from '../product/accepting.js';
import type { Product } from '../product/product.js';
import { acceptingLoops, withLuck } from './loops.js';
import { endOf, shortWalk, type WalkStep } from './walks.js';

const SAFE = 0x7fffffff;
/** Longer than any walk, so that a walk takes as few risks as it can. */
const RISK_PENALTY = 1e9;

/** The game in which the robot tries to keep to some outcomes for ever, and chance tries to stop it. */
interface SafetyGame {
  /** Per outcome: 1 if the robot accepts it. */
  readonly harmless: Uint8Array;
  /** Per product state and per choice: in how many steps chance can force another outcome, or SAFE. */
  readonly stateRank: Int32Array;
  readonly choiceRank: Int32Array;
}

function playSafety(mdp: Mdp, harmless: Uint8Array): SafetyGame {
  const { start, choice: arriving, owner } = predecessorsOf(mdp);
  const stateRank = new Int32Array(mdp.stateCount).fill(SAFE);
  const choiceRank = new Int32Array(owner.length).fill(SAFE);
  const safeChoices = stateRank.map(
    (_, productState) => mdp.choiceStart[productState + 1] - mdp.choiceStart[productState],
  );
  const queue = new Uint32Array(mdp.stateCount);
  let tail = 0;
  const lose = (choice: number, rank: number): void => {
    if (choiceRank[choice] !== SAFE) return;
    choiceRank[choice] = rank;
    if (--safeChoices[owner[choice]] === 0) stateRank[(queue[tail++] = owner[choice])] = rank;
  };
  for (let choice = 0, outcome = 0; choice < owner.length; choice++) {
    for (; outcome < mdp.outcomeStart[choice + 1]; outcome++) if (!harmless[outcome]) lose(choice, 1);
  }
  for (let head = 0; head < tail; head++) {
    const productState = queue[head];
    for (let at = start[productState]; at < start[productState + 1]; at++)
      lose(arriving[at], stateRank[productState] + 1);
  }
  return { harmless, stateRank, choiceRank };
}

/** Chance's answer to a choice that is not safe: its likeliest outcome among those that win soonest. */
function worstMove(mdp: Mdp, { harmless, stateRank }: SafetyGame, from: number, choice: number): WalkStep {
  const badness = (outcome: number): number =>
    (harmless[outcome] ? -stateRank[mdp.outcomeState[outcome]] : 0) + mdp.outcomeProbability[outcome] / 2;
  let outcome = mdp.outcomeStart[choice];
  for (let other = outcome + 1; other < mdp.outcomeStart[choice + 1]; other++) {
    if (badness(other) > badness(outcome)) outcome = other;
  }
  return { from, choice, outcome, to: mdp.outcomeState[outcome] };
}

/** From a risky choice to the harmful outcome. The robot holds out as long as it can, and then runs the least risk. */
function downfall(mdp: Mdp, game: SafetyGame, risk: WalkStep): WalkStep[] {
  const moves = [worstMove(mdp, game, risk.from, risk.choice)];
  for (let move = moves[0]; game.harmless[move.outcome]; moves.push(move)) {
    const productState = move.to;
    const merit = ({ choice, outcome }: WalkStep): number =>
      game.choiceRank[choice] - mdp.outcomeProbability[outcome] / 2;
    move = worstMove(mdp, game, productState, mdp.choiceStart[productState]);
    for (let choice = move.choice + 1; choice < mdp.choiceStart[productState + 1]; choice++) {
      const other = worstMove(mdp, game, productState, choice);
      if (merit(other) > merit(move)) move = other;
    }
  }
  return moves;
}

/** What a robot with perfect luck could do in a product. */
export class Luck {
  private readonly lucky: ReturnType<typeof withLuck>;
  private readonly loops: EndComponent[];

  constructor(private readonly product: Product) {
    this.lucky = withLuck(product);
    this.loops = acceptingLoops(this.lucky, product.automaton.acceptance);
  }

  /** A way from a product state into a loop that meets the task with luck; undefined if there is none. */
  wayToLoop(start: number): { walk: WalkStep[]; loop: EndComponent } | undefined {
    const loopOf = new Int32Array(this.product.mdp.stateCount).fill(-1);
    this.loops.forEach(({ states }, loop) => states.forEach((productState) => (loopOf[productState] = loop)));
    const walk =
      loopOf[start] >= 0
        ? []
        : shortWalk(this.product.mdp, start, { ends: (productState) => loopOf[productState] >= 0 });
    return walk && { walk, loop: this.loops[loopOf[endOf(walk, start)]] };
  }

  /**
   * How chance throws the robot out of a lucky loop in which no policy meets the task. The safe choices then form no
   * accepting end component, so from somewhere a mark that the task needs lies beyond a risk. The last move is the
   * harm.
   */
  wayOut(loop: EndComponent, start: number): WalkStep[] {
    const { mdp } = this.product;
    const harmless = new Uint8Array(mdp.outcomeState.length);
    for (const outcome of loop.choices) harmless[outcome] = 1;
    const game = playSafety(mdp, harmless);
    const safe = new Uint8Array(game.choiceRank.map((rank) => Number(rank === SAFE)));
    const needed = neededMarks(this.product.automaton.acceptance, marksOf(this.lucky, loop.choices), () => 1);

    let approach: WalkStep[] = [];
    let beyond = this.markBeyondRisk(needed, safe, start);
    if (beyond === undefined) {
      approach = this.wayToSafeTrap(safe, start);
      beyond = this.markBeyondRisk(needed, safe, endOf(approach, start));
    }
    const carries = this.lucky.markSets.map((marks) => marks.includes(beyond!));
    const attempt = shortWalk(mdp, endOf(approach, start), {
      penalty: (choice, outcome) => (harmless[outcome] ? RISK_PENALTY * (1 - safe[choice]) : Infinity),
      ends: (_, outcome) => carries[this.lucky.choiceMarks[outcome]],
    }) as WalkStep[];
    const risk = attempt.findIndex(({ choice }) => !safe[choice]);
    return [...approach, ...attempt.slice(0, risk), ...downfall(mdp, game, attempt[risk])];
  }

  /** Calls `visit` for each outcome of the safe choices that can be reached by safe choices. */
  private exploreSafely(safe: Uint8Array, start: number, visit: (to: number, outcome: number) => void): void {
    const { stateCount, choiceStart, outcomeStart, outcomeState } = this.product.mdp;
    const [seen, stack] = [new Uint8Array(stateCount), [start]];
    seen[start] = 1;
    for (let productState = stack.pop(); productState !== undefined; productState = stack.pop()) {
      for (let choice = choiceStart[productState]; choice < choiceStart[productState + 1]; choice++) {
        for (let outcome = outcomeStart[choice]; safe[choice] && outcome < outcomeStart[choice + 1]; outcome++) {
          visit(outcomeState[outcome], outcome);
          if (!seen[outcomeState[outcome]]) stack.push(outcomeState[outcome]);
          seen[outcomeState[outcome]] = 1;
        }
      }
    }
  }

  private markBeyondRisk(needed: number[], safe: Uint8Array, start: number): number | undefined {
    const { choiceMarks, markSets } = this.lucky;
    const met = new Uint8Array(markSets.length);
    this.exploreSafely(safe, start, (_, outcome) => (met[choiceMarks[outcome]] = 1));
    return needed.find((mark) => !markSets.some((marks, set) => met[set] && marks.includes(mark)));
  }

  /** A safe way into a part that safe choices never leave. */
  private wayToSafeTrap(safe: Uint8Array, start: number): WalkStep[] {
    const { componentOf } = stronglyConnected(this.product.mdp, safe);
    let last = componentOf[start];
    this.exploreSafely(safe, start, (productState) => (last = Math.min(last, componentOf[productState])));
    return shortWalk(this.product.mdp, start, {
      penalty: (choice) => (safe[choice] ? 0 : Infinity),
      ends: (productState) => componentOf[productState] === last,
    }) as WalkStep[];
  }
}
