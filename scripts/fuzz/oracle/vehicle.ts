// Checks the guarantees that a vehicle and a margin add.
import type { PlanResult, Pose, PoseInput, Robot } from '../../../src/index.js';
import type { OracleQuery } from './result.js';
import type { Clearance } from './clearance.js';
import { isAboveLimit, createFault, type Faults } from './fault.js';
import { computeDistanceBetween, createMotion, computeRoundingError, type Motion } from './kinematics.js';
import type { StatedPath } from './path.js';

export interface Margin {
  readonly distance: number;
  /** The lower bound on a result's reduced `margin`. Default: `distance`, which forbids a reduction. */
  readonly minMargin?: number;
  /** Within this distance of an endpoint whose clearance is below `distance`, only that endpoint's clearance is required. */
  readonly range: number;
}

/** Subsegment count for a segment inside the margin; each is checked against its own required clearance. */
const SUBSEGMENT_COUNT = 32;
/** Number of headings at which clearance is measured for a goal with no heading. */
const HEADINGS = 16;

/** The documented default: 0.1, clamped to between 5% and 15% of the robot's width. */
export function computeDefaultMargin(robot: Robot): number {
  const getExtent = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const width =
    'radius' in robot
      ? 2 * robot.radius
      : Math.min(...[0, 1].map((axis) => getExtent(robot.footprint.map((vertex) => vertex[axis]))));
  return Math.min(Math.max(0.1, 0.05 * width), 0.15 * width);
}

/** A path keeps the result's reduced `margin` if it has one, and otherwise the planner's. */
export function* findMarginFaults(
  requested: OracleQuery,
  result: { readonly path: StatedPath; readonly margin?: number },
  margin: Margin,
  clearances: readonly Clearance[],
): Faults {
  const { distance, minMargin = distance } = margin;
  const reduced = result.margin;
  if (reduced !== undefined && !(reduced >= minMargin && reduced < distance))
    yield createFault('margin', `the reduced margin ${reduced} is outside [${minMargin}, ${distance})`);
  yield* findClearanceFaults(requested, result.path, { ...margin, distance: reduced ?? distance }, clearances);
}

function* findClearanceFaults(
  requested: OracleQuery,
  path: StatedPath,
  margin: Margin,
  clearances: readonly Clearance[],
): Faults {
  const isWithinClearance = (distance: number, from: Pose, motion: Motion): boolean =>
    clearances.some((clearance) => clearance.findContact(from, motion, distance) !== undefined);
  const tolerance = 1e-6 * margin.distance + 4 * computeRoundingError(path.start);
  const endpoints = getEndpointPoses(requested)
    .map((pose) => ({ pose, distance: Math.min(...clearances.map((clearance) => clearance.at(pose))) }))
    .filter(({ distance }) => distance > 0 && distance < margin.distance + tolerance);
  for (const [index, segment] of path.segments.entries()) {
    const motion = createMotion(segment);
    if (!isWithinClearance(margin.distance - tolerance, segment.from, motion)) continue;
    for (let count = 0; count < SUBSEGMENT_COUNT; count++) {
      const subsegment = sliceMotion(motion, count / SUBSEGMENT_COUNT, 1 / SUBSEGMENT_COUNT);
      const middle = subsegment.at(segment.from, 0.5);
      const near = endpoints.filter(
        ({ pose }) => computeDistanceBetween(pose, middle) <= margin.range + subsegment.length / 2,
      );
      const minimum = Math.min(margin.distance, ...near.map(({ distance }) => distance));
      if (minimum > tolerance && isWithinClearance(minimum - tolerance, segment.from, subsegment))
        return yield createFault(
          'margin',
          `nearer than ${minimum}, ${count / SUBSEGMENT_COUNT} of the way along segment ${index}`,
        );
    }
  }
}

function getEndpointPoses({ start, goal, options }: OracleQuery): Pose[] {
  const { goalHeading, headingTolerance = 0 } = options;
  const getHeadings = ({ theta }: PoseInput): number[] => {
    if (theta === undefined || goalHeading === 'any' || headingTolerance >= Math.PI)
      return Array.from({ length: HEADINGS }, (_, step) => (2 * Math.PI * step) / HEADINGS);
    return goalHeading === 'either' ? [theta, theta + Math.PI] : [theta];
  };
  const goals = [goal].flat().flatMap((each) => getHeadings(each).map((theta) => ({ ...each, theta })));
  return [{ theta: 0, ...start }, ...goals];
}

/** Returns the part of `motion` from time `first`. It is still evaluated from the full motion's start pose. */
function sliceMotion(motion: Motion, first: number, span: number): Motion {
  return {
    at: (from, time) => motion.at(from, first + time * span),
    length: motion.length * span,
    turnRate: motion.turnRate * span,
    turnAcceleration: motion.turnAcceleration * span ** 2,
    acceleration: motion.acceleration * span ** 2,
  };
}

/**
 * For a forward-only robot. A slide's gear does not affect its motion, so its direction is compared with its heading.
 */
export function* findBackwardSlides({ segments }: StatedPath): Faults {
  for (const [index, { kind, from, to, rotation, length }] of segments.entries()) {
    if (kind !== 'slide') continue;
    const headings = [0, 0.5, 1].map((time) => from.theta + time * rotation);
    const ahead = headings.map((theta) => (to.x - from.x) * Math.cos(theta) + (to.y - from.y) * Math.sin(theta));
    if (isAboveLimit(-Math.min(...ahead), computeRoundingError(from) * (1 + length)))
      yield createFault('gear', `segment ${index} slides backward`);
  }
}

/** `unprocessed` is the result of the same query with `smooth: false`. */
export function* findPostProcessingFaults(postProcessed: PlanResult, unprocessed: PlanResult): Faults {
  if (postProcessed.status !== unprocessed.status)
    yield createFault('post-processing', `without it the status is ${unprocessed.status}`);
  if (postProcessed.status !== 'solved' || unprocessed.status !== 'solved') return;
  const { cost, length } = postProcessed.path;
  if (isAboveLimit(cost, unprocessed.path.cost * (1 + 1e-9)))
    yield createFault('post-processing', `it raises ${unprocessed.path.cost} to ${cost}`);
  if (isAboveLimit(length, cost * (1 + 1e-9)))
    yield createFault('post-processing', `the cost ${cost} is below the length ${length}`);
}
