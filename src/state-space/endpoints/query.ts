// Validates a planar query and normalizes it for all planners.
import { computeNorm, toPose, wrapAngle, type Point, type Pose, type PoseInput } from '../../geometry/pose.js';
import { RoadspanError } from '../../core/errors.js';
import { validateOptions, validatePose, validatePosition, type Validator } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import type { Offset, Solved } from '../../core/result.js';

export interface Goal extends Point {
  /** Undefined if any heading is accepted. */
  readonly theta: number | undefined;
  /** The heading in the input, even if any is accepted. In a confined space it may be the only free one. */
  readonly requestedTheta?: number;
  /** The index in the input list of goals. */
  readonly index: number;
}

/** The robot's motion at the start. Only a planner with a vehicle uses it. */
export interface StartMotion {
  /** Negative in reverse. */
  readonly speed: number;
  readonly curvature: number;
}

const AT_REST: StartMotion = { speed: 0, curvature: 0 };

export interface PlanarQuery {
  readonly start: Pose;
  readonly motion: StartMotion;
  /** Alternative goals. A goal that also accepts the opposite heading appears twice. */
  readonly goals: readonly Goal[];
  readonly goalTolerance: number;
  readonly headingTolerance: number;
  readonly startTolerance: number;
  /** False for a planner that ignores headings. */
  readonly hasHeadings: boolean;
}

/** Rounding allowance for comparing a pose with a tolerance. */
const EPSILON = 1e-12;

export function parseQuery(
  start: PoseInput,
  goal: PoseInput | readonly PoseInput[],
  options: PlanOptions,
  hasHeadings: boolean,
): PlanarQuery {
  validateOptions('plan', options, planOptionSchema);
  const validateEndpoint: Validator = hasHeadings ? validatePose : validatePosition;
  validateEndpoint(start, 'start');
  const { goalTolerance = 0, headingTolerance = 0, startTolerance = 0, goalHeading } = options;
  const anyHeading = !hasHeadings || goalHeading === 'any' || headingTolerance >= Math.PI;
  const inputGoals = toGoalList(goal);
  const goals: Goal[] = [];
  for (let index = 0; index < inputGoals.length; index++) {
    validateEndpoint(inputGoals[index], inputGoals === goal ? `goal[${index}]` : 'goal');
    const { x, y } = inputGoals[index];
    const theta = anyHeading ? undefined : inputGoals[index].theta;
    goals.push({ x, y, theta, requestedTheta: inputGoals[index].theta, index });
    if (goalHeading === 'either' && theta !== undefined) goals.push({ x, y, theta: wrapAngle(theta + Math.PI), index });
  }
  return {
    start: toPose(start),
    motion: getStartMotion(start),
    goals,
    goalTolerance,
    headingTolerance,
    startTolerance,
    hasHeadings,
  };
}

/** A trajectory point is a valid start, so `v` is an alias of `speed`. */
function getStartMotion(start: PoseInput): StartMotion {
  const { v, speed = v, curvature } = start as { v?: number } & Partial<StartMotion>;
  return speed === undefined && curvature === undefined ? AT_REST : { speed: speed ?? 0, curvature: curvature ?? 0 };
}

/** Normalizes `goal` to a list. An array of numbers is one goal: a state of a custom space. */
export function toGoalList<State>(goal: State | readonly State[]): readonly State[] {
  if (!Array.isArray(goal) || typeof goal[0] === 'number') return [goal as State];
  if (goal.length === 0) throw new RoadspanError('invalid-argument', '`goal` must not be an empty list');
  return goal as readonly State[];
}

/** Whether a pose is within the query's tolerances of a goal. */
export function satisfiesGoal(query: PlanarQuery, goal: Goal, pose: Pose): boolean {
  if (computeNorm(pose.x - goal.x, pose.y - goal.y) > query.goalTolerance + EPSILON) return false;
  return goal.theta === undefined || Math.abs(wrapAngle(pose.theta - goal.theta)) <= query.headingTolerance + EPSILON;
}

/** Returns the first goal that `pose` satisfies. */
export function findSatisfiedGoal(query: PlanarQuery, pose: Pose): Goal | undefined {
  for (const goal of query.goals) if (satisfiesGoal(query, goal, pose)) return goal;
  return undefined;
}

/** Returns the goal nearest to `pose`, with ties broken by heading error. A cell center may satisfy several goals. */
export function findNearestGoal(goals: readonly Goal[], pose: Pose): Goal {
  const offsets = goals.map((goal) => ({ goal, ...computeOffset(pose, goal, true) }));
  return offsets.sort((a, b) => a.distance - b.distance || a.heading - b.heading)[0]?.goal;
}

/** Creates a solved result. The end poses `first` and `last` are passed so that a lazy `path` stays unexpanded. */
export function createSolvedResult(
  query: PlanarQuery,
  path: Path,
  first: PoseInput,
  last: PoseInput,
  goal: Goal,
  expanded: number,
): Solved {
  const startOffset = computeOffset(first, query.start, query.hasHeadings);
  const goalOffset = computeOffset(last, goal, query.hasHeadings);
  return { status: 'solved', path, goalIndex: goal.index, startOffset, goalOffset, expanded };
}

function computeOffset(reached: PoseInput, requested: PoseInput, hasHeadings: boolean): Offset {
  const turn = hasHeadings && requested.theta !== undefined ? wrapAngle((reached.theta ?? 0) - requested.theta) : 0;
  return { distance: computeNorm(reached.x - requested.x, reached.y - requested.y), heading: Math.abs(turn) };
}
