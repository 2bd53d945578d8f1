// Bounded search that detects states with a small forward or backward reachable set.
import type { Lattice } from '../lattice.js';

/**
 * Returns the states that `sources` reach (that reach them if `backward`), or undefined if there are at least `limit`.
 */
export function findEnclosedStates(
  lattice: Lattice,
  sources: Iterable<number>,
  backward: boolean,
  limit: number,
): Set<number> | undefined {
  const first = backward ? lattice.firstIn : lattice.firstOut;
  const reached = new Set<number>();
  for (const source of sources) if (reached.add(source).size >= limit) return undefined;
  for (const state of reached) {
    if (reached.size >= limit) return undefined;
    const heading = state % lattice.headingCount;
    for (let index = first[heading]; index < first[heading + 1]; index++) {
      const primitive = backward ? lattice.incoming[index] : index;
      const next = backward ? state - lattice.deltas[primitive] : state + lattice.deltas[primitive];
      if (lattice.isMoveFree(backward ? next : state, primitive)) reached.add(next);
    }
  }
  return reached;
}
