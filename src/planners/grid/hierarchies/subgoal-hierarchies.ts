// `subgoal-ch` and `hub-labels`: a contraction hierarchy over the simple subgoal graph, and labels on top of it.
import { createRangeValidator, type Schema } from '../../../core/options.js';
import type { BuildControl } from '../../../core/progress.js';
import type { Snapshot } from '../../../core/snapshot.js';
import type { PlanarWorld } from '../../../world/world.js';
import { createGridPlanner, restoreGridPlanner, type GridPlanner } from '../grid-planner.js';
import type { Grid } from '../grid.js';
import type { GridMethod, GridMethodKind, RouteSearch, Sections } from '../method.js';
import { gridOptionSchema, type GridOptions } from '../options.js';
import { Route } from '../route.js';
import { placeSubgoals } from '../subgoals/clearances.js';
import { buildSimpleSubgoalGraph } from '../subgoals/simple-graph.js';
import { Subgoals } from '../subgoals/subgoals.js';
import { contractGraph } from './contraction.js';
import { HierarchySearch } from './hierarchy-search.js';
import {
  checkHierarchy,
  computeHierarchyMetrics,
  createHierarchyGraph,
  readHierarchy,
  type Hierarchy,
} from './hierarchy.js';
import { LabelSearch } from './label-search.js';
import { buildLabels, checkLabels, readLabels, type Labels } from './labels.js';
import { checkSubgoalMemory } from './memory.js';

export interface HubLabelSettings {
  /** Maximum memory for labels, in MiB. Unlabeled subgoals cost query time, but not optimality. Default 128. */
  readonly labelMemory: number;
}

export interface HubLabelsOptions extends GridOptions, Partial<HubLabelSettings> {}
export type SubgoalChPlanner = GridPlanner<'subgoal-ch'>;
export type HubLabelsPlanner = GridPlanner<'hub-labels', HubLabelSettings>;

export const subgoalChOptionSchema: Schema<GridOptions> = gridOptionSchema;
export const hubLabelsOptionSchema: Schema<HubLabelsOptions> = {
  ...gridOptionSchema,
  labelMemory: createRangeValidator(0, 2048),
};

const SUBGOAL_CH: GridMethodKind<'subgoal-ch'> = {
  name: 'subgoal-ch',
  schema: subgoalChOptionSchema,
  resolveOptions: () => ({}),
  buildSections(grid, _options, control) {
    const { sections, hierarchy } = contractSubgoals('subgoal-ch', grid, control);
    return { sections, figures: computeHierarchyMetrics(hierarchy) };
  },
  validateSections: (sections) => checkHierarchy(sections, 'subgoals'),
  createMethod: (grid, sections) => createHierarchyMethod(grid, sections),
};

const HUB_LABELS: GridMethodKind<'hub-labels', HubLabelSettings> = {
  name: 'hub-labels',
  schema: hubLabelsOptionSchema,
  resolveOptions: ({ labelMemory = 128 }) => ({ labelMemory }),
  buildSections(grid, { labelMemory }, control) {
    const { sections, hierarchy } = contractSubgoals('hub-labels', grid, control);
    const labels = buildLabels(hierarchy, labelMemory * 2 ** 20, control);
    const counts = { labels: labels.labelOffsets.length - 1, labelEntries: labels.hubs.length };
    return { sections: { ...sections, ...labels }, figures: { ...computeHierarchyMetrics(hierarchy), ...counts } };
  },
  validateSections(sections) {
    checkHierarchy(sections, 'subgoals');
    checkLabels(sections, sections.subgoals.length);
  },
  createMethod: (grid, sections) => createHierarchyMethod(grid, sections, readLabels(sections)),
};

/**
 * Builds a contraction hierarchy over obstacle corners: fast to build, small, and fast to query.
 * @throws RoadspanError if `world` or an option is invalid, or the build would exceed the memory limit.
 */
export function createSubgoalCh(world: PlanarWorld, options: GridOptions = {}): SubgoalChPlanner {
  return createGridPlanner(SUBGOAL_CH, world, options);
}

/**
 * Builds hub labels, the fastest optimal grid planner. It trades memory for the search of `subgoal-ch`.
 * @throws RoadspanError if `world` or an option is invalid, or the build would exceed the memory limit.
 */
export function createHubLabels(world: PlanarWorld, options: HubLabelsOptions = {}): HubLabelsPlanner {
  return createGridPlanner(HUB_LABELS, world, options);
}

export function restoreSubgoalCh(world: PlanarWorld, snapshot: Snapshot): SubgoalChPlanner {
  return restoreGridPlanner(SUBGOAL_CH, world, snapshot);
}

export function restoreHubLabels(world: PlanarWorld, snapshot: Snapshot): HubLabelsPlanner {
  return restoreGridPlanner(HUB_LABELS, world, snapshot);
}

/** The subgoals are renumbered as the hierarchy's vertices. */
function contractSubgoals(
  planner: string,
  grid: Grid,
  control: BuildControl,
): { sections: Sections; hierarchy: Hierarchy } {
  const placed = placeSubgoals(grid);
  checkSubgoalMemory(planner, placed.subgoals.length);
  const graph = buildSimpleSubgoalGraph(new Subgoals(grid, placed), control);
  checkSubgoalMemory(planner, placed.subgoals.length, graph.targets.length / 2);
  const { hierarchy, cells } = contractGraph(graph, placed.subgoals, 'edge-quotient', control);
  cells.forEach((cell, vertex) => (placed.subgoalAt[cell] = vertex));
  return { sections: { ...placed, subgoals: cells, ...hierarchy }, hierarchy };
}

function createHierarchyMethod(grid: Grid, sections: Sections, labels?: Labels): GridMethod {
  const subgoals = new Subgoals(grid, sections);
  const { cells } = subgoals;
  const hierarchy = readHierarchy(sections, cells.length);
  return {
    createSearch(route) {
      const search = labels
        ? new LabelSearch(grid, cells, hierarchy, labels)
        : new HierarchySearch(grid, cells, hierarchy);
      return new SubgoalHierarchySearch(subgoals, search, route);
    },
    getGraph: () => createHierarchyGraph(grid, cells, hierarchy),
  };
}

class SubgoalHierarchySearch implements RouteSearch {
  private readonly corners: Route;

  constructor(
    private readonly subgoals: Subgoals,
    private readonly search: HierarchySearch,
    private readonly route: Route,
  ) {
    this.corners = new Route(subgoals.grid.size);
  }

  begin(start: number, goal: number): boolean {
    const { subgoals, search, route } = this;
    if (subgoals.tryDirectRoute(start, goal, route)) return true;
    subgoals.connectCell((search.start.cell = start), search.start.links);
    subgoals.connectCell((search.goal.cell = goal), search.goal.links);
    route.work.add(search.start.links.count + search.goal.links.count);
    route.timer.endPhase('connectMs');
    search.begin();
    return false;
  }

  advance(budget: number): boolean {
    const { subgoals, search, route, corners } = this;
    if (!search.advance(budget, route)) return false;
    route.timer.endPhase('searchMs');
    corners.count = 0;
    search.unpackRoute(corners);
    route.add(search.start.cell);
    for (let i = 0; i < corners.count; i++) subgoals.followEdge(route, corners.cells[i]);
    subgoals.followEdge(route, search.goal.cell);
    return true;
  }
}
