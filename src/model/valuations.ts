// The values that a model checker's variables have in each place, as in Storm's `StateValuations`. A program can have
// more variables than fit into a state's key, so they are a table beside it. Plain data.

/** A variable, and where in a row of the table its value is kept. */
export interface PackedVariable {
  readonly name: string;
  readonly type: 'bool' | 'int';
  readonly low: number;
  readonly high: number;
  readonly word: number;
  readonly shift: number;
  /** As many ones as the value, less `low`, has bits. */
  readonly mask: number;
}

export interface ValuationLayout {
  readonly variables: readonly PackedVariable[];
  /** The words of one row. */
  readonly width: number;
}

export interface Valuations extends ValuationLayout {
  /** One row for each place. */
  readonly rows: Int32Array;
  /** Whether a place goes by its values, as `x=1,full=true`, instead of by its number. */
  readonly areNames: boolean;
  /** A program's constants and formulas, each as the text of an expression. */
  readonly definitions: ReadonlyMap<string, string>;
}

/** PRISM's whole numbers have 32 bits. */
export const INT_RANGE = { low: -(2 ** 31), high: 2 ** 31 - 1 } as const;

/** Gives each variable as few bits as its range needs. */
export function layOut(ranges: readonly Pick<PackedVariable, 'name' | 'type' | 'low' | 'high'>[]): ValuationLayout {
  let [word, used] = [0, 0];
  const variables = ranges.map(({ name, type, low, high }) => {
    const bits = 32 - Math.clz32(high - low);
    if (used + bits > 32) [word, used] = [word + 1, 0];
    used += bits;
    return { name, type, low, high, word, shift: used - bits, mask: (2 ** bits - 1) | 0 };
  });
  return { variables, width: word + 1 };
}

/** `start` is the index of the row's first word. */
export function unpack(rows: Int32Array, start: number, { word, shift, mask, low }: PackedVariable): number {
  return (((rows[start + word] >>> shift) & mask) + low) | 0;
}

export function packInto(rows: Int32Array, start: number, variable: PackedVariable, value: number): void {
  const { word, shift, mask, low } = variable;
  rows[start + word] = (rows[start + word] & ~(mask << shift)) | ((value - low) << shift);
}

/** The value of each variable in a place, with true as 1. */
export function valuesAt({ variables, rows, width }: Valuations, place: number): number[] {
  return variables.map((variable) => unpack(rows, place * width, variable));
}

/** `x=1,full=true`. */
export function valuesText(variables: readonly PackedVariable[], values: ArrayLike<number>): string {
  return variables
    .map(({ name, type }, slot) => `${name}=${type === 'bool' ? values[slot] === 1 : values[slot]}`)
    .join();
}
