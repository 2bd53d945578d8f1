// Paths built from explicit moves, and random paths like those of continuous-curvature steering.
import { Path } from '../../src/core/path.js';
import { createClothoidSegment, createDriveSegment, sliceSegment, slideSegment } from '../../src/geometry/segment.js';

/** A move is [distance, first curvature, last curvature], or [0, angle] for a turn in place. */
export function createSegmentPath(moves, start = { x: 0, y: 0, theta: 0 }) {
  let pose = start;
  const segments = moves.map(([distance, first = 0, last = first]) => {
    const segment =
      distance === 0
        ? slideSegment(pose, { ...pose, theta: pose.theta + first })
        : first === last
          ? createDriveSegment(pose, distance, first)
          : createClothoidSegment(pose, distance, first, last);
    pose = segment.to;
    return segment;
  });
  return Path.fromSegments(start, segments);
}

/**
 * Lines, arcs and clothoids from millimeters to meters long, with a few cusps, curvature discontinuities and rotations.
 */
export function createRandomSegmentPath(random, { count = 12, tightest = 1, turns = false, shortest = 0.002 } = {}) {
  const moves = [];
  let [curvature, gear] = [0, 1];
  while (moves.length < count) {
    const event = random.next();
    if (event < 0.08) gear = -gear;
    if (event < 0.04 || event > 0.96) curvature = random.nextInRange(-tightest, tightest);
    if (turns && event > 0.9) moves.push([0, random.nextInRange(-3, 3)]);
    const next = [curvature, 0, random.nextInRange(-tightest, tightest)][random.nextInt(3)];
    moves.push([gear * 3 * random.nextLogUniform(random.nextInt(3) ? 6 : 3 / shortest), curvature, next]);
    curvature = next;
  }
  return createSegmentPath(moves);
}

/** Returns the rest of a trajectory's path from time `t`. */
export function getRemainingPath(trajectory, t) {
  const index = trajectory.pieces.findIndex(({ startTime, duration }) => startTime + duration > t);
  const [piece, ...remaining] = trajectory.pieces.slice(index);
  const first = sliceSegment(piece.segment, piece.getFraction(Math.max(0, t - piece.startTime)), 1);
  return Path.fromSegments(first.from, [first, ...remaining.map(({ segment }) => segment)]);
}
