// The options that enable reverse motions.
import { RoadspanError } from '../../../core/errors.js';

export interface ReverseOptions {
  /** Adds motions in reverse. Default: only if `reverseCost` is given. */
  readonly reverse?: boolean;
  /** The cost of one unit of length in reverse, at least 1. Default 2. */
  readonly reverseCost?: number;
}

/** Returns the cost multiplier of reverse motions, or undefined if they are disabled. */
export function resolveReverseCost({ reverse, reverseCost }: ReverseOptions): number | undefined {
  if (reverse === false && reverseCost !== undefined) {
    throw new RoadspanError('invalid-argument', '`reverseCost` has no use while `reverse` is false; leave one out');
  }
  return reverseCost ?? (reverse ? 2 : undefined);
}
