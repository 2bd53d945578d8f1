// The normalized goal pose, shared by the continuous-curvature searches.
import { UNSET_FLOAT } from '../unset-float.js';

/** The start is at the origin and faces +x. Lengths are in radii of the tightest arc. */
export class Problem {
  x = UNSET_FLOAT;
  y = UNSET_FLOAT;
  /** The goal's heading, in [−π, π], with its cosine and sine. */
  phi = UNSET_FLOAT;
  cos = UNSET_FLOAT;
  sin = UNSET_FLOAT;
  /** Allowed error at the goal, so that rounding does not exclude a simple curve. */
  tolerance = UNSET_FLOAT;
  /** The length of the best curve so far. */
  length = Infinity;

  /** Whether a curve of this length is better. A tie goes to the earlier and simpler one. */
  isImprovedBy(length: number): boolean {
    return length < this.length - this.tolerance;
  }
}
