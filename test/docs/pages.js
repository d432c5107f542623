// Reads the examples out of the README and the manual.
//
// - A block whose first line is a comment with a file name, such as `# mission.yaml`, is that file.
// - An `sh` block is run. A comment on the line before it changes how: `<!-- not run: reason -->`,
//   `<!-- keeps running -->` until the end of the page, or `<!-- exit status: 1 -->`.
// - A block after `<!-- output -->` shows lines that the last command prints, with `…` for any text.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lexer, walkTokens } from 'marked';
import { ROOT } from '../support/cli.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).flatMap((file) =>
    file.endsWith('.md') ? [`docs/${file}`] : [],
  ),
];

function tokensOf(page) {
  const tokens = [];
  walkTokens(lexer(readFileSync(join(ROOT, page), 'utf8')), (token) => void tokens.push(token));
  return tokens.filter(({ type }) => type !== 'space');
}

/** A page's fenced blocks in order, each as `{ language, text, file, remark }`. */
export function blocksOf(page) {
  return tokensOf(page).flatMap(({ type, lang, text }, index, tokens) => {
    if (type !== 'code') return [];
    const file = lang === 'sh' ? undefined : /^(?:#|\/\/) ([\w./-]+\.\w+)\n/.exec(text)?.[1];
    const remark = /^<!-- (.*) -->\s*$/s.exec(tokens[index - 1]?.raw ?? '')?.[1] ?? '';
    return [{ language: lang, text, file, remark }];
  });
}

/** The targets of a page's links and images. */
export function linksOf(page) {
  return tokensOf(page).flatMap(({ type, href }) => (type === 'link' || type === 'image' ? [href] : []));
}

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(page) {
  return tokensOf(page)
    .filter(({ type }) => type === 'heading')
    .map(({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-'),
    );
}
