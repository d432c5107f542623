import { decodeText } from '../../formats/text.js';

/** The bytes of a text that replaces `original`, with its encoding, its byte-order mark and its line endings. */
export function encodedLike(original: Buffer, text: string): Buffer {
  const [first, second] = original;
  const isLittle = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  const before = new TextDecoder(isLittle ? 'utf-16le' : isBig ? 'utf-16be' : 'utf-8', { ignoreBOM: true });
  const decoded = before.decode(original);
  const ending = /\r\n|\n|\r/.exec(decoded)?.[0] ?? '\n';
  const whole =
    (decoded.startsWith('\uFEFF') ? '\uFEFF' : '') + decodeText(Buffer.from(text), '').replaceAll('\n', ending);
  if (isLittle) return Buffer.from(whole, 'utf16le');
  if (isBig) return Buffer.from(whole, 'utf16le').swap16();
  // A comment may be in another code page, which reads as U+FFFD. It gets its own bytes back.
  const comments = (original.toString('latin1').match(/#[^\r\n]*/g) ?? []).map((raw) => Buffer.from(raw, 'latin1'));
  const bytesOf = new Map(comments.map((bytes) => [bytes.toString(), bytes]));
  return Buffer.concat(whole.split(/(#[^\r\n]*)/).map((part) => bytesOf.get(part) ?? Buffer.from(part)));
}
