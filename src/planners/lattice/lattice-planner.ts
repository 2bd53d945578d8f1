// The planner `lattice`: A* over every state.
import { runSteps, type Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import { validateOptions, validatePositive } from '../../core/options.js';
import type { Guarantee } from '../../core/guarantee.js';
import type { PlannerGraph } from '../../core/planner.js';
import type { Snapshot } from '../../core/snapshot.js';
import { checkRange, getSection } from '../../core/section-validation.js';
import { sumByteLengths } from '../../structures/arrays.js';
import { MAX_COST_FACTOR } from '../../cost/cell-costs.js';
import { MAX_POSE_COST_FACTOR } from '../../cost/pose-cost.js';
import { createSpeedZoneCost, type SpeedZoneCost } from '../../cost/speed-zone-cost.js';
import { computeOutlineDistance } from '../../robot/robot.js';
import { getFullWindow } from '../../world/cells/cell-window.js';
import type { WorldChange } from '../../world/world-diff.js';
import { checkPlanarWorld, type PlanarWorld } from '../../world/world.js';
import { enableMaskCosts } from '../../world/zones/graded-keepouts.js';
import { AStar } from './search/a-star.js';
import { BaseLatticePlanner, createLatticeGuarantee, type LatticeStats } from './base-planner.js';
import { buildLattice } from './build/build-lattice.js';
import { MaxCellFactors } from './search/cell-costs.js';
import { findComponents, type Components } from './components.js';
import { createLatticeGraph, computeLatticeSize } from './graph-views.js';
import { CoarseGrid } from './search/coarse-grid-heuristic.js';
import { GridHeuristic } from './search/grid-heuristic.js';
import type { LayoutResources } from './layout-resources.js';
import { EuclideanHeuristic } from './search/heuristics.js';
import type { SearchResult, StateQuery } from './query/state-query.js';
import { Lattice, type LatticeSections } from './lattice.js';
import { latticeOptionSchema, resolveSharedOptions, type Resolved, type LatticeOptions } from './options.js';
import { validateStoredLattice, type SharedSettings } from './stored-lattice.js';
import { createLatticeCostRaster } from './build/cell-factors.js';
import { getSweptMasks } from './build/swept-masks.js';
import { repairFactors } from './repair/repair-factors.js';
import { repairMoves } from './repair/repair-moves.js';
import { findEnclosedStates } from './search/enclosed-states.js';
import { StagedSearch } from './search/staged-search.js';
import { MeanTrackFactors } from './search/mean-track-factors.js';

/** A label, and an entry in the list of reached states. */
const WORKING_BYTES_PER_STATE = 12;
/**
 * Post-processing removes the cost differences that this weight allows, and the search takes a fraction of the time.
 */
const VEHICLE_WEIGHT = 1.5;
/**
 * A goal reachable from fewer states than this is detected before the search, which would otherwise visit every other
 * state.
 */
const MIN_REACHABLE_STATES = 1024;

export type ResolvedLatticeOptions = Resolved<LatticeOptions> & { readonly cellCosts: boolean };

/** @internal */
export interface LatticeSettings extends SharedSettings {
  readonly options: ResolvedLatticeOptions;
}

/**
 * Builds a state lattice for A* or weighted A*. It builds quickly, and is the only lattice planner whose search uses
 * cell costs.
 * @param world The occupancy grid or polygon world to plan in.
 * @param inputOptions The control set, robot, costs and heuristic.
 * @throws RoadspanError if an option is unknown or invalid, a size limit is exceeded, or the build is aborted.
 */
export function createLattice(world: PlanarWorld, inputOptions: LatticeOptions = {}): LatticePlanner {
  const startTime = performance.now();
  checkPlanarWorld(world);
  validateOptions('lattice', inputOptions, latticeOptionSchema);
  const options = enableMaskCosts(world, inputOptions);
  const { vehicle, weight = vehicle ? VEHICLE_WEIGHT : 1, heuristic = 'walls', cellCosts = false, inflation } = options;
  if (!vehicle && inflation !== undefined) validatePositive(inflation, 'inflation');
  const speedZoneCost = createSpeedZoneCost(world, vehicle?.maxSpeed);
  const hasFactors = hasCellFactors(options, speedZoneCost);
  const built = buildLattice(world, options, { workingBytes: WORKING_BYTES_PER_STATE, keepRedundant: hasFactors });
  const { lattice, map, driving, masks } = built;
  const resolved = resolveSharedOptions(options, built, false);
  const settings = {
    options: {
      ...resolved,
      weight,
      heuristic,
      cellCosts: resolved.cellCosts ?? cellCosts,
      ...(inflation && { inflation }),
    },
    layout: lattice.layout,
    ...(driving && { driving }),
    ...computeLatticeSize(lattice),
  };
  const cellFactors =
    hasFactors &&
    createLatticeCostRaster(lattice, masks.raster, world, built, map).computeFactors(getFullWindow(lattice));
  const sections = { ...lattice.sections, ...(cellFactors && { cellFactors }) };
  return new LatticePlanner(world, { settings, sections }, startTime, lattice.resources);
}

export function restoreLattice(world: PlanarWorld, snapshot: Snapshot): LatticePlanner {
  const startTime = performance.now();
  validateStoredLattice(world, snapshot, latticeOptionSchema, ['weight', 'heuristic', 'cellCosts']);
  const { settings, sections } = snapshot as Snapshot<LatticeSettings>;
  const { options, layout } = settings;
  const speedZoneCost = createSpeedZoneCost(world, options.vehicle?.maxSpeed);
  if (hasCellFactors(options, speedZoneCost) || sections.cellFactors !== undefined) {
    const factors = getSection(sections, 'cellFactors', Float32Array, layout.width * layout.height);
    const maxFactor = options.vehicle ? MAX_POSE_COST_FACTOR : MAX_COST_FACTOR;
    checkRange('cellFactors', factors, 1, maxFactor * (speedZoneCost?.maxFactor ?? 1));
  }
  return new LatticePlanner(world, { settings, sections }, startTime);
}

function hasCellFactors(
  { vehicle, cellCosts, inflation }: LatticeOptions,
  speedZoneCost: SpeedZoneCost | undefined,
): boolean {
  return Boolean(vehicle ?? speedZoneCost) || Boolean(cellCosts) || inflation !== undefined;
}

export class LatticePlanner extends BaseLatticePlanner {
  readonly name = 'lattice';
  readonly guarantee: Guarantee;
  readonly stats: LatticeStats;
  readonly options: ResolvedLatticeOptions;
  readonly #snapshot: Snapshot<LatticeSettings>;
  /** Lazily filled tables of the heuristics. Their entries depend on no query. */
  #freeCellFlags: Int8Array | undefined;
  #coarseGrid: CoarseGrid | undefined;
  #components: Components | undefined;

  /** @internal */
  constructor(world: PlanarWorld, snapshot: Snapshot<LatticeSettings>, startTime: number, resources?: LayoutResources) {
    const { settings, sections } = snapshot;
    super(world, new Lattice(settings.layout, sections as LatticeSections, resources), settings);
    this.#snapshot = snapshot;
    this.options = Object.freeze({ ...settings.options });
    const { heuristic, weight } = this.options;
    const { inflationProfile, isPostProcessed } = this.objective;
    const factors = sections.cellFactors as Float32Array | undefined;
    if (factors)
      this.cellCosts = new (inflationProfile === 'quadratic' ? MeanTrackFactors : MaxCellFactors)(
        this.lattice,
        factors,
      );
    const caveat = isPostProcessed
      ? 'in the cost model with one pose cost factor for each cell, before post-processing connects the exact endpoints and lowers the cost'
      : undefined;
    this.guarantee = createLatticeGuarantee(heuristic === '2d' ? Infinity : weight, caveat);
    const getComponents = (): Components => this.getComponents();
    this.stats = {
      vertices: settings.states,
      edges: settings.moves,
      buildMs: performance.now() - startTime,
      bytes: sumByteLengths(Object.values(sections)),
      states: settings.states,
      moves: settings.moves,
      // Lazy, because queries do not need it and it takes longer than the build.
      get largestComponent(): number {
        return getComponents().largest;
      },
    };
  }

  graph(): PlannerGraph {
    return createLatticeGraph(this.lattice, this.stats.moves, this.cellCosts);
  }

  /** @internal */
  createSnapshot(): Snapshot {
    return this.#snapshot;
  }

  /** @internal */
  protected *repairPlanner(world: PlanarWorld, change: WorldChange, work: WorkCounter): Steps<this | undefined> {
    const { settings, sections } = this.#snapshot;
    const oldFactors = sections.cellFactors as Float32Array | undefined;
    const speedZoneCost = createSpeedZoneCost(change.after, this.model.limits?.maxSpeed);
    // Adding the first speed zone or removing the last changes which primitives are redundant.
    if (hasCellFactors(this.options, speedZoneCost) !== (oldFactors !== undefined)) return undefined;
    const masks = getSweptMasks(this.lattice, change.before, this);
    const { lattice, size } = yield* repairMoves(this.lattice, settings, masks, change, work);
    const factorSource = oldFactors && createLatticeCostRaster(lattice, masks.raster, change.after, this);
    const factors = factorSource && {
      cellFactors: yield* repairFactors(oldFactors, lattice, masks.raster, factorSource, change, work),
    };
    const snapshot = { settings: { ...settings, ...size }, sections: { ...lattice.sections, ...factors } };
    return new LatticePlanner(world, snapshot, performance.now(), lattice.resources) as this;
  }

  /** @internal */
  protected buildPlanner(world: PlanarWorld, options: LatticeOptions): this {
    return createLattice(world, options) as this;
  }

  /** @internal */
  protected createFallback(options: LatticeOptions): LatticePlanner {
    return createLattice(this.builtFor, options);
  }

  /** @internal */
  protected getComponents(): Components {
    return (this.#components ??= runSteps(findComponents(this.lattice, new WorkCounter())));
  }

  /** @internal */
  protected *findChain(query: StateQuery): Steps<SearchResult> {
    const { starts, goals, work, clock } = query;
    const { lattice, cellCosts } = this;
    const { heuristic: kind, weight } = this.options;
    const isEnclosed = this.objective.isPostProcessed && (yield* this.areGoalsEnclosed(query));
    clock.endPhase('connectMs');
    if (isEnclosed) return 'no-path';
    const { stateMemoryPool, gridMemoryPool } = lattice.resources;
    const search = new AStar(lattice, stateMemoryPool.acquire(), cellCosts);
    const gridMemory = kind === 'walls' || kind === '2d' ? gridMemoryPool.acquire() : undefined;
    try {
      if (gridMemory && kind === 'walls')
        return yield* new StagedSearch(search, gridMemory, cellCosts, weight, this.getCoarseGrid()).findChain(query);
      const euclidean = new EuclideanHeuristic(lattice, goals.discs);
      const grid =
        gridMemory &&
        new GridHeuristic(
          lattice,
          cellCosts,
          (this.#freeCellFlags ??= new Int8Array(lattice.width * lattice.height)),
          euclidean,
          gridMemory,
          work,
        );
      if (grid) yield* grid.setGoals(goals);
      const chain = yield* search.findChain({ starts, goal: goals, heuristic: grid ?? euclidean, weight, work });
      return typeof chain === 'string' ? 'no-path' : { chain, expanded: search.expanded };
    } finally {
      stateMemoryPool.release(search.memory);
      if (gridMemory) gridMemoryPool.release(gridMemory);
      clock.endPhase('searchMs');
    }
  }

  /** Whether fewer than `MIN_REACHABLE_STATES` states reach the goals, and no start is among them. */
  private *areGoalsEnclosed({ starts, goals, work }: StateQuery): Steps<boolean> {
    const goalStates = new Set<number>();
    yield* goals.visitStates(work, (state) => goalStates.add(state).size >= MIN_REACHABLE_STATES);
    const enclosedStates = findEnclosedStates(this.lattice, goalStates, true, MIN_REACHABLE_STATES);
    work.add(enclosedStates?.size ?? MIN_REACHABLE_STATES);
    return enclosedStates !== undefined && !starts.some((start) => enclosedStates.has(start));
  }

  /**
   * A wall excludes the vehicle's center from a strip as wide as the vehicle, so blocks of half that width resolve
   * every wall.
   */
  private getCoarseGrid(): CoarseGrid | undefined {
    const { isPostProcessed, margin } = this.objective;
    if (!isPostProcessed) return undefined;
    const halfWidth = computeOutlineDistance(this.robot) + margin;
    return (this.#coarseGrid ??= new CoarseGrid(
      this.lattice,
      Math.max(2, Math.floor(halfWidth / this.lattice.resolution)),
    ));
  }
}
