// The distances from a roadmap's vertices to the regions that a world change affects.
import { computeHalfWidth } from '../../../robot/robot.js';
import { computeDistanceToBox } from '../../../geometry/bounds.js';
import type { Bounds } from '../../../geometry/pose.js';
import type { PlanarSpace } from '../../../state-space/planar-space.js';
import type { WorldChange } from '../../../world/world-diff.js';
import type { PlanarSettings } from '../../spaces/planar-settings.js';
import type { Roadmap } from '../roadmap.js';

/**
 * Per vertex, the distance to the nearest position where validity or cost may have changed. A motion can pass such a
 * position only if its length is at least the sum of its endpoints' distances.
 */
export interface ChangeDistances {
  readonly blocked: Float64Array;
  readonly freed: Float64Array;
  /** Distances to positions where the cost may have changed, and where it may have decreased. */
  readonly costChanged: Float64Array;
  readonly costDecreased: Float64Array;
}

export function computeChangeDistances(
  change: WorldChange,
  roadmap: Roadmap,
  { margin = 0, inflation = 0 }: PlanarSettings,
): ChangeDistances {
  const { validity } = roadmap.space as PlanarSpace;
  const { after, blocked, freed, costChanged } = change;
  const body = validity.circumscribedRadius + margin + 1e3 * validity.scene.margin;
  // Inflation is read from a distance grid with cells no larger than this, which blurs it by two cell diagonals.
  const { minX, minY, maxX, maxY } = after.bounds;
  const cellSize = Math.max(
    (computeHalfWidth(validity.robot) + margin) / 4,
    inflation / 16,
    (maxX - minX + maxY - minY) / 1e4,
  );
  const band = body + inflation + 3 * cellSize;
  // A cell's cost blends into those beside it.
  const costmapDistances = relaxDistances(
    roadmap,
    costChanged,
    after.kind === 'occupancy' ? 2 * after.resolution : validity.scene.margin,
  );
  const decreaseDistances = inflation > 0 ? relaxDistances(roadmap, freed, band, costmapDistances) : costmapDistances;
  const costChangeDistances =
    inflation > 0 ? relaxDistances(roadmap, blocked, band, decreaseDistances.slice()) : decreaseDistances;
  return {
    blocked: relaxDistances(roadmap, blocked, body),
    freed: relaxDistances(roadmap, freed, body),
    costChanged: costChangeDistances,
    // A new polygon's walls reduce the interior depth of one that it overlaps, which the blur exposes as a lower cost.
    costDecreased: after.kind === 'polygons' ? costChangeDistances : decreaseDistances,
  };
}

/** Lowers each of `distances` to the vertex's distance from the nearest box, padded by `pad`. */
function relaxDistances(
  { states, space, vertexCount }: Roadmap,
  boxes: readonly Bounds[],
  pad: number,
  distances: Float64Array = new Float64Array(vertexCount).fill(Infinity),
): Float64Array {
  for (const box of boxes) {
    for (let vertex = 0, offset = 0; vertex < vertexCount; vertex++, offset += space.stride) {
      const distance = computeDistanceToBox(box, states[offset], states[offset + 1]) - pad;
      if (distance < distances[vertex]) distances[vertex] = distance > 0 ? distance : 0;
    }
  }
  return distances;
}
