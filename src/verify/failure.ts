import { accepts, CYCLE_MARK, type Acceptance, type TaskAutomaton } from '../automata/task-automaton.js';
import { stateName } from '../model/names.js';
import { TaskMonitor } from '../task/monitor.js';
import type { Task } from '../task/task.js';
import { quote } from '../util/text.js';
import { firstOutcome, type InducedChain, type Trial } from './chain.js';
import type { BottomComponent } from './long-run.js';

const STATES_SHOWN = 6;

/**
 * The model states of a shortest run to a node. Nodes are numbered breadth first, so a node's first parent is on it.
 */
function runTo({ mdp, modelState }: InducedChain, end: number): number[] {
  const parent = new Uint32Array(mdp.stateCount);
  for (let node = end - 1; node >= 0; node--) {
    for (let at = firstOutcome(mdp, node); at < firstOutcome(mdp, node + 1); at++) parent[mdp.outcomeState[at]] = node;
  }
  const run = [modelState[end]];
  for (let node = end; node > 0; node = parent[node]) run.push(modelState[parent[node]]);
  return run.reverse();
}

function brokenConjunct({ automaton, letterOf }: Trial, task: Task, run: number[]): string | undefined {
  const monitor = new TaskMonitor(task);
  const read = (progress: string, state: number): string => monitor.step(progress, automaton.letters[letterOf[state]]);
  return monitor.broken(run.reduce(read, monitor.start));
}

/** The parts of the task that a loop with these marks neglects. */
function neglected({ acceptance, markTexts }: TaskAutomaton, marks: ReadonlySet<number>): string {
  const blamed = (parts: readonly Acceptance[]): number[] =>
    parts
      .filter((part) => !accepts(part, (mark) => marks.has(mark)))
      .flatMap((part) => ('mark' in part ? [part.mark] : blamed(part.parts)));
  const wrong = marks.has(CYCLE_MARK) ? blamed([acceptance]) : [CYCLE_MARK];
  return [...new Set(wrong.map((mark) => markTexts[mark]))].join('; ');
}

function cause(trial: Trial, task: Task, chain: InducedChain, ending: BottomComponent, run: number[]): string {
  const { model, automaton } = trial;
  const { automatonState, stage } = chain.layers[chain.layerOf[ending.first]];
  const state = chain.modelState[ending.first];
  const name = quote(stateName(model.states, state));
  if (automaton.dead[automatonState])
    return `Entering ${name} breaks ${brokenConjunct(trial, task, run) ?? 'the task'}.`;
  if (chain.mdp.choiceStart[ending.first] < chain.mdp.choiceStart[ending.first + 1]) {
    if (ending.timeless) return `From ${name} on, the robot stays in a loop in which ${task.spec.per} does not grow.`;
    return `From ${name} on, the robot stays in a loop that does not meet ${neglected(automaton, ending.marks)}.`;
  }
  if (model.mdp.choiceStart[state] === model.mdp.choiceStart[state + 1]) return `${name} is a dead end.`;
  if (stage < 0) return `The policy does not know the combination of labels that ${name} has.`;
  return `The policy gives no action for ${name} in stage ${stage}.`;
}

/** How the policy comes to an ending that fails the task. */
export function failureText(trial: Trial, task: Task, chain: InducedChain, ending: BottomComponent): string {
  const run = runTo(chain, ending.first);
  const shown = run.slice(-STATES_SHOWN).map((state) => quote(stateName(trial.model.states, state)));
  const way = [...(run.length > STATES_SHOWN ? ['...'] : []), ...shown].join(' -> ');
  const text = cause(trial, task, chain, ending, run);
  return run.length > 1 ? `${text} The robot can get there by ${way}.` : text;
}
