// The state of `roadspan serve` between requests.
import { describeValue, RoadspanError } from '../../core/errors.js';
import { validateOptions } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import { thresholdSchema } from '../../io/worlds/occupancy-grid.js';
import type { PathMetrics } from '../../trajectory/path-metrics.js';
import { loadZones, type AddZones } from '../../node/load.js';
import { isSavedPlanner } from '../../node/storage.js';
import { getPlannerDescriptor } from '../../planners/table.js';
import { createPathMeasurer } from '../../benchmark/planner-vehicle.js';
import { isSameFrameId, assignFrame } from '../../world/frame.js';
import type { Vehicle } from '../../robot/vehicle.js';
import type { UpdatablePlanner } from '../../world/world-planner.js';
import type { OccupancyWorld, PlanarWorld } from '../../world/world.js';
import { createMaskFlags, createPathFlags, createPlannerFlags } from '../flags.js';
import { createQueryFlags } from '../plan/plan-flags.js';
import { checkSamplingFlags, type PoseFlags } from '../plan/plan-output.js';
import {
  loadAnyWorld,
  buildFromOptions,
  choosePlanner,
  pickOptions,
  getRobotFromFlags,
  loadPlannerSource,
  type PlannerFlags,
} from '../setup.js';
import { createWarningHandler, type Terminal } from '../terminal.js';
import { loadVehicleFromFlags, resolveVehicleOptions } from '../vehicle.js';
import { replaceOptionNames } from '../messages.js';
import { toEffectiveVehicle } from '../../robot/driving-options.js';
import { PathCache } from './path-cache.js';
import type { Navigation } from './navigation-ops.js';
import { RequestError, type Request } from './request.js';

export interface ServeFlags extends PlannerFlags, PoseFlags {
  readonly figures?: boolean;
  readonly endWithParent?: boolean;
}

/** A world and its planner. Updates replace the whole object, so a failed update changes nothing. */
export interface SessionState {
  /** The world without the masks from the flags. They are reapplied to each new world, so that no edit removes them. */
  readonly unmasked: PlanarWorld;
  readonly world: PlanarWorld;
  readonly planner: UpdatablePlanner;
  readonly vehicle: Vehicle | undefined;
  readonly measurePath: (path: Path) => PathMetrics;
}

type PlannerBuilder = (world: PlanarWorld) => Promise<UpdatablePlanner>;

export class Session {
  paths = new PathCache();
  readonly queryDefaults: PlanOptions;
  navigation: Navigation | undefined;
  readonly #reportedWarningKinds = new Set<string>();
  #state: SessionState | undefined;
  /** Undefined for a saved planner, which can only be updated. */
  #build: PlannerBuilder | undefined;
  #addZones: AddZones | undefined;

  private constructor(readonly flags: ServeFlags) {
    this.queryDefaults = pickOptions(flags, [...createQueryFlags(), ...createPathFlags()]);
    validateOptions('serve', this.queryDefaults, planOptionSchema);
    const { occupiedThreshold, freeThreshold } = flags;
    validateOptions('serve', { occupiedThreshold, freeThreshold }, thresholdSchema);
  }

  /** If `file` is undefined, the planner is built when a request supplies the first world. */
  static async open(file: string | undefined, flags: ServeFlags, terminal: Terminal): Promise<Session> {
    const session = new Session(flags);
    if (file !== undefined && isSavedPlanner(file)) {
      const source = await loadPlannerSource(file, flags, terminal);
      const world = requirePlanarWorld(source.world, file);
      checkSamplingFlags(flags, source.vehicle);
      session.#state = createSessionState(world, world, (await source.getPlanner()) as UpdatablePlanner);
      return session;
    }
    const { vehicle, filters } = (await loadVehicleFromFlags(flags, terminal)) ?? {};
    checkSamplingFlags(flags, vehicle);
    session.#build = createPlannerBuilder(flags, vehicle, terminal);
    session.#addZones = loadZones(
      { ...pickOptions(flags, createMaskFlags()), filters },
      createWarningHandler(terminal),
    );
    if (file === undefined) return session;
    const { unknown, occupiedThreshold, freeThreshold } = flags;
    const world = await loadAnyWorld(file, { unknown, occupiedThreshold, freeThreshold }, terminal);
    await session.setWorld(requirePlanarWorld(world, file), ({ message }) =>
      terminal.err(`warning: ${replaceOptionNames(message)}\n`),
    );
    return session;
  }

  get current(): SessionState | undefined {
    return this.#state;
  }

  /** The current state. Throws `no-world` if there is no world yet. */
  get state(): SessionState {
    if (this.#state !== undefined) return this.#state;
    throw new RequestError('no-world', 'there is no world yet; send an update with `world`');
  }

  /**
   * Returns the `warnings` not yet reported in this session. Messages that differ only in their numbers count as equal.
   */
  filterNewWarnings(warnings: readonly string[]): string[] {
    return warnings.filter((message) => {
      const kind = message.replace(/-?\d[\d.]*(e[-+]?\d+)?/g, '0');
      return !this.#reportedWarningKinds.has(kind) && this.#reportedWarningKinds.add(kind);
    });
  }

  /** Replaces the world with `input`, repairing the planner incrementally where possible. */
  async setWorld(input: PlanarWorld, onWarning?: Request['onWarning']): Promise<void> {
    const old = this.#state;
    // `--frame` takes precedence. A world without a frame inherits that of the previous world.
    const unmasked = assignFrame(input, this.flags.frame ?? input.frame ?? old?.world.frame);
    const world = this.#addZones?.(unmasked, onWarning) ?? unmasked;
    const hasNewFrame = old !== undefined && checkFrameChange(old.world, world);
    // An updated planner keeps its robot.
    const hasNewRobot = world.robot && JSON.stringify(world.robot) !== JSON.stringify(old?.world.robot);
    const planner = old && !(hasNewRobot && this.#build) ? old.planner.updated(world) : await this.#build!(world);
    this.#state = createSessionState(unmasked, world, planner);
    // The cached paths and the navigator's goal have coordinates in the old frame.
    if (hasNewFrame) [this.paths, this.navigation] = [new PathCache(), undefined];
  }
}

/** Returns whether the frame changes. Throws if it does while `old` has obstacles or zones that a map would inherit. */
function checkFrameChange(old: PlanarWorld, next: PlanarWorld): boolean {
  if (old.frame === undefined || next.frame === undefined || isSameFrameId(old.frame, next.frame)) return false;
  const { added, keepouts, speedZones } = old as Partial<OccupancyWorld>;
  if (![added, keepouts, speedZones].some((list) => list?.length)) return true;
  const frames = `the new world is in the frame ${describeValue(next.frame)}, but the added obstacles, zones or masks are in ${describeValue(old.frame)}`;
  throw new RoadspanError('invalid-argument', `${frames}; remove them first, or start another server`);
}

function createSessionState(unmasked: PlanarWorld, world: PlanarWorld, planner: UpdatablePlanner): SessionState {
  return {
    unmasked,
    world,
    planner,
    vehicle: toEffectiveVehicle(planner),
    measurePath: createPathMeasurer(world, planner),
  };
}

/** Validates the flags eagerly, since the first world may arrive much later. */
function createPlannerBuilder(flags: ServeFlags, vehicle: Vehicle | undefined, terminal: Terminal): PlannerBuilder {
  const inputOptions = { ...pickOptions(flags, createPlannerFlags()), robot: getRobotFromFlags(flags), vehicle };
  const { name, options } = choosePlanner(flags.planner, inputOptions);
  const { rules } = getPlannerDescriptor(name);
  const deferredOptions = 'primitives' in rules && { primitives: undefined, reverse: undefined };
  validateOptions(name, { ...resolveVehicleOptions(options), ...deferredOptions }, rules as never);
  return (world) => buildFromOptions(name, world, options, terminal) as Promise<UpdatablePlanner>;
}

function requirePlanarWorld(world: { readonly kind: string }, file: string): PlanarWorld {
  if (world.kind !== 'meshes') return world as PlanarWorld;
  throw new RoadspanError('invalid-argument', 'serve takes a map or a world of polygons, not meshes', { file });
}
