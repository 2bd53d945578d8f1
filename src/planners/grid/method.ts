// The interface of a grid search method. `GridPlanner` implements the rest.
import type { Schema } from '../../core/options.js';
import type { Guarantee } from '../../core/guarantee.js';
import type { PlannerGraph } from '../../core/planner.js';
import type { BuildControl } from '../../core/progress.js';
import type { Section } from '../../core/snapshot.js';
import type { Steps } from '../../core/steps.js';
import type { OccupancyWorld, PlanarWorld } from '../../world/world.js';
import type { RobotSettings } from '../../robot/driving-options.js';
import type { GridRepair } from './grid-repair.js';
import type { Grid } from './grid.js';
import type { GridOptions, GridSettings } from './options.js';
import type { Route } from './route.js';

export type Sections = Readonly<Record<string, Section>>;

/** Size of the searched graph, and other counts for `stats`. */
export interface GridMetrics {
  readonly vertices: number;
  readonly edges: number;
  /** `ssg`, `tsg`, `nlevel`: the number of levels, and the subgoals at the top. */
  readonly levels?: number;
  readonly coreVertices?: number;
  /** Hierarchies: the edges that contraction added. */
  readonly shortcuts?: number;
  /** `convex-ch`: the bags of its decomposition. */
  readonly bags?: number;
  /** `hub-labels`: the subgoals that have a label, and all their hubs. */
  readonly labels?: number;
  readonly labelEntries?: number;
}

export interface BuildOutput {
  readonly sections: Sections;
  readonly figures: GridMetrics;
}

/**
 * Factory with two steps, `buildSections` and `createMethod`. A restored planner runs only the second, so it gives
 * identical results.
 */
export interface GridMethodKind<Name extends string, MethodOptions extends object = object> {
  readonly name: Name;
  readonly schema: Schema<GridOptions & Partial<MethodOptions>>;
  /**
   * Whether the search includes speed zones, `inflation` and `cellCosts`. It then accepts the last two without a
   * vehicle.
   */
  readonly searchesPoseCosts?: true;
  /** Returns the method-specific options with defaults applied. May throw for an invalid combination. */
  resolveOptions(input: GridOptions & Partial<MethodOptions>): MethodOptions;
  /** The section names `components` and `moves` are reserved for the grid. `map` is `world` rasterized. */
  buildSections(
    grid: Grid,
    options: GridSettings & MethodOptions,
    control: BuildControl,
    map: OccupancyWorld,
    world: PlanarWorld,
    robotSettings: RobotSettings,
  ): BuildOutput;
  /**
   * Returns what `buildSections` would for the repaired grid, or undefined if a rebuild is faster. It may share
   * sections with `old`, but must not modify them. A method that supports repair also accepts `obstacles` in a query.
   */
  repairSections?(
    repair: GridRepair,
    old: BuildOutput,
    options: GridSettings & MethodOptions,
    robotSettings: RobotSettings,
  ): Steps<BuildOutput | undefined>;
  /**
   * For a stored planner: throws unless the sections satisfy the invariants of `createMethod` and queries. At most
   * linear time.
   */
  validateSections?(
    sections: Sections,
    options: GridSettings & MethodOptions,
    world: PlanarWorld,
    robotSettings: RobotSettings,
  ): void;
  /** Must be fast, and must not modify a section. */
  createMethod(
    grid: Grid,
    sections: Sections,
    options: GridSettings & MethodOptions,
    world: PlanarWorld,
    robotSettings: RobotSettings,
  ): GridMethod;
}

export interface GridMethod {
  /** Default: optimal on the grid. */
  readonly guarantee?: Guarantee;
  /** Cost per unit length of each cell, if the method minimizes anything but length. */
  readonly costFactors?: Float32Array;
  /** Creates a search that writes to `route`. The method itself holds no query state. */
  createSearch(route: Route): RouteSearch;
  getGraph(): PlannerGraph;
}

/**
 * A resumable search with its scratch memory, used by one query at a time. It writes the waypoints between two distinct
 * cells of one component to its empty route, endpoints included. A new search may begin while one is unfinished.
 */
export interface RouteSearch {
  /** Returns true if the route is already complete. Otherwise call `advance`. */
  begin(start: number, goal: number): boolean;
  /** Begins a search to the cheapest of some adjacent `goals`, which exclude `start`. If absent, each goal is tried. */
  beginToAny?(start: number, goals: readonly number[]): void;
  /** Does about `budget` work units, and adds them to the route's `work`. Returns true once the route is complete. */
  advance(budget: number): boolean;
}
