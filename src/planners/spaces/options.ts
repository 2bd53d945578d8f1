// The options that choose a sampling planner's space.
import { validateTurningRadius } from '../../core/curves.js';
import { createRangeValidator, createEnumValidator, validatePositive, type Schema } from '../../core/options.js';
import { drivingSchema, type DrivingOptions } from '../../robot/driving-options.js';
import { PLANAR_SPACE_NAMES, type PlanarSpaceName } from '../../state-space/named-spaces.js';
import { validateRobot, type Robot } from '../../robot/robot.js';

export type SpaceName = PlanarSpaceName | 'se3';

export interface SpaceOptions extends DrivingOptions {
  /** Default: the vehicle's, or else `r2`. */
  readonly space?: PlanarSpaceName;
  /** In world units, for `dubins` and `reeds-shepp`. Default 1. */
  readonly turningRadius?: number;
  /** World units that one radian of turning counts for, in `se2` and `se3`. Default 0.5. */
  readonly rotationWeight?: number;
  /** Default: the world's robot, or else a point. */
  readonly robot?: Robot;
}

/** The space options for any kind of world. A mesh world has its own robot, and rejects `robot`. */
export interface AnySpaceOptions<Space extends SpaceName = SpaceName> extends Omit<SpaceOptions, 'space'> {
  /** Among meshes, the default is `se3`, or in a planar problem `se2` or the space that it names. */
  readonly space?: Space;
  /**
   * Among meshes: the maximum displacement of any robot point between collision checks near an obstacle, in world
   * units. Default: about 1/10,000 of the robot's circumscribed radius.
   */
  readonly checkStep?: number;
}

export const spaceOptionSchema: Schema<AnySpaceOptions> = {
  ...drivingSchema,
  space: createEnumValidator([...PLANAR_SPACE_NAMES, 'se3']),
  checkStep: validatePositive,
  turningRadius: validateTurningRadius,
  rotationWeight: createRangeValidator(1e-9, 1e9),
  robot: validateRobot,
};
