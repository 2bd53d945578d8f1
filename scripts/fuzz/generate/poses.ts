// Starts and goals in degenerate configurations, which uniform sampling never produces.
import type { Pose, PoseInput } from '../../../src/index.js';
import { integrateArc, transformPoint } from '../oracle/kinematics.js';
import { WALL_SIZE, type Clearance } from '../oracle/clearance.js';
import type { Rng } from './rng.js';
import type { Layout } from './worlds.js';

export interface SamplingContext extends Layout {
  readonly turningRadius: number;
  /** Used only to sample poses near walls, and to prefer free poses. */
  readonly clearance: Clearance;
}

export interface Endpoints {
  readonly start: Pose;
  readonly goal: Pose;
  /** The drivable path from start to goal, if the goal was generated from one. */
  readonly knownPath?: { readonly length: number; readonly reverses: boolean };
}

/** Distances between the centres of two turning circles, in radii, at which a shortest curve changes its form. */
const CIRCLE_SPACINGS = [0, 2, 2, 4, 2 * Math.SQRT2, Math.sqrt(20), 6];

const POSES: Record<string, (rng: Rng, samplingContext: SamplingContext) => Pose> = {
  anywhere: (rng, samplingContext) => {
    const [column, row] = [samplingContext.columns, samplingContext.rows].map((cells) =>
      rng.sampleUniform(-0.2, cells + 0.2),
    );
    return toWorldPose(samplingContext, column, row, rng.sampleUniform(-7, 7));
  },
  cellCentre: (rng, samplingContext) =>
    toWorldPose(
      samplingContext,
      rng.sampleInteger(1, samplingContext.columns) - 0.5,
      rng.sampleInteger(1, samplingContext.rows) - 0.5,
      rng.sampleAngle(),
    ),
  cellBorder: (rng, samplingContext) =>
    toWorldPose(
      samplingContext,
      rng.sampleInteger(0, samplingContext.columns),
      rng.sampleInteger(0, 2 * samplingContext.rows) / 2,
      rng.sampleAngle(),
    ),
  touching: sampleContactPose,
};

const ENDPOINT_SAMPLERS: Record<string, (rng: Rng, samplingContext: SamplingContext, start: Pose) => Endpoints> = {
  unrelated: (rng, samplingContext, start) => ({ start, goal: samplePose(rng, samplingContext) }),
  simpleMoves: (rng, samplingContext, start) =>
    sampleReachableEndpoints(rng, samplingContext, start, rng.sampleInteger(1, 4)),
  nearlySimpleMoves: (rng, samplingContext, start) => ({
    start,
    goal: perturbPose(rng, sampleReachableEndpoints(rng, samplingContext, start, rng.sampleInteger(0, 3)).goal),
  }),
  samePlace: (rng, _, start) => ({
    start,
    goal: { ...start, theta: start.theta + rng.pickItem([0, rng.sampleAngle()]) },
  }),
  tangentCircles: (rng, { turningRadius }, start) => {
    const center = {
      ...transformPoint(start, 0, rng.sampleSign() * turningRadius),
      theta: start.theta + rng.sampleAngle(),
    };
    const theta = start.theta + rng.sampleAngle();
    const other = { ...transformPoint(center, rng.pickItem(CIRCLE_SPACINGS) * turningRadius, 0), theta };
    return { start, goal: { ...transformPoint(other, 0, rng.sampleSign() * turningRadius), theta } };
  },
  grazing: (rng, samplingContext) => {
    const [middle, curvature] = [
      sampleContactPose(rng, samplingContext),
      rng.sampleInteger(-1, 1) / samplingContext.turningRadius,
    ];
    const [start, goal] = [-1, 1].map((way) =>
      integrateArc(middle, way * rng.sampleInteger(1, 3) * samplingContext.cell, curvature),
    );
    return { start, goal };
  },
};
const WEIGHTED_ENDPOINT_SAMPLERS = [
  ...Object.values(ENDPOINT_SAMPLERS),
  ENDPOINT_SAMPLERS.unrelated,
  ENDPOINT_SAMPLERS.unrelated,
  ENDPOINT_SAMPLERS.simpleMoves,
  ENDPOINT_SAMPLERS.simpleMoves,
];

export function sampleEndpoints(rng: Rng, samplingContext: SamplingContext): Endpoints {
  const start = samplePose(rng, samplingContext);
  const generator = rng.pickItem(WEIGHTED_ENDPOINT_SAMPLERS);
  return rng.samplePreferred(
    () => generator(rng, samplingContext, start),
    ({ goal }) => samplingContext.clearance.at(goal) > 0,
  );
}

/** Samples a query in the public format: sometimes without a heading, or with several goals. */
export function sampleQuery(
  rng: Rng,
  samplingContext: SamplingContext,
): { start: PoseInput; goal: PoseInput | PoseInput[] } {
  const { start, goal } = sampleEndpoints(rng, samplingContext);
  const toPoseInput = ({ x, y, theta }: Pose, bare: number): PoseInput =>
    rng.sampleBoolean(bare) ? { x, y } : { x, y, theta };
  const others = rng.sampleBoolean(0.2)
    ? rng.sampleArray(0, 2, () => rng.pickItem([goal, samplePose(rng, samplingContext)]))
    : undefined;
  return {
    start: toPoseInput(start, start.theta === 0 ? 0.5 : 0.02),
    goal: others ? [...others, goal].map((each) => toPoseInput(each, 0.25)) : toPoseInput(goal, 0.25),
  };
}

export function samplePose(rng: Rng, samplingContext: SamplingContext): Pose {
  const generator = rng.pickItem(Object.values(POSES));
  return rng.samplePreferred(
    () => generator(rng, samplingContext),
    (pose) => samplingContext.clearance.at(pose) > 0,
  );
}

function toWorldPose({ origin, cell }: Layout, column: number, row: number, theta: number): Pose {
  return { ...transformPoint(origin, column * cell, row * cell), theta: origin.theta + theta };
}

function perturbPose(rng: Rng, { x, y, theta }: Pose): Pose {
  const sampleEpsilon = (): number => (rng.sampleBoolean(0.5) ? rng.sampleEpsilon() : 0);
  return { x: x + sampleEpsilon(), y: y + sampleEpsilon(), theta: theta + sampleEpsilon() };
}

/** Lines of round lengths and full-lock arcs of round angles, in either gear. */
function sampleReachableEndpoints(
  rng: Rng,
  { turningRadius, cell }: SamplingContext,
  start: Pose,
  moves: number,
): Endpoints {
  const forwardOnly = rng.sampleBoolean(0.4);
  const knownPath = { length: 0, reverses: false };
  let goal = start;
  for (let move = 0; move < moves; move++) {
    const steering = rng.sampleInteger(-1, 1);
    const round = rng.pickItem([0.5, 1, 2, 3]) * rng.pickItem([cell, turningRadius]);
    const length = steering === 0 || rng.sampleBoolean(0.2) ? round : Math.abs(rng.sampleAngle()) * turningRadius;
    const gear = forwardOnly ? 1 : rng.sampleSign();
    goal = integrateArc(goal, gear * length, steering / turningRadius);
    knownPath.length += length;
    knownPath.reverses ||= gear < 0;
  }
  return { start, goal, knownPath };
}

/** The robot touches a wall, a vertex or a circle, or clears it by an epsilon. */
function sampleContactPose(rng: Rng, samplingContext: SamplingContext): Pose {
  const { obstacleSet, corners, radius } = samplingContext.clearance;
  if (obstacleSet.walls.length === 0) return POSES.anywhere(rng, samplingContext);
  const at = WALL_SIZE * rng.sampleInteger(0, obstacleSet.walls.length / WALL_SIZE - 1);
  const [ax, ay, bx, by, thickness] = obstacleSet.walls.subarray(at);
  const ratio = rng.pickItem([0, 0.5, 1, rng.next()]);
  const normalAngle =
    thickness > 0 ? rng.sampleAngle() : Math.atan2(by - ay, bx - ax) + (rng.sampleSign() * Math.PI) / 2;
  const turn = rng.pickItem([Math.PI / 2, -Math.PI / 2, rng.sampleAngle()]);
  const overhang = Math.max(...corners.map(([u, v]) => v * Math.sin(turn) - u * Math.cos(turn)));
  const foot = {
    x: obstacleSet.zero.x + ax + ratio * (bx - ax),
    y: obstacleSet.zero.y + ay + ratio * (by - ay),
    theta: normalAngle,
  };
  return { ...transformPoint(foot, thickness + radius + overhang + rng.sampleEpsilon(), 0), theta: normalAngle + turn };
}
