// The task's automaton as boxes and labelled arrows, before it is laid out.
import {
  CYCLE_MARK,
  marksOn,
  stateAfter,
  type Acceptance,
  type TaskAutomaton,
} from '../../../automata/task-automaton.js';
import { BROKEN } from '../data.js';
import { guardText } from './guards.js';

export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly endsCycle: boolean;
  /** One condition a line, each with the numbers of its other marks. */
  readonly lines: readonly string[];
}

interface StageGraph {
  readonly stages: readonly number[];
  readonly arrows: readonly Arrow[];
  /** How many live stages did not fit. */
  readonly omitted: number;
  /** What the arrows leave unsaid, and what their marks mean. */
  readonly key: readonly string[];
}

const DEFAULT = 'otherwise';
const FEW_STAGES = 4;
const MAX_STAGES = 24;
const MAX_ARROWS = 60;
const MAX_LINES = 8;

function finiteMarks(acceptance: Acceptance): number[] {
  if ('parts' in acceptance) return acceptance.parts.flatMap(finiteMarks);
  return acceptance.op === 'fin' ? [acceptance.mark] : [];
}

function arrowsFrom(automaton: TaskAutomaton, from: number, shownMarks: readonly number[]): Arrow[] {
  const { letters, dead } = automaton;
  const effects = letters.map((_, letter) => {
    const next = stateAfter(automaton, from, letter);
    const to = dead[next] ? BROKEN : next;
    const marks = to === BROKEN ? [] : marksOn(automaton, from, letter);
    const numbers = shownMarks.flatMap((mark, index) => (marks.includes(mark) ? [index + 1] : []));
    const endsCycle = marks.includes(CYCLE_MARK);
    return { to, endsCycle, arrow: `${to} ${endsCycle}`, tag: numbers.length > 0 ? ` [${numbers.join(',')}]` : '' };
  });
  return [...new Map(effects.map((effect) => [effect.arrow, effect])).values()].map(({ to, endsCycle, arrow }) => {
    const tags = [...new Set(effects.filter((effect) => effect.arrow === arrow).map(({ tag }) => tag))];
    const lines = tags.slice(0, MAX_LINES).map((tag) => {
      const isChosen = (letter: number): boolean => effects[letter].arrow === arrow && effects[letter].tag === tag;
      const chosen = letters.filter((_, letter) => isChosen(letter));
      const guard = guardText(
        chosen,
        letters.filter((_, letter) => !isChosen(letter)),
      );
      const isDefault = chosen.some((letter) => letter.length === 0) && /[&|]/.test(guard);
      return (isDefault ? DEFAULT : guard) + tag;
    });
    lines.sort((a, b) => Number(a.startsWith(DEFAULT)) - Number(b.startsWith(DEFAULT)));
    return { from, to, endsCycle, lines: tags.length > MAX_LINES ? [...lines, '…'] : lines };
  });
}

/** Moves what would only clutter a large figure from its arrows into sentences. */
function decluttered(arrows: readonly Arrow[], stageCount: number): { arrows: Arrow[]; key: string[] } {
  const isIdle = ({ from, to, endsCycle, lines }: Arrow): boolean =>
    from === to && !endsCycle && !lines.some((line) => line.endsWith(']'));
  const breaking = arrows.filter(({ to }) => to === BROKEN).map(({ lines }) => lines[0]);
  const isSame =
    breaking.length === stageCount && breaking.every((guard) => guard === breaking[0] && guard !== DEFAULT);
  return {
    arrows: arrows.filter((arrow) => !isIdle(arrow) && !(isSame && arrow.to === BROKEN)),
    key: [
      'Where no arrow applies, the stage stays.',
      ...(isSame ? [`In every stage, ${breaking[0]} breaks the task.`] : []),
    ],
  };
}

/** The stages in `wanted` come first if not all fit. */
export function stageGraph(automaton: TaskAutomaton, wanted: readonly number[]): StageGraph {
  const { dead, markSets, markTexts, acceptance } = automaton;
  const live = [...dead.keys()].filter((stage) => !dead[stage]);
  const cycleSets = markSets.filter((marks) => marks.includes(CYCLE_MARK));
  const isCycleMark = (mark: number): boolean =>
    cycleSets.every((marks) => marks.includes(mark)) &&
    markSets.filter((marks) => marks.includes(mark)).length === cycleSets.length;
  const shownMarks = [...markTexts.keys()].filter((mark) => !isCycleMark(mark));

  let stages: number[] = [];
  let drawn: ReturnType<typeof decluttered> = { arrows: [], key: [] };
  const candidates: Arrow[] = [];
  for (const stage of new Set([automaton.initial, ...wanted, ...live].filter((stage) => !dead[stage]))) {
    const more = [...stages, stage];
    candidates.push(...arrowsFrom(automaton, stage, shownMarks));
    const between = candidates.filter(({ to }) => to === BROKEN || more.includes(to));
    const next = more.length > FEW_STAGES ? decluttered(between, more.length) : { arrows: between, key: [] };
    if (more.length > MAX_STAGES || (stages.length > 0 && next.arrows.length > MAX_ARROWS)) break;
    [stages, drawn] = [more, next];
  }
  const finite = finiteMarks(acceptance);
  const marks = shownMarks.map((mark, index) => {
    return `[${index + 1}] ${finite.includes(mark) ? 'counts against' : 'serves'} ${markTexts[mark]}`;
  });
  const canBreak = stages.length === 0 || candidates.some(({ to }) => to === BROKEN);
  return {
    stages: canBreak ? [...stages, BROKEN] : stages,
    arrows: drawn.arrows,
    omitted: live.length - stages.length,
    key: [...drawn.key, ...marks],
  };
}
