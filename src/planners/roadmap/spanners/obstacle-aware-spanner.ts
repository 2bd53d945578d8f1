// Sparsification for a roadmap that grows around obstacles which are not in its world.
import type { Spanner } from './spanner.js';

/**
 * `baseSpanner` drops an edge that has a detour, even if the extra obstacles block that detour. `freeEdgeSpanner` sees
 * only the edges that remain free, and an edge is kept if either accepts it, so both bounds hold.
 */
export function createObstacleAwareSpanner(
  baseSpanner: Spanner,
  freeEdgeSpanner: Spanner,
  isOpen: (from: number, to: number, length: number) => boolean,
): Spanner {
  const { name, stretch, directed } = baseSpanner;
  return {
    name,
    stretch,
    directed,
    wants: (...edge) => baseSpanner.wants(...edge) || (freeEdgeSpanner.wants(...edge) && isOpen(...edge)),
    add(...edge): void {
      baseSpanner.add(...edge);
      if (isOpen(...edge)) freeEdgeSpanner.add(...edge);
    },
  };
}
