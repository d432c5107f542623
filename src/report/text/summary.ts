import { wrapWords } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { digestOf, type Digest } from './digest.js';
import { BEFORE_ARROW } from './route-text.js';

const WIDTH = 100;
const TITLE_WIDTH = 17;

/** Text that fits behind `lead`. An indented line stays whole, and a route breaks only before an arrow. */
function wrapped(lead: string, text: string): string {
  const lines = text.split('\n').flatMap((line) => {
    return line.startsWith(' ')
      ? [line]
      : wrapWords(line, WIDTH - lead.length, line.includes('→ ') ? BEFORE_ARROW : / /);
  });
  return lead + lines.join(`\n${' '.repeat(lead.length)}`);
}

/** Names come from users' files, and must not be able to command the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Titles and texts in two columns. */
export function factsText(facts: Digest['facts']): string {
  return printable(facts.map(([title, text]) => wrapped(`  ${title.padEnd(TITLE_WIDTH)}`, text)).join('\n'));
}

/** What `rondo plan` prints for a person. It ends with a line break. */
export function summaryText(subject: Subject): string {
  const { verdict, facts, explanation, notes, warnings } = digestOf(subject);
  const paragraphs = [
    `${subject.name}\n${verdict}`,
    factsText([['Task', subject.task.formula], ...facts]),
    wrapped('', explanation),
    notes.map((note) => wrapped('Note: ', note)).join('\n'),
    warnings.map((warning) => wrapped('Warning: ', warning)).join('\n'),
  ];
  return printable(`${paragraphs.filter(Boolean).join('\n\n')}\n`);
}
