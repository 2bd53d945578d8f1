// Validates a deserialized lattice. The targets of `moves` are checked by the searches, which visit only a few of them.
import {
  createMinValidator,
  validateBoolean,
  isFiniteNumber,
  isRecord,
  validatePositive,
  createValidator,
  type Schema,
} from '../../core/options.js';
import type { Snapshot } from '../../core/snapshot.js';
import { checkRange, getSection } from '../../core/section-validation.js';
import type { Pose } from '../../geometry/pose.js';
import type { Segment } from '../../geometry/segment.js';
import { COST_NAMES } from '../../robot/objective.js';
import { drivingSchema } from '../../robot/driving-options.js';
import type { StoredDriving } from './robot-settings.js';
import { computeLatticeDimensions } from './build/build-lattice.js';
import { MOTION_OPTIONS, type Resolved, type SharedLatticeOptions } from './options.js';
import { checkCellsFit, checkCounts, checkSetting, checkStoredOptions } from '../../world/cells/stored-cells.js';
import type { PlanarWorld } from '../../world/world.js';
import type { ControlSet, Primitive } from './control-sets/control-set.js';
import { CONTROL_SET_LIMITS as LIMITS, PRIMITIVE_KINDS } from './control-sets/primitive.js';
import type { LatticeSize } from './graph-views.js';
import { computeBytesPerState, type LatticeLayout } from './lattice.js';
import { COST_UNIT } from '../../cost/lattice-cost.js';

/** Upper bound on the cost of any move that the options allow, in cells. */
export const MAX_MOVE_COST = 1e30;

const SHARED_OPTIONS = ['primitives', 'resolution', 'robot', 'turnInPlaceCost', 'exactEnds', 'smooth'];

/** @internal */
export interface SharedSettings extends LatticeSize {
  readonly options: Resolved<SharedLatticeOptions>;
  readonly layout: LatticeLayout;
  /** Present with a vehicle or one of the `MOTION_OPTIONS`. */
  readonly driving?: StoredDriving;
}

/**
 * Validates the data common to all lattice planners, and returns the state count. `required` lists the planner-specific
 * options.
 */
export function validateStoredLattice<Options>(
  world: PlanarWorld,
  { settings, sections }: Snapshot,
  schema: Schema<Options>,
  required: readonly string[],
): number {
  const { options, layout, driving, states, moves } = settings as SharedSettings;
  // These three options are informational: queries read `layout` instead.
  const skipValidation = (): void => undefined;
  const informationalSchema = {
    primitives: skipValidation,
    resolution: skipValidation,
    turnInPlaceCost: skipValidation,
  };
  checkStoredOptions(options, { ...schema, ...informationalSchema }, [...SHARED_OPTIONS, ...required]);
  checkSetting('layout', isRecord(layout) && isRecord(layout.controlSet));
  const { controlSet, turnInPlaceCost, cuspCost } = layout;
  validateDrivingSettings(options, driving);
  checkCellsFit(options.vehicle ? coarsenWorld(world, controlSet.resolution) : world, layout, controlSet.resolution);
  checkSetting('controlSet', isWellFormedControlSet(controlSet, cuspCost !== undefined));
  checkSetting('cuspCost', cuspCost === undefined || (cuspCost > 0 && cuspCost === driving?.cuspCost));
  checkSetting('turnInPlaceCost', isWithin(turnInPlaceCost, MAX_MOVE_COST) && turnInPlaceCost > 0);
  checkCounts({ states, moves });

  const stateCount = layout.width * layout.height * controlSet.headings.length;
  getSection(sections, 'moves', Uint8Array, stateCount * computeBytesPerState(controlSet));
  getSection(sections, 'freeStates', Int32Array, Math.ceil(stateCount / 32));
  const stepCosts = getSection(sections, 'stepCosts', Float64Array, controlSet.primitives.length);
  checkRange('stepCosts', stepCosts, COST_UNIT, MAX_MOVE_COST);
  return stateCount;
}

/** Validates that `driving`, from which a vehicle's model is restored, is complete and consistent with the public `options`. */
function validateDrivingSettings(options: SharedSettings['options'], driving: StoredDriving | undefined): void {
  const presentNames = (['vehicle', ...MOTION_OPTIONS] as const).filter((name) => options[name] !== undefined);
  checkSetting('driving', presentNames.length > 0 === (driving !== undefined));
  if (driving === undefined) return;
  const schema = {
    ...drivingSchema,
    inflation: createMinValidator(0),
    mobility: createValidator('an object', isRecord),
  };
  checkStoredOptions(driving, schema, [...COST_NAMES, 'robot', 'mobility']);
  const kinematicsSchema = {
    turningRadius: validatePositive,
    reverses: validateBoolean,
    turnsInPlace: validateBoolean,
    slides: validateBoolean,
  };
  checkStoredOptions(driving.mobility, kinematicsSchema, Object.keys(kinematicsSchema));
  for (const name of ['robot', 'vehicle', ...presentNames] as const) {
    checkSetting(name, JSON.stringify(driving[name]) === JSON.stringify(options[name]));
  }
}

/** Returns the frame of `world` at a vehicle lattice's `resolution`, which is an integer multiple of the map's. */
function coarsenWorld(world: PlanarWorld, resolution: number): PlanarWorld {
  if (world.kind !== 'occupancy') return world;
  const [width, height] = computeLatticeDimensions(world, resolution);
  return { ...world, width, height, resolution: Math.round(resolution / world.resolution) * world.resolution };
}

/**
 * Checks types and ranges only: the set has been rescaled, so the tolerances of `validateControlSet` no longer apply.
 */
function isWellFormedControlSet(
  { resolution, headings, primitives, turningRadius }: ControlSet,
  hasGears: boolean,
): boolean {
  const maxExtent = 4 * LIMITS.reach * resolution;
  const isHeading = (heading: number): boolean =>
    Number.isInteger(heading) && heading >= 0 && heading < headings.length;
  const isOffset = (cells: number): boolean => Number.isInteger(cells) && Math.abs(cells) <= LIMITS.reach;
  const isPose = (pose: Pose): boolean =>
    isRecord(pose) && isWithin(pose.x, maxExtent) && isWithin(pose.y, maxExtent) && isFiniteNumber(pose.theta);
  const isSegment = ({ kind, from, to, length, rotation, direction }: Segment): boolean =>
    PRIMITIVE_KINDS.includes(kind) &&
    isPose(from) &&
    isPose(to) &&
    isWithin(length, maxExtent) &&
    length >= 0 &&
    isWithin(rotation, 7) &&
    (direction === 1 || direction === -1);
  const isPrimitive = ({ startHeading, endHeading, dx, dy, multiplier, segments }: Primitive, index: number): boolean =>
    isHeading(startHeading) &&
    isHeading(endHeading) &&
    (index === 0 || startHeading >= primitives[index - 1].startHeading) &&
    isOffset(dx) &&
    isOffset(dy) &&
    isWithin(multiplier, LIMITS.multiplier) &&
    multiplier >= 1 &&
    (isListOf(segments, LIMITS.poses, isSegment) ||
      (hasGears &&
        Array.isArray(segments) &&
        segments.length === 0 &&
        dx === 0 &&
        dy === 0 &&
        Math.abs(startHeading - endHeading) === headings.length / 2));
  const gears = hasGears ? 2 : 1;
  return (
    (turningRadius === undefined || (isFiniteNumber(turningRadius) && turningRadius > 0)) &&
    isListOf(headings, gears * LIMITS.headings, (heading) => isWithin(heading, 7)) &&
    headings.length % gears === 0 &&
    isListOf(primitives, gears * (LIMITS.primitives + LIMITS.headings), isPrimitive)
  );
}

function isWithin(value: number, magnitude: number): boolean {
  return isFiniteNumber(value) && Math.abs(value) <= magnitude;
}

function isListOf<Item>(
  list: readonly Item[],
  maxLength: number,
  isValidItem: (item: Item, index: number) => boolean,
): boolean {
  return Array.isArray(list) && list.length > 0 && list.length <= maxLength && list.every(isValidItem);
}
