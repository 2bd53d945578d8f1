// The options of the lattice planners.
import { RoadspanError } from '../../core/errors.js';
import {
  createMinValidator,
  createRangeValidator,
  validateBoolean,
  createIntegerValidator,
  isRecord,
  createEnumValidator,
  createValidator,
  validateSeed,
  type Validator,
  type Schema,
} from '../../core/options.js';
import { buildControlSchema, type BuildControl } from '../../core/progress.js';
import { cellCostSchema } from '../../cost/cell-costs.js';
import { drivingSchema, type DrivingOptions } from '../../robot/driving-options.js';
import { isSameResolution } from '../../world/cells/raster.js';
import { validateRobot, type Robot } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import type { ControlSet } from './control-sets/control-set.js';
import { validateControlSet } from './control-sets/validation.js';
import type { BuiltLattice } from './build/build-lattice.js';

export interface SharedLatticeOptions extends BuildControl, DrivingOptions {
  /** A control set, or the name of one that adapts to the cell size and the vehicle. Default `unicycle`. */
  readonly primitives?: ControlSet | 'unicycle' | 'urban';
  /**
   * The cell size at which a polygon world is rasterized. With a vehicle, it may also be a multiple of a map's
   * resolution. Default: the resolution of the control set, or one derived from the vehicle.
   */
  readonly resolution?: number;
  /** Default: the vehicle's shape, the world's robot, or else a point. */
  readonly robot?: Robot;
  /** The cost of turning in place by one radian, in world units. Default: a vehicle's, the set's radius, or 4 cells. */
  readonly turnInPlaceCost?: number;
  /** Whether paths are connected to the exact start and goal. Default: true only with a vehicle or a margin. */
  readonly exactEnds?: boolean;
  /**
   * Whether to shortcut a subgoal path, and to optimize a vehicle's path. Default: true for `lattice-scsg` and for
   * vehicles.
   */
  readonly smooth?: boolean;
}

export interface LatticeOptions extends SharedLatticeOptions {
  /** The heuristic weight, which bounds the ratio of path cost to the optimum. Default 1, or 1.5 with a vehicle. */
  readonly weight?: number;
  /** `walls` (default) is obstacle-aware and admissible. `euclid` ignores obstacles. `2d` is inadmissible. */
  readonly heuristic?: 'walls' | 'euclid' | '2d';
}

export type ReachabilityKind = 'distance' | 'freespace' | 'canonical';

export interface SubgoalOptions extends SharedLatticeOptions {
  /** Which states count as directly reachable. Default `canonical`, and `freespace` for `lattice-sg`. */
  readonly reach?: ReachabilityKind;
  /** The highest cost of a direct connection, in cells. The default follows from the control set. */
  readonly bound?: number;
  /** The number of landmarks of the ALT heuristic. Default 16. */
  readonly landmarks?: number;
  /** Default 1. */
  readonly seed?: number;
}

export interface LatticeScsgOptions extends SubgoalOptions {
  /**
   * Where an uncovered state gets its subgoal: at a state that it reaches (`outward`, the default), or at the state
   * itself (`paper`).
   */
  readonly placement?: 'outward' | 'paper';
  /** The heuristic weight of the subgoal graph search. Default 1.1, or 1 with a vehicle. */
  readonly weight?: number;
  /** If set, no path costs more than this factor times the optimum. The build takes more time and memory. */
  readonly stretch?: number;
}

export interface LatticeSgOptions extends SubgoalOptions {
  /** `prune` leaves fewer subgoals, and takes far longer. Default `grow`. */
  readonly construction?: 'grow' | 'prune';
  /** Above 1, edges are removed as long as every path cost stays within this factor of the optimum. Default 1. */
  readonly stretch?: number;
}

/** Options with defaults applied. Driving options are present only if specified, or all of them with a vehicle. */
export type Resolved<Options> = Required<Omit<Options, keyof BuildControl | keyof DrivingOptions>> & DrivingOptions;

/** The options that change a lattice's moves or their costs independently of position. */
export const MOTION_OPTIONS = ['reverseCost', 'cuspCost', 'steeringCost', 'margin', 'minMargin'] as const;

const validateNameOrObject = createValidator(
  'unicycle, urban or a control set',
  (value) => isRecord(value) || value === 'unicycle' || value === 'urban',
);
const validatePrimitives: Validator = (value, name) => {
  validateNameOrObject(value, name);
  if (isRecord(value)) validateControlSet(value, name);
};

const validateWeight = createRangeValidator(1, 1e6);

const sharedSchema: Schema<SharedLatticeOptions> = {
  ...buildControlSchema,
  ...drivingSchema,
  primitives: validatePrimitives,
  resolution: createRangeValidator(1e-9, 1e9),
  robot: validateRobot,
  turnInPlaceCost: createRangeValidator(1e-9, 1e9),
  exactEnds: validateBoolean,
  smooth: validateBoolean,
};

export const latticeOptionSchema: Schema<LatticeOptions> = {
  ...sharedSchema,
  weight: validateWeight,
  heuristic: createEnumValidator(['walls', 'euclid', '2d']),
  // Lattices accept an inflation band of any width.
  inflation: createMinValidator(0),
};

const subgoalSchema: Schema<SubgoalOptions> = {
  ...sharedSchema,
  reach: createEnumValidator(['distance', 'freespace', 'canonical']),
  bound: createRangeValidator(1, 1000),
  landmarks: createIntegerValidator(0, 64),
  seed: validateSeed,
};

export const latticeScsgOptionSchema: Schema<LatticeScsgOptions> = {
  ...subgoalSchema,
  placement: createEnumValidator(['outward', 'paper']),
  stretch: createRangeValidator(1, 1e6),
  weight: validateWeight,
};

export const latticeSgOptionSchema: Schema<LatticeSgOptions> = {
  ...subgoalSchema,
  construction: createEnumValidator(['grow', 'prune']),
  stretch: createRangeValidator(1, 1e6),
};

/**
 * Throws for a cell cost option without a `vehicle`, with a more specific message than the generic unknown-option
 * error.
 */
export function rejectCellCostOptions(planner: string, options: unknown): void {
  const optionName = Object.keys(cellCostSchema).find((name) => isRecord(options) && options[name] !== undefined);
  if (optionName === undefined || (options as DrivingOptions).vehicle !== undefined) return;
  throw new RoadspanError(
    'unknown-option',
    `${planner} does not take the option \`${optionName}\`, since it needs a move to cost the same everywhere; use the planner lattice, or give a \`vehicle\`, whose paths are post-processed with it`,
  );
}

export function resolveSharedOptions(
  options: SharedLatticeOptions,
  { lattice, model, driving }: BuiltLattice,
  smoothByDefault: boolean,
): Resolved<SharedLatticeOptions> {
  const hasVehicle = options.vehicle !== undefined;
  const names = hasVehicle
    ? (Object.keys(drivingSchema) as (keyof DrivingOptions)[])
    : MOTION_OPTIONS.filter((name) => options[name] !== undefined);
  return {
    primitives: options.primitives ?? 'unicycle',
    resolution: lattice.resolution,
    robot: model.shape,
    turnInPlaceCost: lattice.layout.turnInPlaceCost,
    exactEnds: options.exactEnds ?? (hasVehicle || Boolean(options.margin)),
    smooth: options.smooth ?? (hasVehicle || smoothByDefault),
    ...Object.fromEntries(names.flatMap((name) => (driving?.[name] === undefined ? [] : [[name, driving[name]]]))),
  };
}

/** Returns those of `options` that every lattice planner takes. */
export function pickSharedOptions(options: SharedLatticeOptions): SharedLatticeOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in sharedSchema));
}

/** Converts resolved options to build options. Drops a `resolution` that is incompatible with the cells of `world`. */
export function toRebuildOptions<Options extends Pick<SharedLatticeOptions, 'resolution' | 'reverseCost' | 'vehicle'>>(
  options: Options,
  world: PlanarWorld,
): Options {
  const { resolution = 0, vehicle } = options;
  const cellSize = world.kind === 'occupancy' ? world.resolution : resolution;
  const isCompatible = isSameResolution(resolution, vehicle ? Math.round(resolution / cellSize) * cellSize : cellSize);
  // A vehicle without reverse has a default `reverseCost`, but rejects an explicit one.
  return {
    ...options,
    ...(!isCompatible && { resolution: undefined }),
    ...(vehicle && !vehicle.reverse && { reverseCost: undefined }),
  };
}
