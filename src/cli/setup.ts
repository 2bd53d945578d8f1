// Loads the world, robot and planner that the command-line flags describe.
import type { Option } from 'commander';
import { RoadspanError, type FileWarning } from '../core/errors.js';
import { parseObstacles } from '../io/worlds/obstacle-file.js';
import type { GridThresholds } from '../io/worlds/occupancy-grid.js';
import type { Vertex } from '../geometry/pose.js';
import { createPlanner, DEFAULT_PLANNER, PLANNER_NAMES, getPlannerDescriptor } from '../planners/table.js';
import { readBytes } from '../node/files.js';
import { loadWorld } from '../node/load.js';
import { isSavedPlanner, loadAnyPlanner } from '../node/storage.js';
import type { MeshPlanner } from '../planners/roadmap/mesh-planners.js';
import type { World } from '../world/any-world.js';
import { assignFrame } from '../world/frame.js';
import type { Robot } from '../robot/robot.js';
import { toEffectiveVehicle } from '../robot/driving-options.js';
import type { Vehicle } from '../robot/vehicle.js';
import type { WorldPlanner } from '../world/world-planner.js';
import type { Obstacle, PlanarWorld } from '../world/world.js';
import type { SpeedMaskOptions } from '../world/zones/with-masks.js';
import { createMaskFlags, createPathFlags, createPlannerFlags, createWorldFlags } from './flags.js';
import { SINGLE_QUERY_PLANNER } from './planner-help.js';
import { runWithProgress } from './progress-bar.js';
import { createWarningHandler, type Terminal } from './terminal.js';
import { loadVehicleFromFlags, resolveVehicleOptions, type VehicleFlags } from './vehicle.js';
import { replaceOptionNames } from './messages.js';

export interface WorldFlags extends VehicleFlags, SpeedMaskOptions, GridThresholds {
  readonly robotRadius?: number;
  readonly footprint?: Vertex[];
  readonly unknown?: 'blocked' | 'free';
  readonly frame?: string;
  readonly keepout?: string;
  readonly speedMask?: string;
}

export interface PlannerFlags extends WorldFlags {
  readonly planner?: string;
  readonly primitives?: string;
  readonly threads?: number;
}

/** A loaded world and its lazily built planner, so that the remaining input can be validated before a long build. */
export interface PlannerSource {
  readonly world: World;
  /** The planner's name. */
  readonly name: string;
  readonly vehicle?: Vehicle;
  getPlanner(): Promise<WorldPlanner | MeshPlanner>;
}

/**
 * Loads `file`, which is a world or a saved planner. With `isForQueries`, `choosePlanner` selects the default planner.
 */
export async function loadPlannerSource(
  file: string,
  flags: PlannerFlags,
  terminal: Terminal,
  isForQueries = false,
): Promise<PlannerSource> {
  if (!isSavedPlanner(file)) {
    const { world, vehicle } = await loadWorldAndVehicle(file, flags, terminal);
    const inputOptions = { ...pickOptions(flags, createPlannerFlags()), robot: getRobotFromFlags(flags), vehicle };
    const requested = isForQueries && world.kind !== 'meshes' ? flags.planner : (flags.planner ?? DEFAULT_PLANNER);
    const { name, options } = choosePlanner(requested, inputOptions);
    return { world, name, vehicle, getPlanner: () => buildFromOptions(name, world, options, terminal, flags.threads) };
  }
  const queryOptions = pickOptions(flags, createPathFlags());
  const buildOption = Object.keys(pickOptions(flags, [...createWorldFlags(), ...createPlannerFlags()])).find(
    (name) => !(name in queryOptions) && name !== 'frame',
  );
  if (buildOption !== undefined) {
    throw new RoadspanError(
      'invalid-argument',
      `\`${buildOption}\` was fixed when ${file} was built; build it again to change that`,
    );
  }
  const planner = await loadAnyPlanner(file);
  if (flags.planner !== undefined && flags.planner !== planner.name) {
    throw new RoadspanError(
      'invalid-argument',
      `\`planner\` is ${flags.planner}, but ${file} holds a built ${planner.name}`,
    );
  }
  const world = applyFrameFlag(planner.world, flags);
  return { world, name: planner.name, vehicle: toEffectiveVehicle(planner), getPlanner: async () => planner };
}

/**
 * Returns the planner `requested`, or else the default for the robot in a planar world, and the options to build it
 * with. No other option affects the choice. `seed` is dropped for a deterministic planner.
 */
export function choosePlanner(
  requested: string | undefined,
  options: Record<string, unknown>,
): { name: string; options: Record<string, unknown> } {
  const name = requested ?? (options.vehicle === undefined ? DEFAULT_PLANNER : SINGLE_QUERY_PLANNER);
  const acceptsOption = (planner: string, option: string): boolean =>
    getFlagOptionNames(planner, options.vehicle !== undefined).includes(option);
  const entries = Object.entries(options).filter(([option]) => option !== 'seed' || acceptsOption(name, option));
  const optionNames = entries.filter(([, value]) => value !== undefined).map(([option]) => option);
  const unsupported = optionNames.find((option) => !acceptsOption(name, option));
  if (requested !== undefined || unsupported === undefined) return { name, options: Object.fromEntries(entries) };

  const candidates = PLANNER_NAMES.filter((planner) => acceptsOption(planner, unsupported));
  const acceptsAllOptions = (planner: string): boolean => optionNames.every((option) => acceptsOption(planner, option));
  const suggestions = (candidates.some(acceptsAllOptions) ? candidates.filter(acceptsAllOptions) : candidates).slice(
    0,
    3,
  );
  const hint = suggestions.length > 0 ? `; add \`planner\` ${suggestions.join(' or ')}` : '';
  const message = `the default planner, ${name}, does not take the option \`${unsupported}\`${hint}`;
  throw new RoadspanError('unknown-option', message);
}

/** Loads a world file, or the world of a saved planner with that planner's robot. */
export async function loadAnyWorld(file: string, flags: WorldFlags, terminal: Terminal): Promise<World> {
  return (await loadWorldAndVehicle(file, flags, terminal)).world;
}

/** Like `loadAnyWorld`, and also returns the vehicle of `flags.vehicle` and the vehicle of a saved planner. */
export async function loadWorldAndVehicle(
  file: string,
  flags: WorldFlags,
  terminal: Terminal,
): Promise<{ world: World; vehicle?: Vehicle; savedVehicle?: Vehicle }> {
  // Load the vehicle first, because its parameter files configure how the speed mask is read.
  const { vehicle, filters } = (await loadVehicleFromFlags(flags, terminal)) ?? {};
  const { unknown, occupiedThreshold, freeThreshold } = flags;
  const options = { unknown, occupiedThreshold, freeThreshold, ...pickOptions(flags, createMaskFlags()) };
  // A warning with a `file` quotes that file, so its backticks do not mark option names.
  const onWarning = ({ message, file: source }: FileWarning): void =>
    createWarningHandler(terminal)({ message: source === undefined ? replaceOptionNames(message) : message });
  if (!isSavedPlanner(file))
    return { world: applyFrameFlag(await loadWorld(file, { ...options, filters, onWarning }), flags), vehicle };
  const [buildOption] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
  if (buildOption !== undefined)
    throw new RoadspanError('invalid-argument', `\`${buildOption}\` was fixed when ${file} was built`);
  const planner = await loadAnyPlanner(file);
  const [world, { robot }] = [applyFrameFlag(planner.world, flags), planner];
  return {
    world: world.kind === 'meshes' ? world : { ...world, robot: robot as Robot },
    vehicle,
    savedVehicle: toEffectiveVehicle(planner),
  };
}

function applyFrameFlag(world: World, { frame }: WorldFlags): World {
  return world.kind === 'meshes' ? world : assignFrame(world, frame);
}

export function getRobotFromFlags({ robotRadius: radius, footprint }: WorldFlags): Robot | undefined {
  return footprint ? { footprint } : radius === undefined ? undefined : { radius };
}

export function loadObstacles(file: string | undefined): Obstacle[] | undefined {
  return file === undefined ? undefined : parseObstacles(readBytes(file), file);
}

/** Returns the values in `flags` that belong to `definitions`, keyed by option name. */
export function pickOptions(flags: object, definitions: readonly Option[]): Record<string, unknown> {
  const names = new Set(definitions.map((option) => option.attributeName()));
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.has(name)));
}

/**
 * Returns the option names that the CLI accepts for planner `name`: the library's, plus those for reading a control
 * set.
 */
export function getFlagOptionNames(name: string, hasVehicle: boolean): string[] {
  const names = Object.keys(getPlannerDescriptor(name).rules);
  // These also describe a vehicle, and `resolveVehicleOptions` moves them into it.
  const vehicleOptionNames = hasVehicle && names.includes('vehicle') ? ['turningRadius', 'reverse'] : [];
  return [...names, ...vehicleOptionNames, ...(names.includes('primitives') ? ['reverse', 'reverseCost'] : [])];
}

/** Builds planner `name`. The library validates `name` and `inputOptions`, and rejects unsupported options. */
export async function buildFromOptions<InputWorld extends World>(
  name: string,
  world: InputWorld,
  inputOptions: Record<string, unknown>,
  terminal: Terminal,
  threads?: number,
): Promise<InputWorld extends PlanarWorld ? WorldPlanner : MeshPlanner> {
  const resolved = resolveVehicleOptions(inputOptions);
  const options =
    'primitives' in getPlannerDescriptor(name).rules
      ? (await import('./control-set.js')).resolveControlSetOptions(resolved)
      : resolved;
  const createNamedPlanner = createPlanner as (name: string, world: World, options: object) => unknown;
  const canUseThreads =
    (getPlannerDescriptor(name).buildInJobs ?? getPlannerDescriptor(name).buildWithHelp) && world.kind !== 'meshes';
  const threadedModule = canUseThreads ? await import('../node/build-on-threads.js') : undefined;
  return runWithProgress(terminal, (onProgress) => {
    const optionsWithProgress = { ...options, onProgress };
    return (
      threadedModule
        ? threadedModule.buildNamedOnThreads(name, world as PlanarWorld, { ...optionsWithProgress, threads })
        : createNamedPlanner(name, world, optionsWithProgress)
    ) as never;
  });
}
