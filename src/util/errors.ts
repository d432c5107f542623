/** Bad input. The message is for the user: it names the place, the thing by its own name, and the cure. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Input that is well formed, but past a stated limit of size or of numerical precision. */
export class LimitError extends InputError {
  override name = 'LimitError';
}
