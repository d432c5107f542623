const LONGEST_QUOTE = 80;

function escaped(code: string): string {
  return `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** A message with nothing that a terminal would act on, other than line breaks and tabs. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, escaped);
}

/** A user's text for a message: in quotes, cut short, and with nothing that a terminal would act on. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return `"${short.replace(/\p{Cc}/gu, escaped)}"`;
}

export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
