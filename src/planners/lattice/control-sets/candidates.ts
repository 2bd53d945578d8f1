// Candidate curves of the control set generator. All lengths are in cells, and every curve turns left.
import { computeNorm, wrapAngle, type Vertex } from '../../../geometry/pose.js';
import { sumSegmentLengths } from '../../../geometry/segment.js';
import type { Primitive } from './control-set.js';
import { getVectorAngle } from './headings.js';
import { connectWithArcAndLine, connectWithLaneChange } from './connecting-curves.js';
import { getEndpointPoses, computeMinRadius } from './primitive.js';

/**
 * Returns forward curves from `startHeading` in order of preference: the shortest curve to each heading within 90° and
 * the shortest lane change, then the second shortest of each, and so on for `rankCount` rounds.
 */
export function generateLeftCurves(
  vectors: readonly Vertex[],
  startHeading: number,
  radius: number,
  rankCount: number,
): Primitive[] {
  const turns = Array.from({ length: vectors.length / 4 }, (_, index) => startHeading + index + 1);
  const families = [...turns, startHeading].map((endHeading) =>
    findShortestCurves(vectors, startHeading, endHeading, radius, rankCount),
  );
  return Array.from({ length: rankCount }, (_, rank) => families.flatMap((family) => family[rank] ?? [])).flat();
}

function findShortestCurves(
  vectors: readonly Vertex[],
  startHeading: number,
  endHeading: number,
  radius: number,
  count: number,
): Primitive[] {
  const lattice = { resolution: 1, headings: vectors.map(getVectorAngle) };
  const [[ux, uy], [vx, vy]] = [vectors[startHeading], vectors[endHeading]];
  const isLaneChange = startHeading === endHeading;
  // The tightest curve ends at the apex of a wedge of feasible endpoints. Cell centers in the wedge repeat along both
  // heading vectors, so the nearest lie within a few vector lengths of the apex.
  const turn = wrapAngle(lattice.headings[endHeading] - lattice.headings[startHeading]);
  const tangent = isLaneChange ? Math.sqrt(radius / computeNorm(ux, uy)) : radius * Math.tan(turn / 2);
  const apexX = Math.round(tangent * (ux / computeNorm(ux, uy) + vx / computeNorm(vx, vy)));
  const apexY = Math.round(tangent * (uy / computeNorm(ux, uy) + vy / computeNorm(vx, vy)));
  const searchRadius = Math.ceil((computeNorm(ux, uy) + computeNorm(vx, vy)) * Math.sqrt(count)) + 1;

  const found: { primitive: Primitive; length: number }[] = [];
  for (let dy = apexY - searchRadius; dy <= apexY + searchRadius; dy++) {
    for (let dx = apexX - searchRadius; dx <= apexX + searchRadius; dx++) {
      const isInWedge = ux * dy > uy * dx && (isLaneChange ? ux * dx + uy * dy > 0 : dx * vy > dy * vx);
      if (!isInWedge || (found.length === count && computeNorm(dx, dy) > found[count - 1].length)) continue;
      const move = { startHeading, endHeading, dx, dy };
      const segments = (isLaneChange ? connectWithLaneChange : connectWithArcAndLine)(
        ...getEndpointPoses(lattice, move),
      );
      if (segments === undefined || computeMinRadius(segments) < radius * (1 - 1e-12)) continue;
      const length = sumSegmentLengths(segments);
      if (found.length === count && length > found[count - 1].length) continue;
      found.push({ primitive: { ...move, multiplier: 1, segments }, length });
      // Rounding error must not break ties between curves of equal length.
      found.sort((a, b) => (Math.abs(a.length - b.length) < 1e-9 ? 0 : a.length - b.length)).splice(count);
    }
  }
  return found.map(({ primitive }) => primitive);
}
