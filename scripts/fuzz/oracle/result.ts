// Checks the result of a planar query against the documented guarantees.
import type { Failure, Offset, PlanOptions, PlanResult, Pose, PoseInput, Solved } from '../../../src/index.js';
import type { Clearance } from './clearance.js';
import { isAboveLimit, createFault, type Faults } from './fault.js';
import { computeAngleBetween, computeDistanceBetween, computeRoundingError, createSlideMotion } from './kinematics.js';
import { findCollisions, findDrivingFaults, type Driving } from './path.js';

export interface Guarantees extends Driving {
  /** Maximum position and heading offsets when a grid planner snaps an endpoint. */
  readonly snap: Offset;
  /** A pose or a straight line with more clearance than this must be accepted. */
  readonly requiredClearance: number;
  /** Whether `no-path` is proven. */
  readonly provesNoPath: boolean;
  /** Whether `exactEnds` connects every endpoint that has enough clearance. */
  readonly alwaysConnects: boolean;
  /** Whether it also connects endpoints with less clearance, whenever it returns a path. */
  readonly connectsOrFails?: boolean;
  /** Whether `exactEnds` is on unless the query turns it off. */
  readonly exactByDefault?: boolean;
}

export interface OracleQuery {
  readonly start: PoseInput;
  readonly goal: PoseInput | readonly PoseInput[];
  readonly options: PlanOptions;
}

export interface OracleContext {
  /** The robot must be free in each. */
  readonly clearances: readonly Clearance[];
  /** A point in the world without its obstacles. */
  readonly bounds: Clearance;
}

export function* findResultFaults(
  requested: OracleQuery,
  result: PlanResult,
  guarantees: Guarantees,
  oracleContext: OracleContext,
): Faults {
  if (result.status !== 'solved') return yield* findFailureFaults(requested, result, guarantees, oracleContext);
  yield* findDrivingFaults(result.path, guarantees);
  yield* findCollisions(result.path, oracleContext.clearances);
  yield* findEndpointFaults(requested, result, guarantees, oracleContext);
}

/** No query here takes as long as a second. */
export function* findTimeoutFaults({ timeLimit = Infinity }: PlanOptions): Faults {
  if (timeLimit > 1) yield createFault('false-failure', `a timeout under the limit ${timeLimit}`);
}

function* findEndpointFaults(
  requested: OracleQuery,
  result: Solved,
  guarantees: Guarantees,
  oracleContext: OracleContext,
): Faults {
  const {
    goalTolerance = 0,
    headingTolerance = 0,
    startTolerance = 0,
    exactEnds = guarantees.exactByDefault,
  } = requested.options;
  const { path, goalIndex } = result;
  const start = { theta: 0, ...requested.start };
  const goal = [requested.goal].flat()[goalIndex];
  if (goal === undefined) return yield createFault('end', `there is no goal ${goalIndex}`);
  const rounding = computeRoundingError(start);
  const hasClearance = (pose: PoseInput): boolean => hasRequiredClearance(pose, guarantees, oracleContext);
  const getSnapTolerance = (pose: PoseInput, joins: boolean): Offset =>
    joins && exactEnds && (guarantees.connectsOrFails || (guarantees.alwaysConnects && hasClearance(pose)))
      ? { distance: 0, heading: 0 }
      : guarantees.snap;

  function* findFaults(end: string, actual: Offset, stated: Offset, tolerance: Offset, snap: Offset): Faults {
    for (const part of ['distance', 'heading'] as const) {
      if (isAboveLimit(actual[part], Math.max(tolerance[part], snap[part]) + rounding))
        yield createFault('end', `the ${end} is missed by the ${part} ${actual[part]}`);
      if (isAboveLimit(Math.abs(actual[part] - stated[part]), rounding))
        yield createFault('offset', `the ${end} is missed by the ${part} ${actual[part]}, not ${stated[part]}`);
    }
  }
  const atStart = computeOffsetFrom(start, path.start, {}, guarantees);
  const startLimit = { distance: startTolerance > 0 && hasClearance(start) ? 0 : startTolerance, heading: 0 };
  yield* findFaults('start', atStart, result.startOffset, startLimit, getSnapTolerance(start, true));
  const atGoal = computeOffsetFrom(goal, path.end, requested.options, guarantees);
  const goalLimit = { distance: goalTolerance, heading: headingTolerance };
  yield* findFaults('goal', atGoal, result.goalOffset, goalLimit, getSnapTolerance(goal, goalTolerance === 0));

  const isStartAtGoal = [requested.goal].flat().some((each) => {
    const { distance, heading } = computeOffsetFrom(each, start, requested.options, guarantees);
    return distance <= goalTolerance && heading <= headingTolerance;
  });
  if (isStartAtGoal && path.segments.length > 0 && hasClearance(start))
    yield createFault('end', 'it moves, though the start is a goal');
}

function computeOffsetFrom(
  expected: PoseInput,
  pose: Pose,
  options: PlanOptions,
  { plansHeadings }: Guarantees,
): Offset {
  const { goalHeading, headingTolerance = 0 } = options;
  const isAny = !plansHeadings || goalHeading === 'any' || headingTolerance >= Math.PI;
  const turn = isAny || expected.theta === undefined ? 0 : computeAngleBetween(expected.theta, pose.theta);
  const heading = goalHeading === 'either' ? Math.min(turn, Math.PI - turn) : turn;
  return { distance: computeDistanceBetween(expected, pose), heading };
}

function hasRequiredClearance(
  pose: PoseInput,
  { requiredClearance }: Guarantees,
  { clearances }: OracleContext,
): boolean {
  return clearances.every((clearance) => clearance.at({ theta: 0, ...pose }) > requiredClearance);
}

function* findFailureFaults(
  requested: OracleQuery,
  result: Failure,
  guarantees: Guarantees,
  oracleContext: OracleContext,
): Faults {
  const start = { theta: 0, ...requested.start };
  const goals = [requested.goal].flat();
  const hasClearance = (pose: PoseInput): boolean => hasRequiredClearance(pose, guarantees, oracleContext);
  const isInside = ({ x, y }: PoseInput): boolean =>
    oracleContext.bounds.at({ x, y, theta: 0 }) > computeRoundingError(start);
  const isInView = ({ x, y }: PoseInput): boolean =>
    oracleContext.clearances.every(
      (each) =>
        each.findContact(start, createSlideMotion(x - start.x, y - start.y, 0), guarantees.requiredClearance) ===
        undefined,
    );
  switch (result.status) {
    case 'start-blocked':
      if (hasClearance(start)) yield createFault('false-failure', 'the start is free');
      return;
    case 'goal-blocked':
      if (goals.some(hasClearance)) yield createFault('false-failure', 'a goal is free');
      return;
    case 'out-of-bounds':
      if (isInside(start) && (goals.every(isInside) || goals.some(hasClearance)))
        yield createFault('false-failure', 'the endpoints are in bounds');
      return;
    case 'timeout':
      return yield* findTimeoutFaults(requested.options);
    case 'no-path':
      if (result.proven && !guarantees.provesNoPath)
        yield createFault('false-failure', 'a sampled roadmap claims a proof');
      if (!guarantees.plansHeadings && hasClearance(start) && goals.some(isInView))
        yield createFault('false-failure', 'a goal is in line of sight');
      return;
    default:
      yield createFault('false-failure', `unknown result ${JSON.stringify(result satisfies never)}`);
  }
}
