// The .tra file. PRISM's begins with counts, and Storm's with the type of the model.
import { checkModelSize, MODEL_LIMITS } from '../../model/limits.js';
import { MdpBuilder, type Mdp } from '../../model/mdp.js';
import { sumFault } from '../../model/rules.js';
import { GrowingArray } from '../../util/arrays.js';
import type { Problems } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { COUNT, NOT_NEGATIVE } from '../numbers.js';
import { Entries, type Layout } from './explicit-entries.js';
import { linesOf, type FilePart } from './explicit-files.js';
import { REFUSALS, typeFault, type Lines } from './lines.js';

export const CUT_SHORT = 'The file may be cut short: export it again.';

export interface ExplicitTransitions extends Layout {
  readonly isPrism: boolean;
  /** As the file has it: outcomes may repeat. Its costs are all 0. */
  readonly mdp: Mdp;
  /** The name of a choice, given its number in the model and within its state. */
  nameOf: (choice: number, position: number) => string;
}

interface ExplicitHeader extends Layout {
  /** PRISM's counts. */
  readonly declared?: { readonly choices?: number; readonly transitions: number };
}

function readHeader(lines: Lines): ExplicitHeader {
  const type = /^#\s*Transitions \((.+)\)/m.exec(lines.source.text.slice(0, 1000))?.[1];
  lines.next();
  const isStorm = /^[a-z]+$/i.test(lines.text);
  const fault = isStorm || type ? typeFault(isStorm ? lines.text : type!) : undefined;
  if (fault) lines.stop(fault);
  if (isStorm) return { states: MODEL_LIMITS.states, hasChoices: lines.text.toLowerCase() === 'mdp' };
  const counts = lines.words.map((word) => lines.number(word, COUNT, 'a count') ?? lines.problems.abort());
  if (counts.length === 4)
    lines.stop(`four counts are not those of an MDP. If the last is observations, ${REFUSALS.partial}`);
  if (counts.length < 2 || counts.length > 4 || counts[0] === 0) {
    lines.unexpected('the numbers of states, choices and transitions');
    lines.problems.abort();
  }
  const declared = { choices: counts.length === 3 ? counts[1] : undefined, transitions: counts.at(-1)! };
  checkModelSize({ states: counts[0], actions: declared.choices, outcomes: declared.transitions }, lines.place);
  return { states: counts[0], hasChoices: counts.length === 3, declared };
}

/** Storm's files give no count, so the highest state that they mention is the last. */
function countStates({ state, target, length }: Entries): number {
  let last = -1;
  for (let entry = 0; entry < length; entry++) last = Math.max(last, state.values[entry], target.values[entry]);
  return last + 1;
}

function assemble(entries: Entries, layout: Layout, lines: Lines): Omit<ExplicitTransitions, 'isPrism'> {
  const [state, choice, action] = [entries.state.values, entries.choice.values, entries.action.values];
  const order = entries.sorted();
  const rows = new MdpBuilder(layout.states, 16, order.length);
  const actions = new GrowingArray<Uint32Array>(Uint32Array);
  for (let current = 0, next = 0; current < layout.states; current++) {
    rows.addState();
    for (let position = 0; next < order.length && state[order[next]] === current; position++) {
      const first = order[next];
      let sum = 0;
      rows.addChoice(0);
      actions.push(action[first]);
      for (; next < order.length && state[order[next]] === current && choice[order[next]] === choice[first]; next++) {
        rows.addOutcome(entries.target.values[order[next]], entries.value.values[order[next]]);
        sum += entries.value.values[order[next]];
      }
      const gap = choice[first] === position ? undefined : `choice ${position} is missing. Number them from 0.`;
      const fault = gap ?? (Number.isNaN(sum) ? undefined : sumFault(sum));
      position = choice[first];
      if (!fault) continue;
      const name = quote(entries.actionNames[action[first]] || String(position));
      const rates = layout.hasChoices ? '' : ` If they are rates, ${REFUSALS.continuous}`;
      lines.error(`action ${name} of state ${current}: ${fault}${rates}`, entries.offset.values[first]);
    }
  }
  const { actionNames } = entries;
  return {
    ...layout,
    mdp: rows.finish(),
    nameOf: (number, position) => actionNames[actions.values[number]] || String(position),
  };
}

export function readTransitions(part: FilePart, problems: Problems): ExplicitTransitions {
  const lines = linesOf(part, problems);
  const { declared, ...layout } = readHeader(lines);
  lines.next();
  const entries = new Entries(lines, layout, NOT_NEGATIVE, 'a probability').read();
  const states = declared ? layout.states : countStates(entries);
  if (states === 0) lines.stop(`there are no transitions. ${CUT_SHORT}`);
  const wasSound = !problems.failed;
  const transitions = assemble(entries, { ...layout, states }, lines);
  const choices = transitions.mdp.choiceCost.length;
  if (wasSound && declared && entries.length !== declared.transitions) {
    lines.error(`it has ${entries.length} transitions, but its first line says ${declared.transitions}. ${CUT_SHORT}`);
  } else if (wasSound && choices !== (declared?.choices ?? choices)) {
    lines.error(`it has ${choices} choices, but its first line says ${declared!.choices}. Correct the count.`);
  }
  if (!declared) {
    const { choiceStart } = transitions.mdp;
    const idle = choiceStart.findIndex((start, state) => start === choiceStart[state + 1]);
    const cause = `state ${idle} has no transitions, so it is a dead end. Or is the file cut short?`;
    if (idle >= 0) problems.warnings.push(`${lines.place}: ${cause}`);
  }
  return { ...transitions, isPrism: declared !== undefined };
}
