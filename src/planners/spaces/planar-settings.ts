// Validates and resolves the options of a planner in a planar world.
import { RoadspanError } from '../../core/errors.js';
import type { DrivingOptions } from '../../robot/driving-options.js';
import { createCarModel, createHolonomicModel, type RobotModel } from '../../robot/robot-model.js';
import type { PlanarWorld } from '../../world/world.js';
import type { NamedSpace, PlanarSpaceName } from '../../state-space/named-spaces.js';
import { selectRobot, type Robot } from '../../robot/robot.js';
import type { AnySpaceOptions } from './options.js';

/** Defines a planar space, together with the world. Costs are present only if a vehicle or a cost option was set. */
export interface PlanarSettings extends NamedSpace, DrivingOptions {
  readonly robot: Robot;
}

export function rejectMeshOptions(options: AnySpaceOptions): void {
  if (options.space === 'se3' || options.checkStep !== undefined) {
    const option = options.space === 'se3' ? '`space` se3' : '`checkStep`';
    throwInvalidArgument(`${option} is for a world of meshes, such as an OMPL.app .cfg problem`);
  }
}

export function resolveNamedSpace(options: AnySpaceOptions): NamedSpace {
  const requestedSpace = options.space as PlanarSpaceName | undefined;
  if (requestedSpace === undefined && (options.turningRadius ?? options.rotationWeight) !== undefined) {
    const [option, spaces] = options.turningRadius
      ? ['turningRadius', 'dubins or reeds-shepp']
      : ['rotationWeight', 'se2'];
    throwInvalidArgument(`\`${option}\` has no effect in the plane; set \`space\` to ${spaces}`);
  }
  const space = requestedSpace ?? 'r2';
  const { turningRadius = 1, rotationWeight = 0.5 } = options;
  if (space === 'r2') return { space };
  return space === 'se2' ? { space, rotationWeight } : { space, turningRadius };
}

/** Creates the model of a robot that is described only by `robot` and the space that it moves in. */
export function createSpaceModel(world: PlanarWorld, { space, turningRadius }: NamedSpace, robot?: Robot): RobotModel {
  const shape = selectRobot(robot, world);
  return turningRadius === undefined
    ? createHolonomicModel(world, shape, space !== 'r2')
    : createCarModel(shape, turningRadius, space === 'reeds-shepp');
}

export function throwInvalidArgument(message: string): never {
  throw new RoadspanError('invalid-argument', message);
}
