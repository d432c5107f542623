// The names in a program's text.
import type { TermScanner } from '../../expression/scanner.js';
import { faultIn, type NameTerm } from '../../expression/term.js';
import { quote } from '../../util/text.js';

/** The words that give a program its structure. PRISM reserves more, such as `F` and `G` for its properties. */
const KEYWORDS = new Set(
  [
    'bool const double endinit endmodule endrewards endsystem false formula',
    'global init int label module rewards system true',
  ].flatMap((line) => line.split(' ')),
);

/** `what` is a noun with its article, such as "a module". */
export function readName(scanner: TermScanner, what: string): NameTerm {
  const { kind, text, source, span } = scanner.peek();
  if (kind !== 'word' || KEYWORDS.has(text)) throw scanner.unexpected(`the name of ${what}`);
  scanner.take();
  return { kind: 'name', name: text, quoted: false, source, span };
}

export function readQuotedName(scanner: TermScanner): NameTerm {
  const token = scanner.peek();
  if (token.kind !== 'quoted') throw scanner.unexpected('a name in double quotes');
  const name = scanner.take().text.slice(1, -1);
  if (!/^\P{Cc}+$/u.test(name)) throw faultIn(token, 'A name cannot be empty or hold a control character.');
  return { kind: 'name', name, quoted: true, source: token.source, span: token.span };
}

/** One or more items with commas between them, and then the closing bracket. */
export function readList<T>(scanner: TermScanner, close: string, readItem: () => T): T[] {
  const items = [readItem()];
  while (scanner.accept(',')) items.push(readItem());
  scanner.expect(close, `"," or ${quote(close)}`);
  return items;
}

/** The items by their names, none of which may come twice. */
export function byName<T extends { readonly name: NameTerm }>(items: readonly T[]): Map<string, T> {
  const found = new Map<string, T>();
  for (const item of items) {
    const { name, source } = item.name;
    const first = found.get(name)?.name;
    if (first) {
      const [earlier, later] = [first, item.name].sort((a, b) => a.span[0] - b.span[0]);
      const line = source.text.slice(0, earlier.span[0]).split('\n').length;
      throw faultIn(later, `${quote(name)} is defined twice, first on line ${line}. Remove or rename one.`);
    }
    found.set(name, item);
  }
  return found;
}
