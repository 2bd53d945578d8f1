// A contraction hierarchy over every free cell, as `ch` and `convex-ch` build and search it.
import type { PlannerGraph } from '../../../core/planner.js';
import type { BuildControl } from '../../../core/progress.js';
import { EdgeList } from '../../../structures/adjacency.js';
import { findLowestBit } from '../../../structures/bits.js';
import { getMoveLength, type Grid } from '../grid.js';
import { getSection } from '../../../core/section-validation.js';
import { type GridMetrics, type GridMethod, type RouteSearch, type Sections } from '../method.js';
import type { Route } from '../route.js';
import { contractGraph } from './contraction.js';
import { HierarchySearch, type HierarchyEndpoint } from './hierarchy-search.js';
import { computeHierarchyMetrics, createHierarchyGraph, readHierarchy, NONE, type Hierarchy } from './hierarchy.js';

/** `listFreeCells` lists every free cell. For `stageEnds`, see `contractGraph`. */
export function contractCells(
  grid: Grid,
  freeCells: Int32Array,
  control: BuildControl,
  stageEnds?: Int32Array,
): { sections: Sections; figures: GridMetrics } {
  const vertexAt = new Int32Array(grid.size).fill(NONE);
  freeCells.forEach((cell, vertex) => (vertexAt[cell] = vertex));
  const arcs = new EdgeList(true);
  freeCells.forEach((cell, vertex) => {
    for (let moves = grid.moves[cell]; moves !== 0; moves &= moves - 1) {
      arcs.add(vertex, vertexAt[cell + grid.steps[findLowestBit(moves)]], getMoveLength(findLowestBit(moves)));
    }
  });
  const { hierarchy, cells } = contractGraph(
    arcs.toAdjacency(freeCells.length),
    freeCells,
    'edge-difference',
    control,
    stageEnds,
  );
  cells.forEach((cell, vertex) => (vertexAt[cell] = vertex));
  return { sections: { cells, vertexAt, ...hierarchy }, figures: computeHierarchyMetrics(hierarchy) };
}

export class CellHierarchy implements GridMethod {
  private readonly cells: Int32Array;
  private readonly vertexAt: Int32Array;
  private readonly hierarchy: Hierarchy;

  /** A query between two vertices is restricted to the vertices below `getVertexLimit`. */
  constructor(
    private readonly grid: Grid,
    sections: Sections,
    private readonly getVertexLimit: (start: number, goal: number) => number = () => this.cells.length,
  ) {
    this.cells = getSection(sections, 'cells', Int32Array);
    this.vertexAt = getSection(sections, 'vertexAt', Int32Array, grid.size);
    this.hierarchy = readHierarchy(sections, this.cells.length);
  }

  createSearch(route: Route): RouteSearch {
    const search = new HierarchySearch(this.grid, this.cells, this.hierarchy);
    return {
      begin: (start, goal) => {
        const limit = this.getVertexLimit(this.setEndpoint(search.start, start), this.setEndpoint(search.goal, goal));
        route.timer.endPhase('connectMs');
        search.begin(limit);
        return false;
      },
      advance(budget) {
        if (!search.advance(budget, route)) return false;
        route.timer.endPhase('searchMs');
        search.unpackRoute(route);
        return true;
      },
    };
  }

  getGraph(): PlannerGraph {
    return createHierarchyGraph(this.grid, this.cells, this.hierarchy);
  }

  private setEndpoint(endpoint: HierarchyEndpoint, cell: number): number {
    endpoint.cell = cell;
    endpoint.links.count = 0;
    endpoint.links.add(this.vertexAt[cell], 0);
    return this.vertexAt[cell];
  }
}
