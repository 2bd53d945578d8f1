// The robot model and objective of a lattice, and their stored form.
import { getPeakCurvature } from '../../geometry/segment.js';
import { isDrivable } from '../../trajectory/stops.js';
import type { Kinematics } from '../../robot/drives.js';
import { computeCircumscribedRadius, type Robot } from '../../robot/robot.js';
import type { CostOptions } from '../../robot/vehicle.js';
import { computeNominalRadius, type RobotModel } from '../../robot/robot-model.js';
import { createObjective } from '../../robot/objective.js';
import {
  restoreVehicle,
  toDrivingOptions,
  type DrivingOptions,
  type RobotSettings,
} from '../../robot/driving-options.js';
import type { PlanarWorld } from '../../world/world.js';
import type { ControlSet } from './control-sets/control-set.js';

/** The `driving` member of a stored lattice's settings. `mobility` is the kinematics at the time of the build. */
export interface StoredDriving extends DrivingOptions {
  readonly robot: Robot;
  readonly mobility: Kinematics;
}

/** Without a vehicle, the search's cost is final, and only the margin needs the post-processor. */
export const CONTROL_SET_OBJECTIVE_FORM = { inflationProfile: 'linear', isPostProcessed: false } as const;

export function toStoredDriving(settings: RobotSettings, mobility = settings.model.kinematics): StoredDriving {
  return { ...toDrivingOptions(settings), reverseCost: settings.objective.reverseCost, mobility };
}

/** Converts the settings that a lattice planner stores. */
export function readLatticeRobotSettings(
  world: PlanarWorld,
  {
    options,
    layout,
    driving,
  }: {
    readonly options: CostOptions & { readonly robot: Robot };
    readonly layout: { readonly controlSet: ControlSet };
    readonly driving?: StoredDriving;
  },
): RobotSettings {
  if (driving?.vehicle) return restoreVehicle(world, driving.vehicle, driving, driving.mobility);
  return {
    model: createControlSetModel(world, options.robot, layout.controlSet, driving?.mobility),
    objective: createObjective(options, CONTROL_SET_OBJECTIVE_FORM),
  };
}

/**
 * Creates the model of a robot that is described only by `shape` and the motions of a control set.
 * @param fullSetKinematics Those of the set before its redundant primitives were removed.
 */
export function createControlSetModel(
  world: PlanarWorld,
  shape: Robot,
  controlSet: ControlSet,
  fullSetKinematics?: Kinematics,
): RobotModel {
  const segments = controlSet.primitives.flatMap((primitive) => primitive.segments);
  const moving = segments.filter(({ length }) => length > 0);
  const maxCurvature = moving.reduce((max, segment) => Math.max(max, getPeakCurvature(segment)), 0);
  const radius = computeCircumscribedRadius(shape);
  const kinematics = {
    turningRadius:
      controlSet.turningRadius || (maxCurvature > 0 ? 1 / maxCurvature : computeNominalRadius(world, radius)),
    reverses: moving.some(({ direction }) => direction < 0),
    turnsInPlace: moving.length < segments.length,
    slides: !moving.every(isDrivable),
  };
  const { turningRadius, turnsInPlace, slides } = fullSetKinematics ?? kinematics;
  return {
    shape,
    kinematics,
    hasHeadings: true,
    minTurningRadius: kinematics.turningRadius,
    // `checkPath` requires a robot that turns in place or slides to regain the margin within its circumscribed radius.
    marginExitRadius: turnsInPlace || slides ? radius : turningRadius,
    hasSteeredWheels: false,
  };
}
