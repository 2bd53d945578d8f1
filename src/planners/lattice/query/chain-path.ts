// Converts a primitive chain to geometry in the world frame.
import { Path } from '../../../core/path.js';
import { fromFrame, wrapAngle } from '../../../geometry/pose.js';
import type { Segment } from '../../../geometry/segment.js';
import type { MoveCostFactors } from '../search/cell-costs.js';
import type { PrimitiveChain, Lattice } from '../lattice.js';

/** Returns a path that keeps `chain`, and computes its segments lazily. */
export function toPath(lattice: Lattice, chain: PrimitiveChain, cellCosts?: MoveCostFactors): Path {
  let length = 0;
  let cost = 0;
  let state = chain.start;
  for (const primitive of chain.primitives) {
    length += lattice.worldLengths[primitive];
    cost += lattice.worldCosts[primitive] * (cellCosts?.getMoveFactor(state, primitive) ?? 1);
    state += lattice.deltas[primitive];
  }
  return new Path({
    length,
    cost,
    start: lattice.getPose(chain.start),
    toSegments: () => toSegments(lattice, chain),
    toRecord: () => [chain.start].concat(chain.primitives),
  });
}

/** Returns the states of a chain, including both endpoints. */
export function listChainStates(lattice: Lattice, { start, primitives }: PrimitiveChain): Int32Array {
  const states = new Int32Array(primitives.length + 1);
  states[0] = start;
  for (let step = 0; step < primitives.length; step++)
    states[step + 1] = states[step] + lattice.deltas[primitives[step]];
  return states;
}

export function toSegments(lattice: Lattice, chain: PrimitiveChain): Segment[] {
  const { origin, controlSet } = lattice.layout;
  const states = listChainStates(lattice, chain);
  const worldSegments: Segment[] = [];
  let from = lattice.getPose(chain.start);
  chain.primitives.forEach((primitive, step) => {
    const frame = { x: from.x, y: from.y, theta: origin.theta };
    const { segments } = controlSet.primitives[primitive];
    for (const segment of segments) {
      const to =
        segment === segments.at(-1)
          ? lattice.getPose(states[step + 1])
          : { ...fromFrame(frame, segment.to.x, segment.to.y), theta: wrapAngle(segment.to.theta + origin.theta) };
      appendSegment(worldSegments, { ...segment, from, to });
      from = to;
    }
  });
  return worldSegments;
}

/** Appends `next`, and merges consecutive collinear lines. */
function appendSegment(segments: Segment[], next: Segment): void {
  const last = segments.at(-1);
  if (
    last?.kind === 'line' &&
    next.kind === 'line' &&
    last.direction === next.direction &&
    last.from.theta === next.to.theta
  ) {
    segments[segments.length - 1] = { ...last, to: next.to, length: last.length + next.length };
  } else segments.push(next);
}
