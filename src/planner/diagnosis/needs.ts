import { stateAfter, transitionOf, type TaskAutomaton } from '../../automata/task-automaton.js';
import { MdpBuilder } from '../../model/mdp.js';
import { reachableFrom } from '../../model/reachable.js';
import { acceptingLoops } from './loops.js';

/** Labels of which the robot must still see at least one. */
export type Need = readonly string[];

/** Whether some word in which none of these labels holds is accepted from a automaton state. */
function canDoWithout(automaton: TaskAutomaton, automatonState: number, labels: Need): boolean {
  const { letters, markSet, markSets } = automaton;
  const usable = letters.flatMap((holding, letter) =>
    holding.some((label) => labels.includes(label)) ? [] : [letter],
  );
  const rows = new MdpBuilder();
  const choiceMarks: number[] = [];
  for (let from = 0; from < automaton.stateCount; from++) {
    rows.addState();
    for (const letter of usable) {
      rows.addChoice(0);
      rows.addOutcome(stateAfter(automaton, from, letter), 1);
      choiceMarks.push(markSet[transitionOf(automaton, from, letter)]);
    }
  }
  const mdp = rows.finish();
  const reached = reachableFrom(mdp, automatonState);
  const loops = acceptingLoops({ mdp, choiceMarks: Uint32Array.from(choiceMarks), markSets }, automaton.acceptance);
  return loops.some(({ states }) => reached[states[0]]);
}

/**
 * Each of `labels` that a live automaton state cannot do without; failing those, one minimal group of them, as for `G F
 * (a | b)`.
 */
export function needsOf(automaton: TaskAutomaton, automatonState: number, labels: readonly string[]): Need[] {
  if (canDoWithout(automaton, automatonState, labels)) return [];
  const singles = labels.map((label) => [label]).filter((need) => !canDoWithout(automaton, automatonState, need));
  if (singles.length > 0) return singles;
  const shrink = (group: Need, label: string): Need => {
    const smaller = group.filter((other) => other !== label);
    return canDoWithout(automaton, automatonState, smaller) ? group : smaller;
  };
  return [labels.reduce(shrink, labels)];
}
