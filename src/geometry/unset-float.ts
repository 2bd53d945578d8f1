/**
 * Initial value of a scratch field that is always written before it is read. It must not be an integer: V8 picks a
 * field's representation from its first value, so a field initialized to 0 is a small integer, and storing the first
 * fraction deoptimizes the class.
 */
export const UNSET_FLOAT = 0.5;
