/** An element's lines, without indentation. */
export type Xml = readonly string[];

type XmlContent = string | number | readonly number[] | readonly Xml[];

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const rounded = (value: number): string => String(Number(value.toFixed(6)));

/** An element of text, of numbers or of other elements. Small ones stay on one line. */
export function element(tag: string, content: XmlContent, attributes: Readonly<Record<string, string>> = {}): Xml {
  const open = [tag, ...Object.entries(attributes).map(([name, value]) => `${name}="${escaped(value)}"`)].join(' ');
  const parts = typeof content === 'object' ? content : [content];
  const lines = parts.flatMap((part) => {
    if (typeof part === 'object') return part;
    return typeof part === 'number' ? rounded(part) : escaped(part);
  });
  const joined = lines.length > 8 ? undefined : lines.join(typeof parts[0] === 'number' ? ' ' : '');
  if (joined !== undefined && (typeof parts[0] !== 'object' || joined.length <= 80)) {
    return [`<${open}>${joined}</${tag}>`];
  }
  return [`<${open}>`, ...lines.map((line) => `  ${line}`), `</${tag}>`];
}

/** One element for each entry. */
export function fields(values: Readonly<Record<string, XmlContent>>): Xml[] {
  return Object.entries(values).map(([tag, content]) => element(tag, content));
}
