// A vehicle from Nav2's parameters: the largest, slowest and least agile robot of all their interpretations.
import { describeNumber, emitWarning, type ReadOptions } from '../../core/errors.js';
import { computeVertexBounds } from '../../geometry/pose.js';
import type { Robot } from '../../robot/robot.js';
import { pickMotionLimits, type Vehicle } from '../../robot/vehicle.js';
import { createFileError } from '../text/text.js';
import { computeEnclosingShape, computeInscribedRadius } from './enclosing-shape.js';
import { findMax, findMin, intersectConstraints, type Constraints, type WarningReporter } from './nav2-constraints.js';
import { readMotion } from './nav2-motion.js';
import type { Nav2Stack } from './nav2-nodes.js';
import type { LatticeFileReader } from './nav2-planners.js';
import { readInflationRadius, readShape, removeRoundingError } from './nav2-shape.js';
import { SMOOTHER_DEFAULTS } from './nav2-smoother.js';

export interface Nav2VehicleOptions extends ReadOptions {
  /** The keys of the JSON files in the same list. Nothing is assumed about these. */
  readonly jsonKeys: Partial<Vehicle>;
  readonly readLatticeFile?: LatticeFileReader;
}

/** A wheelbase of 0.8 body lengths with a steering angle of 22° gives this turning radius, in body lengths. */
const ASSUMED_RADIUS_PER_LENGTH = 2;
const MIN_ASSUMED_TURNING_RADIUS = 1;
/** Below this ratio of sideways to forward speed, giving up sideways motion costs less than the lower speed limit. */
const MIN_SIDEWAYS_SPEED_RATIO = 0.5;

export function readNav2Vehicle(stacks: readonly Nav2Stack[], options: Nav2VehicleOptions): Partial<Vehicle> {
  const { jsonKeys } = options;
  const reportWarning = createReporter(options);
  const interpretations = stacks.map((stack) => ({
    shapes: [stack.nodes.global_costmap, stack.nodes.local_costmap].flatMap((costmap) => readShape(costmap) ?? []),
    motion: readMotion(stack, reportWarning, options.readLatticeFile),
  }));
  if (new Set(interpretations.map((interpretation) => JSON.stringify(interpretation))).size > 1) {
    const namespaces = [...new Set(stacks.map(({ namespace }) => namespace))];
    const cause =
      namespaces.length > 1
        ? `the namespaces ${namespaces.join(', ').slice(0, 100)} configure different robots`
        : "a wildcard and a node's own parameters conflict, and the launch file determines which applies";
    reportWarning(`${cause}; using the largest shape and the lowest limits`);
  }

  const allShapes = interpretations.flatMap((interpretation) => interpretation.shapes);
  const shapes = [...new Map(allShapes.map((shape) => [JSON.stringify(shape), shape])).values()];
  if (shapes.length === 0 && (jsonKeys.footprint ?? jsonKeys.radius) === undefined) {
    const message = 'no costmap has a "footprint" or a "robot_radius"; add one, or also list the file that has it';
    throw createFileError(message, { file: options.file });
  }
  const shape = shapes.length === 0 ? undefined : computeEnclosingShape(shapes);
  const motion = resolveSidewaysMotion(
    intersectConstraints(interpretations.map(({ motion }) => motion)),
    reportWarning,
  );
  const reverse = motion.reverse ?? jsonKeys.reverse ?? false;
  return {
    ...resolveSteering(motion, shape, jsonKeys, reportWarning),
    ...shape,
    ...(shape && resolveInflation(stacks, shape)),
    reverse,
    ...(reverse && motion.reverseCost !== undefined && { reverseCost: motion.reverseCost }),
    ...resolveLimits({ ...motion, reverse }, jsonKeys, reportWarning),
  };
}

/** Reports each message once, although several interpretations may produce it. */
function createReporter(options: ReadOptions): WarningReporter {
  const messages = new Set<string>();
  return (message, entry) => {
    if (messages.has(message)) return;
    messages.add(message);
    const source = entry?.source;
    emitWarning({ ...options, file: source?.file ?? options.file }, message, source?.line);
  };
}

/** An omni vehicle has the same limits in every direction, so they must be the lowest of any direction. */
function resolveSidewaysMotion(motion: Constraints, reportWarning: WarningReporter): Constraints {
  if (motion.drive !== 'omni') return motion;
  const { maxSpeed, maxSidewaysSpeed, maxSidewaysAcceleration } = motion;
  const speed = findMin([maxSpeed, maxSidewaysSpeed]);
  if (speed === 0 || maxSidewaysAcceleration === 0 || (speed ?? 0) < MIN_SIDEWAYS_SPEED_RATIO * (maxSpeed ?? 0)) {
    const limit =
      speed !== 0 && maxSidewaysAcceleration === 0 ? 'acceleration is limited to 0' : `speed is limited to ${speed}`;
    reportWarning(`the motion model is omnidirectional, but the sideways ${limit}; using the drive differential`);
    return { ...motion, drive: 'differential' };
  }
  return {
    ...motion,
    maxSpeed: speed,
    maxReverseSpeed: findMin([motion.maxReverseSpeed, speed]),
    maxAcceleration: findMin([motion.maxAcceleration, maxSidewaysAcceleration]),
    maxBraking: findMin([motion.maxBraking, maxSidewaysAcceleration]),
  };
}

function resolveSteering(
  { drive, turningRadius, isTurningRadiusUnknown }: Constraints,
  shape: Robot | undefined,
  jsonKeys: Partial<Vehicle>,
  reportWarning: WarningReporter,
): Partial<Vehicle> {
  if (drive === undefined) {
    if (jsonKeys.drive !== undefined) return {};
    reportWarning('neither the planner nor the controller determines the drive; assuming differential');
    return { drive: 'differential' };
  }
  if (drive !== 'car') return { drive };
  if (turningRadius !== undefined && !isTurningRadiusUnknown) return { drive, turningRadius };
  if (jsonKeys.turningRadius !== undefined) return { drive };
  const estimate = ASSUMED_RADIUS_PER_LENGTH * (shape ? computeLength(shape) : 0);
  const radius = Number(describeNumber(Math.max(estimate, turningRadius ?? 0, MIN_ASSUMED_TURNING_RADIUS), 3));
  if ((jsonKeys.drive ?? 'car') === 'car') {
    reportWarning(
      `the robot does not rotate in place, and its turning radius is unknown; assuming a car with a radius of ${radius}. ` +
        'To correct that, also list a JSON file with "turningRadius" or "drive"',
    );
  }
  return { drive, turningRadius: radius };
}

function computeLength(shape: Robot): number {
  if ('radius' in shape) return 2 * shape.radius;
  const { minX, maxX } = computeVertexBounds(shape.footprint);
  return maxX - minX;
}

/** Nav2 measures its radius from the robot's origin, and `inflation` is measured from the robot's edge. */
function resolveInflation(stacks: readonly Nav2Stack[], shape: Robot): Pick<Vehicle, 'inflation'> {
  const radii = stacks.map(({ nodes, namedNodes }) =>
    readInflationRadius(namedNodes.has('global_costmap') ? nodes.global_costmap : nodes.local_costmap),
  );
  const inflation = removeRoundingError((findMax(radii) ?? 0) - computeInscribedRadius(shape));
  // Without the key, the vehicle's default inflation keeps paths away from walls.
  return inflation > 0 ? { inflation } : {};
}

function resolveLimits(
  motion: Constraints,
  jsonKeys: Partial<Vehicle>,
  reportWarning: WarningReporter,
): Partial<Vehicle> {
  const limits = pickMotionLimits({ ...motion, maxReverseSpeed: motion.reverse ? motion.maxReverseSpeed : undefined });
  if ((limits.maxSpeed ?? jsonKeys.maxSpeed) === undefined) {
    reportWarning('neither the controller nor the velocity smoother limits the speed, so paths are not timed');
    return limits;
  }
  if ((limits.maxAcceleration ?? jsonKeys.maxAcceleration) !== undefined) return limits;
  const [maxAcceleration] = SMOOTHER_DEFAULTS.max_accel;
  reportWarning(`no acceleration limit is set; assuming the velocity smoother's default of ${maxAcceleration}`);
  return { ...limits, maxAcceleration };
}
