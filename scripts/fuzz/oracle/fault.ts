// The faults that the oracle reports.

export interface Fault {
  /** The key by which faults are counted. */
  readonly kind: string;
  readonly detail: string;
}

export type Faults = Generator<Fault, void>;

export function createFault(kind: string, detail: string): Fault {
  return { kind, detail };
}

/** Like `>`, but also true of NaN. */
export function isAboveLimit(value: number, limit: number): boolean {
  return !(value <= limit);
}
