// Reads the lattice files of Nav2's Smac planner.
import { createRangeValidator, validateFinite, createIntegerValidator, validatePositive } from '../../core/options.js';
import { wrapAngle, type Pose } from '../../geometry/pose.js';
import type { ControlSet, Primitive } from '../../planners/lattice/control-sets/control-set.js';
import { readHeadings, validateResolution } from '../../planners/lattice/control-sets/validation.js';
import { createPrimitiveFromPoses } from '../../planners/lattice/control-sets/from-poses.js';
import { snapHeading } from '../../planners/lattice/control-sets/headings.js';
import {
  groupByStartHeading,
  CONTROL_SET_LIMITS as LIMITS,
  flipPrimitiveHeading,
  getGear,
  getMoveKey,
  type Discretization,
} from '../../planners/lattice/control-sets/primitive.js';
import type { Entry } from '../../world/entry.js';

const validateHeadingIndex = createIntegerValidator(0, LIMITS.headings - 1);

/** With a `reverseCost`, the robot may also drive each primitive backward, at that multiplier. */
export function readNav2Lattice(root: Entry, reverseCost?: number): ControlSet {
  const metadata = root.get('lattice_metadata');
  const resolution = metadata.get('grid_resolution').validate(validateResolution);
  const turningRadius = metadata.get('turning_radius').readOptional((radius) => radius.validate(validatePositive));
  const angles = metadata.get('heading_angles');
  const headings = readHeadings(angles).map(snapHeading);
  checkCount(metadata.get('num_of_headings'), headings.length, 'heading angles');
  const list = root.get('primitives');
  const count = list.readListLength(`a list of 1 to ${LIMITS.primitives} primitives`, 1, LIMITS.primitives);
  checkCount(metadata.get('number_of_trajectories'), count, 'primitives');

  const usedHeadingCount = list
    .mapItems('a list', (item) => Math.max(...readHeadingIndices(item)) + 1)
    .reduce((max, next) => Math.max(max, next));
  if (usedHeadingCount > headings.length) {
    angles.throwInvalid(
      `lists ${headings.length} headings, but the primitives use ${usedHeadingCount} (indices 0 to ${usedHeadingCount - 1}); ` +
        'add the missing angles and correct "num_of_headings", or generate the file again',
    );
  }
  const lattice = { resolution, headings };
  const forward = list.mapItems('a list', (item) => readPrimitive(item, lattice));
  const backward = reverseCost === undefined ? [] : createReversePrimitives(forward, lattice, reverseCost, angles);
  const primitives = groupByStartHeading({ headings, primitives: [...forward, ...backward] }).flat();
  return { ...lattice, primitives, ...(turningRadius === undefined ? {} : { turningRadius }) };
}

function checkCount(declared: Entry, actualCount: number, label: string): void {
  if (declared.value === undefined || declared.validate(validateFinite) === actualCount) return;
  declared.throwInvalid(`is ${declared.value}, but the file lists ${actualCount} ${label}`);
}

function readHeadingIndices(entry: Entry): number[] {
  return ['start_angle_index', 'end_angle_index'].map((key) => entry.get(key).validate(validateHeadingIndex));
}

// The declared lengths are ignored: they are rounded, and wrong for some lateral motions.
function readPrimitive(entry: Entry, lattice: Discretization): Primitive {
  const [startHeading, endHeading] = readHeadingIndices(entry);
  const validateOffset = createRangeValidator(-LIMITS.reach * lattice.resolution, LIMITS.reach * lattice.resolution);
  const list = entry.get('poses');
  list.readListLength(`a list of 1 to ${LIMITS.poses} poses`, 1, LIMITS.poses);
  const poses = list.mapItems('a list', (pose): Pose => {
    pose.readListLength('[x, y, yaw]', 3, 3);
    return {
      x: pose.get(0).validate(validateOffset),
      y: pose.get(1).validate(validateOffset),
      theta: pose.get(2).validate(validateFinite),
    };
  });
  const { x, y } = poses[poses.length - 1];
  const [dx, dy] = [x, y].map((value) => Math.round(value / lattice.resolution) + 0);
  return createPrimitiveFromPoses(lattice, { startHeading, endHeading, dx, dy, multiplier: 1 }, poses, (problem) =>
    entry.throwInvalid(problem),
  );
}

function createReversePrimitives(
  forward: Primitive[],
  lattice: Discretization,
  multiplier: number,
  angles: Entry,
): Primitive[] {
  const opposite = lattice.headings.map((heading, index) => {
    const oppositeIndex = lattice.headings.findIndex((other) => Math.abs(wrapAngle(other - heading - Math.PI)) < 1e-7);
    return oppositeIndex >= 0
      ? oppositeIndex
      : angles.get(index).throwInvalid('has no opposite heading, which reversing needs');
  });
  // An omnidirectional robot already has some of these motions, at a lower cost.
  const existingKeys = new Set(forward.map(getMoveKey));
  return forward
    .filter((primitive) => getGear(primitive) !== 'in place')
    .map((primitive) =>
      flipPrimitiveHeading(
        { ...primitive, multiplier },
        opposite[primitive.startHeading],
        opposite[primitive.endHeading],
        lattice,
      ),
    )
    .filter((primitive) => !existingKeys.has(getMoveKey(primitive)));
}
