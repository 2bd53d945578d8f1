// Repairs roadmaps saved by version 0.1.0, which could check a Reeds–Shepp edge along a curve that missed its endpoint.
import { computeCurveTolerance } from '../../geometry/curve-solver.js';
import { PlanarSpace } from '../../state-space/planar-space.js';
import { CarSteering } from '../../state-space/steering/pose-steering.js';
import { type Sampler } from './growth.js';
import { Roadmap } from './roadmap.js';

/** Returns `roadmap` or, if it has such an edge, a rebuild from the same samples. */
export function repairStoredCurves(roadmap: Roadmap): Roadmap {
  const { space } = roadmap;
  const steering = space instanceof PlanarSpace ? space.steering : undefined;
  if (!(steering instanceof CarSteering) || steering.directed || !hasInvalidCurve(roadmap, steering.turningRadius))
    return roadmap;
  const repaired = new Roadmap(space, roadmap.settings, roadmap.expectedVertices);
  repaired.addVertices(roadmap.vertexCount, { sampler: createReplaySampler(roadmap) });
  repaired.random.state.set(roadmap.random.state);
  return repaired;
}

/** Whether some edge is blocked, or not as long as is stored. Only the few that could be so are solved again. */
function hasInvalidCurve(roadmap: Roadmap, turningRadius: number): boolean {
  const { space, states, vertexCount } = roadmap;
  const { offsets, targets, lengths } = roadmap.adjacency;
  const [cosines, sines] = [new Float64Array(vertexCount), new Float64Array(vertexCount)];
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    cosines[vertex] = Math.cos(states[3 * vertex + 2]);
    sines[vertex] = Math.sin(states[3 * vertex + 2]);
  }
  for (let from = 0; from < vertexCount; from++) {
    const [x, y] = [states[3 * from], states[3 * from + 1]];
    const tolerance = 100 * turningRadius * computeCurveTolerance(Math.abs(x) + Math.abs(y), turningRadius);
    for (let arc = offsets[from]; arc < offsets[from + 1]; arc++) {
      // The fault needed two turning circles of one side in line with an end's heading. Each end has its own arc.
      const to = targets[arc];
      const lateral = (states[3 * to + 1] - y) * cosines[from] - (states[3 * to] - x) * sines[from];
      const inLine = turningRadius * (1 - cosines[from] * cosines[to] - sines[from] * sines[to]);
      if (Math.abs(Math.abs(lateral) - inLine) > tolerance) continue;
      const length = space.distance(states, 3 * from, states, 3 * to);
      if (Math.abs(length - lengths[arc]) > 1e-4 * turningRadius + tolerance) return true;
      if (!space.isMotionFree(states, 3 * from, states, 3 * to, length)) return true;
    }
  }
  return false;
}

/**
 * Replays a roadmap's samples, with its edges as extra candidates. Removing the invalid edges is not enough, since the
 * spanner used them as detours for dropped edges.
 */
function createReplaySampler(roadmap: Roadmap): Sampler {
  const { offsets, targets } = roadmap.adjacency;
  let next = 0;
  const sampler = {
    extraEdges: [] as [number, number][],
    drawSample(_: unknown, states: Float64Array, offset: number): boolean {
      const vertex = next++;
      states.set(roadmap.getState(vertex), offset);
      const earlier = [...targets.subarray(offsets[vertex], offsets[vertex + 1])].filter((other) => other < vertex);
      sampler.extraEdges = earlier.map((other) => [vertex, other]);
      return true;
    },
  };
  return sampler;
}
