import type { TaskAutomaton } from '../../../automata/task-automaton.js';
import { counted, wrapWords } from '../../../util/words.js';
import { BROKEN, type PagePoint } from '../data.js';
import { layeredLayout, type Diagram } from '../graphviz.js';
import { html, type Markup } from '../html.js';
import { stageGraph, type Arrow } from './stages.js';

/** Of the monospaced text in style.css. */
const CHARACTER = 7.3;
const LINE = 15;
const MARGIN = 6;
const TEXT = { columns: 20, lines: 5 };
/** A wider figure gets half of the page. */
const WIDE = 520;
/** Below the least scale the text cannot be read, and the figure scrolls instead. */
const SCALE = { least: 0.75, most: 1.15 };

function sizeOf(lines: readonly string[], padding: PagePoint): PagePoint {
  return [CHARACTER * Math.max(...lines.map(({ length }) => length)) + padding[0], LINE * lines.length + padding[1]];
}

function shortened(text: string): string[] {
  const lines = wrapWords(text, TEXT.columns).map((line) => line.replace(/^(.{40}).+/su, '$1…'));
  return lines.length > TEXT.lines ? [...lines.slice(0, TEXT.lines - 1), `${lines[TEXT.lines - 1]} …`] : lines;
}

function textAt([x, y]: PagePoint, lines: readonly string[]): Markup[] {
  return lines.map((line, row) => html`<text x="${x}" y="${y + LINE * (row - (lines.length - 1) / 2)}">${line}</text>`);
}

function arrowSvg({ to, endsCycle, lines }: Arrow, { curve, tip, label }: Diagram['edges'][number]): Markup {
  const [start, ...rest] = curve;
  const [x, y] = rest[rest.length - 1];
  const [dx, dy] = [0.45 * (tip[1] - y), 0.45 * (x - tip[0])];
  return html`<g class="arrow ${to === BROKEN ? 'broken' : endsCycle && 'cycle'}">
    <path d="M${start.join()} C${rest.join(' ')}"/>
    <polygon points="${tip.join()} ${x + dx},${y + dy} ${x - dx},${y - dy}"/>${textAt(label, lines)}</g>`;
}

/** The automaton as an SVG figure with its key. The script marks the current stage by `data-stage`. */
export async function stageFigure(automaton: TaskAutomaton, wanted: readonly number[]): Promise<Markup> {
  const graph = stageGraph(automaton, wanted);
  const { stages, omitted, key } = graph;
  const arrows = graph.arrows.map((arrow) => ({ ...arrow, lines: arrow.lines.flatMap(shortened) }));
  const texts = stages.map((stage) => {
    if (stage === BROKEN) return ['task broken'];
    return [
      `Stage ${stage}${stage === automaton.initial ? ' (start)' : ''}`,
      ...shortened(automaton.stateTexts[stage]),
    ];
  });
  const boxes = texts.map((lines) => sizeOf(lines, [20, 14]));
  const links = arrows.map(({ from, to, lines }) => {
    return { from: stages.indexOf(from), to: stages.indexOf(to), label: sizeOf(lines, [12, 4]) };
  });
  const { size, nodes, edges } = await layeredLayout(boxes, links);
  const stageSvg = (stage: number, index: number): Markup => {
    const [[x, y], [width, height]] = [nodes[index], boxes[index]];
    const title = stage === BROKEN ? 'The task can no longer be met' : automaton.stateTexts[stage];
    return html`<g class="stage ${stage === BROKEN && 'broken'}" data-stage="${stage}"><title>${title}</title>
      <rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}" rx="8"/>
      ${textAt(nodes[index], texts[index])}</g>`;
  };
  const [width, height] = size.map((length) => length + 2 * MARGIN);
  return html`<div id="stages" class="${width > WIDE && 'wide'}">
      <svg viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}" role="img" aria-label="The task's automaton"
        style="max-width: ${SCALE.most * width}px; min-width: ${SCALE.least * width}px">
        ${arrows.map((arrow, index) => arrowSvg(arrow, edges[index]))}${stages.map(stageSvg)}
      </svg>
    </div>
    <p class="aside">Each box says what is left to do. An arrow is taken on entering a state where its condition holds;
      <span class="cycle">blue arrows</span> end a cycle.
      ${omitted > 0 && `Not drawn: ${counted(omitted, 'more stage')}.`}</p>
    ${key.length > 0 && html`<ul class="aside key">${key.map((line) => html`<li>${line}</li>`)}</ul>`}`;
}
