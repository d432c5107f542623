/**
 * A whole number of 32 bits. In WebAssembly so is a variable that starts from one, unless it is declared a `number`.
 */
export type int = number;
