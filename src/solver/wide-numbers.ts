// Fixed-point numbers: a bigint that counts units of 2^-bits.

const view = new DataView(new ArrayBuffer(8));

/** Exact, unless the number has digits below the unit. Those are cut off. */
export function widened(number: number, bits: number): bigint {
  view.setFloat64(0, Math.abs(number));
  const raw = view.getBigUint64(0);
  const exponent = Number(raw >> 52n);
  const digits = BigInt.asUintN(52, raw) + (exponent > 0 ? 1n << 52n : 0n);
  const size = digits << BigInt(bits + Math.max(exponent, 1) - 1075);
  return number < 0 ? -size : size;
}

/** The nearest double, to within its last digit. */
export function narrowed(wide: bigint, bits: number): number {
  const dropped = Math.max(0, 4 * wide.toString(16).length - 80);
  // In two halves, since the whole power of 2 may be out of range where the result is not.
  const half = 2 ** ((dropped - bits) / 2);
  return Number(wide >> BigInt(dropped)) * half * half;
}
