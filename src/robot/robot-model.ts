// The robot as planners see it: shape, kinematics and limits. Every way to describe a robot resolves to this.
import { computeNorm } from '../geometry/pose.js';
import type { PlanarWorld } from '../world/world.js';
import { DRIVES, type Kinematics } from './drives.js';
import type { MotionLimits } from './motion-limits.js';
import { computeCircumscribedRadius, computeHalfWidth, selectRobot, type Robot } from './robot.js';
import { getVehicleRobot, pickMotionLimits, type Vehicle } from './vehicle.js';

export interface RobotModel {
  readonly shape: Robot;
  readonly kinematics: Kinematics;
  /** Whether heading is part of the state. If not, a footprint counts as the disc that it sweeps. */
  readonly hasHeadings: boolean;
  /** The hard limit on a path's radius of curvature, or 0 for none. */
  readonly minTurningRadius: number;
  /** The turning radius allowed for leaving an endpoint inside the margin. See `computeMarginRelaxationRange`. */
  readonly marginExitRadius: number;
  /** Whether a curvature change takes time at rest too. */
  readonly hasSteeredWheels: boolean;
  /** Absent for a purely geometric robot, whose state has no speed or curvature. */
  readonly limits?: Partial<MotionLimits>;
  /** The source of the model, for `planner.options` and the public functions that take one. Planners do not test it. */
  readonly vehicle?: Vehicle;
}

/**
 * Creates the model of a `vehicle` option.
 * @param robot Overrides the vehicle's shape.
 * @param kinematics Overrides the kinematics of the vehicle's drive.
 */
export function createVehicleModel(
  world: PlanarWorld,
  vehicle: Vehicle,
  robot = getVehicleRobot(vehicle),
  kinematics?: Kinematics,
): RobotModel {
  const shape = selectRobot(robot, world);
  const { turnsInPlace, slides, hasSteeredWheels } = DRIVES[vehicle.drive];
  // The default for a robot that turns in place is a pivot about its side.
  const { turningRadius = computeNominalRadius(world, computeHalfWidth(shape)), reverse = false } = vehicle;
  kinematics ??= { turningRadius, reverses: reverse, turnsInPlace, slides };
  return {
    shape,
    kinematics,
    hasHeadings: true,
    minTurningRadius: kinematics.turnsInPlace ? 0 : kinematics.turningRadius,
    marginExitRadius: kinematics.turningRadius,
    hasSteeredWheels,
    limits: pickMotionLimits(vehicle),
    vehicle: JSON.parse(JSON.stringify(vehicle)) as Vehicle,
  };
}

/** Creates the model of a Dubins or Reeds–Shepp car. It steers instantaneously. */
export function createCarModel(shape: Robot, turningRadius: number, reverses: boolean): RobotModel {
  return {
    shape,
    kinematics: { turningRadius, reverses, turnsInPlace: false, slides: false },
    hasHeadings: true,
    minTurningRadius: turningRadius,
    marginExitRadius: turningRadius,
    hasSteeredWheels: false,
  };
}

/** Creates the model of a point, disc or footprint that moves freely: on a grid, in `r2` or in `se2`. */
export function createHolonomicModel(world: PlanarWorld, shape: Robot, hasHeadings: boolean): RobotModel {
  const radius = computeCircumscribedRadius(shape);
  return {
    shape,
    kinematics: {
      turningRadius: computeNominalRadius(world, radius),
      reverses: true,
      turnsInPlace: true,
      slides: true,
    },
    hasHeadings,
    minTurningRadius: 0,
    marginExitRadius: radius,
    hasSteeredWheels: false,
  };
}

/** A point robot's nominal radius is the world's diagonal divided by this. */
const POINT_RADII_PER_DIAGONAL = 200;

/** Returns `radius` or, if that is 0, a length scale for a point robot in `world`. */
export function computeNominalRadius({ bounds }: PlanarWorld, radius: number): number {
  return radius || computeNorm(bounds.maxX - bounds.minX, bounds.maxY - bounds.minY) / POINT_RADII_PER_DIAGONAL;
}

/**
 * Returns the radius within which the margin is relaxed around an endpoint near an obstacle, so the robot can leave it.
 */
export function computeMarginRelaxationRange(shape: Robot, turningRadius: number, margin: number): number {
  return 2 * (computeCircumscribedRadius(shape) + turningRadius) + 4 * margin;
}

/** Returns the distance traveled at full speed while curvature changes by 1. It is 0 for instantaneous steering. */
export function computeSteeringLength({ shape, kinematics, limits = {} }: RobotModel): number {
  const { maxSteeringRate = Infinity, maxAngularAcceleration = Infinity, wheelbase = 0 } = limits;
  // Without `maxSpeed`, assume one turning radius or circumscribed radius per second, whichever is greater.
  const speed = limits.maxSpeed ?? Math.max(kinematics.turningRadius, computeCircumscribedRadius(shape));
  return Math.max((speed * wheelbase) / maxSteeringRate, speed ** 2 / maxAngularAcceleration);
}
