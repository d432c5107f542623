// A mission's text as the page and the server read it: every scalar is text, as in Rondo's own reader.
import { parseDocument, type Document } from 'yaml';
import { InputError } from '../../util/errors.js';

export type KeyPath = readonly (string | number)[];

/** Errors are left in the document, which holds as much as could be read. */
export function parseLeniently(text: string): Document.Parsed {
  return parseDocument(text, { schema: 'failsafe', merge: true, uniqueKeys: false, logLevel: 'error' });
}

/** Throws InputError if the text is not YAML. */
export function parseStrictly(text: string): Document.Parsed {
  const document = parseLeniently(text);
  const [error] = document.errors;
  if (!error) return document;
  const line = error.linePos?.[0].line ?? 1;
  throw new InputError(`Line ${line} of the mission is not valid YAML or JSON. Mend it in the mission's text.`);
}

/** The document as Maps, arrays and strings, with aliases and merge keys resolved. Throws InputError. */
export function contentOf(document: Document.Parsed): unknown {
  try {
    return document.toJS({ mapAsMap: true });
  } catch (error) {
    throw new InputError(`The mission's aliases cannot be resolved (${(error as Error).message}). Mend its text.`);
  }
}

export function contentAt(content: unknown, path: KeyPath): unknown {
  return path.reduce((inner, key): unknown => {
    if (inner instanceof Map) return inner.get(key);
    return Array.isArray(inner) && typeof key === 'number' ? inner[key] : undefined;
  }, content);
}

export function entriesOf(content: unknown): [string, unknown][] {
  return content instanceof Map ? [...content].map(([key, value]) => [String(key), value]) : [];
}

export function itemsOf(content: unknown): unknown[] {
  return Array.isArray(content) ? content : [];
}
