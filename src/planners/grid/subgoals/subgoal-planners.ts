// `ssg`, `tsg` and `nlevel`: subgoal graphs with one level, two, and as many as the map gives.
import { createIntegerValidator, validateSeed, type Schema } from '../../../core/options.js';
import type { BuildControl } from '../../../core/progress.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { runSteps, type Steps } from '../../../core/steps.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import type { PlanarWorld } from '../../../world/world.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import type { GridRepair } from '../grid-repair.js';
import type { Grid } from '../grid.js';
import { getSection } from '../../../core/section-validation.js';
import { type BuildOutput, type GridMethodKind } from '../method.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { MAX_PIVOTS, buildPivotTable } from '../search/pivots.js';
import { checkArcs } from '../stored-grid.js';
import { forceLinksToSubgoal, placeSubgoals, type PlacedSubgoals } from './clearances.js';
import { buildLevelGraph, CORE, countLevelEdges, readLevelGraph } from './level-graph.js';
import { createLevelMethod } from './level-search.js';
import { buildSimpleSubgoalGraph } from './simple-graph.js';
import { repairSubgoalEdges, repairSubgoals } from './simple-repair.js';
import { SubgoalDistances } from './subgoal-distances.js';
import { Subgoals } from './subgoals.js';

interface SubgoalSettings {
  /** Subgoals whose stored distances form the heuristic. Default 8. With 0, only the obstacle-free distance is used. */
  readonly pivots: number;
  /** Seed for selecting the first pivot. Default 1. */
  readonly seed: number;
}

interface NlevelSettings extends SubgoalSettings {
  /** Maximum number of levels. Default 64, which few maps need. */
  readonly levels: number;
}

export interface SubgoalOptions extends GridOptions, Partial<SubgoalSettings> {}
export interface NlevelOptions extends GridOptions, Partial<NlevelSettings> {}
export type SsgPlanner = GridPlanner<'ssg', SubgoalSettings>;
export type TsgPlanner = GridPlanner<'tsg', SubgoalSettings>;
export type NlevelPlanner = GridPlanner<'nlevel', NlevelSettings>;

export const subgoalOptionSchema: Schema<SubgoalOptions> = {
  ...gridOptionSchema,
  pivots: createIntegerValidator(0, MAX_PIVOTS),
  seed: validateSeed,
};
export const nlevelOptionSchema: Schema<NlevelOptions> = {
  ...subgoalOptionSchema,
  levels: createIntegerValidator(1, CORE - 1),
};

const SSG: GridMethodKind<'ssg', SubgoalSettings> = {
  name: 'ssg',
  schema: subgoalOptionSchema,
  resolveOptions: ({ pivots = 8, seed = 1 }) => ({ pivots, seed }),
  buildSections: (grid, options, control) => buildSections(grid, { ...options, levels: 1 }, control),
  repairSections,
  validateSections(sections) {
    const { length } = getSection(sections, 'subgoals', Int32Array);
    checkArcs(readLevelGraph(sections, length), length);
  },
  createMethod(grid, sections, { pivots }) {
    const subgoals = new Subgoals(grid, sections);
    const count = subgoals.cells.length;
    const pivotDistances = getSection(sections, 'pivotDistances', Float64Array, count * pivots);
    return createLevelMethod(subgoals, readLevelGraph(sections, count), pivotDistances, pivots);
  },
};

const TSG: GridMethodKind<'tsg', SubgoalSettings> = {
  ...SSG,
  name: 'tsg',
  buildSections: (grid, options, control) => buildSections(grid, { ...options, levels: 2 }, control),
  repairSections: undefined,
};

const NLEVEL: GridMethodKind<'nlevel', NlevelSettings> = {
  name: 'nlevel',
  schema: nlevelOptionSchema,
  resolveOptions: (input) => ({ ...SSG.resolveOptions(input), levels: input.levels ?? 64 }),
  buildSections,
  validateSections: SSG.validateSections,
  createMethod: SSG.createMethod,
};

/**
 * Builds a simple subgoal graph: optimal, fast to build, and repaired when the world changes.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function createSsg(world: PlanarWorld, options: SubgoalOptions = {}): SsgPlanner {
  return createGridPlanner(SSG, world, options);
}

/**
 * Builds a two-level subgoal graph, whose searches skip local subgoals not adjacent to an endpoint.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function createTsg(world: PlanarWorld, options: SubgoalOptions = {}): TsgPlanner {
  return createGridPlanner(TSG, world, options);
}

/**
 * Builds an N-level subgoal graph, which splits its top level until it cannot shrink.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function createNlevel(world: PlanarWorld, options: NlevelOptions = {}): NlevelPlanner {
  return createGridPlanner(NLEVEL, world, options);
}

export function restoreSsg(world: PlanarWorld, snapshot: Snapshot): SsgPlanner {
  return restoreGridPlanner(SSG, world, snapshot);
}

export function restoreTsg(world: PlanarWorld, snapshot: Snapshot): TsgPlanner {
  return restoreGridPlanner(TSG, world, snapshot);
}

export function restoreNlevel(world: PlanarWorld, snapshot: Snapshot): NlevelPlanner {
  return restoreGridPlanner(NLEVEL, world, snapshot);
}

function buildSections(grid: Grid, options: NlevelSettings, control: BuildControl): BuildOutput {
  const placed = placeSubgoals(grid);
  const subgoals = new Subgoals(grid, placed);
  return runSteps(assembleSections(placed, subgoals, buildSimpleSubgoalGraph(subgoals, control), options, control));
}

/**
 * Pivots are reselected and their distances recomputed. That is cheap relative to the cells, and keeps edits from
 * degrading them.
 */
function* repairSections(
  { grid, dirtyBoxes }: GridRepair,
  old: BuildOutput,
  options: SubgoalSettings,
): Steps<BuildOutput> {
  if (dirtyBoxes.length === 0) return old;
  const oldCells = getSection(old.sections, 'subgoals', Int32Array);
  const oldPivots = findPivotCells(oldCells, getSection(old.sections, 'pivotDistances', Float64Array), options.pivots);
  const placed = yield* repairSubgoals(grid, old.sections, dirtyBoxes, oldPivots);
  const subgoals = new Subgoals(grid, placed);
  const simpleGraph = yield* repairSubgoalEdges(subgoals, old.sections, dirtyBoxes);
  return yield* assembleSections(placed, subgoals, simpleGraph, { ...options, levels: 1 }, {});
}

function* assembleSections(
  placed: PlacedSubgoals,
  subgoals: Subgoals,
  simpleGraph: Adjacency,
  options: NlevelSettings,
  control: BuildControl,
): Steps<BuildOutput> {
  const pivotDistances = yield* buildPivotTable(
    new SubgoalDistances(subgoals, simpleGraph),
    options.pivots,
    options.seed,
    control,
  );
  // An endpoint's distance to a pivot is computed through its links, so a pivot must not be pruned as a dead end.
  for (const cell of findPivotCells(subgoals.cells, pivotDistances, options.pivots)) {
    forceLinksToSubgoal(subgoals.grid, placed.clearances, cell);
  }
  const { graph, levelCount } = buildLevelGraph(subgoals, simpleGraph, options.levels, control);
  const figures = {
    vertices: subgoals.cells.length,
    edges: options.levels === 1 ? simpleGraph.targets.length / 2 : countLevelEdges(graph),
    levels: levelCount,
    coreVertices: levelCount === 1 ? graph.levels.length : graph.levels.filter((level) => level === CORE).length,
  };
  return { sections: { ...placed, ...graph, pivotDistances }, figures };
}

function findPivotCells(cells: Int32Array, pivotDistances: Float64Array, pivotCount: number): number[] {
  const found = new Set<number>();
  for (let entry = -1; (entry = pivotDistances.indexOf(0, entry + 1)) >= 0;)
    found.add(cells[Math.floor(entry / pivotCount)]);
  return [...found];
}
