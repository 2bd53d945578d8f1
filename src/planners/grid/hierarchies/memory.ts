// Rejects a contraction that would exceed the memory limit, before it starts.
import { describeNumber, RoadspanError } from '../../../core/errors.js';
import { countVerticesAndEdges } from '../free-cells.js';
import type { Grid } from '../grid.js';

const GIB = 2 ** 30;
const MEMORY_LIMIT = 8 * GIB;
/** Approximate peak memory of a contraction per original edge, shortcuts included. */
const BYTES_PER_EDGE = 300;

/** For `ch` and `convex-ch`. */
export function checkCellMemory(planner: string, grid: Grid): void {
  const { vertices, edges } = countVerticesAndEdges(grid);
  const remedy = 'use the planner hub-labels or subgoal-ch, which keep only the corners of obstacles, or fewer cells';
  checkMemory(planner, `${vertices.toLocaleString('en-US')} free cells`, edges, remedy);
}

/**
 * For `subgoal-ch` and `hub-labels`. A subgoal typically has at least two edges, which is the default before they are
 * known.
 */
export function checkSubgoalMemory(planner: string, subgoals: number, edges = 2 * subgoals): void {
  const subject = `${subgoals.toLocaleString('en-US')} corners of obstacles`;
  checkMemory(planner, subject, edges, 'use the planner ssg or astar, or fewer cells');
}

function checkMemory(planner: string, subject: string, edges: number, remedy: string): void {
  const bytes = edges * BYTES_PER_EDGE;
  if (bytes <= MEMORY_LIMIT) return;
  const requirement = `about ${describeNumber(bytes / GIB, 3)} GiB, over the limit of ${MEMORY_LIMIT / GIB} GiB`;
  throw new RoadspanError('limit-exceeded', `${planner} over ${subject} would need ${requirement}; ${remedy}`);
}
