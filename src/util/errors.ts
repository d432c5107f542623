/** Bad input. The message is for the user: it names the place, the thing by its own name, and the cure. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Input that is well formed, but past a stated limit of size or of numerical precision. */
export class LimitError extends InputError {
  override name = 'LimitError';
}

const NO_MEMORY = /out of memory|memory limit|allocation failed|(could not|failed to) allocate/i;
const NO_ROOM_IN_VALUE = /(Map|Set) maximum size exceeded|Invalid string length|Cannot create a string longer/;

/** Whether the JavaScript engine could not give the memory that was asked for, or hold so much in one value. */
export function isOutOfMemory(error: unknown): boolean {
  return !(error instanceof InputError) && [NO_MEMORY, NO_ROOM_IN_VALUE].some((text) => text.test(String(error)));
}
