// Incremental update of a simple subgoal graph's subgoals, clearances and edges, byte-identical to a rebuild.
import { createCorruptionError } from '../../../core/corruption-error.js';
import { getSection } from '../../../core/section-validation.js';
import type { Steps } from '../../../core/steps.js';
import type { Adjacency } from '../../../structures/adjacency.js';
import { CostList } from '../../../structures/cost-list.js';
import type { CellBox } from '../../../world/cell-box.js';
import { CELL_PASS_WORK, copyInBatches, processInBatches, processInTiles, SCAN_WORK } from '../batches.js';
import { STEP_X, STEP_Y, type Grid } from '../grid.js';
import type { Sections } from '../method.js';
import { findCorners, indexSubgoals, updateRuns, type PlacedSubgoals } from './clearances.js';
import { readLevelGraph } from './level-graph.js';
import type { Subgoals } from './subgoals.js';

/** Returns what `placeSubgoals` would. `forcedCells` were passed to `forceLinksToSubgoal`, whose effect is undone. */
export function* repairSubgoals(
  grid: Grid,
  oldSections: Sections,
  dirtyBoxes: readonly CellBox[],
  forcedCells: readonly number[],
): Steps<PlacedSubgoals> {
  const unchanged = getSection(oldSections, 'subgoals', Int32Array).filter(
    (cell) => !dirtyBoxes.some((box) => grid.isInBox(box, cell)),
  );
  const found = new Set<number>();
  for (const box of dirtyBoxes)
    yield* processInTiles(box, CELL_PASS_WORK, (tile) => findCorners(grid, tile).forEach((cell) => found.add(cell)));
  const subgoals = new Int32Array(unchanged.length + found.size);
  subgoals.set(unchanged);
  subgoals.set([...found], unchanged.length);
  const subgoalAt = indexSubgoals(grid, subgoals.sort());
  yield Math.ceil(grid.size * SCAN_WORK + subgoals.length * CELL_PASS_WORK);
  const oldClearances = getSection(oldSections, 'clearances', Uint8Array);
  const clearances = yield* copyInBatches(oldClearances, new Uint8Array(oldClearances.length));
  const forcedBoxes = forcedCells.map((cell) => ({
    column: grid.getColumn(cell) - 1,
    row: grid.getRow(cell) - 1,
    width: 1,
    height: 1,
  }));
  for (const box of [...dirtyBoxes, ...forcedBoxes]) yield* updateRuns(grid, subgoalAt, clearances, box);
  return { subgoals, subgoalAt, clearances };
}

/** Returns what `buildSimpleSubgoalGraph` would. Only subgoals whose scan may reach a dirty cell are rescanned. */
export function* repairSubgoalEdges(
  subgoals: Subgoals,
  oldSections: Sections,
  dirtyBoxes: readonly CellBox[],
): Steps<Adjacency> {
  const { cells, subgoalAt } = subgoals;
  const oldCells = getSection(oldSections, 'subgoals', Int32Array);
  const oldGraph = readLevelGraph(oldSections, oldCells.length);
  const renumbered = oldCells.map((cell) => subgoalAt[cell]);
  const offsets = new Int32Array(cells.length + 1);
  const arcs = new CostList();
  // The arc count will be similar, so preallocate.
  const capacity = Math.ceil(1.25 * oldGraph.targets.length) + 1;
  [arcs.items, arcs.costs] = [new Int32Array(capacity), new Float64Array(capacity)];
  let oldSubgoal = 0;
  yield* processInBatches(cells.length, 1 + dirtyBoxes.length / 2, (first, end) => {
    for (let subgoal = first; subgoal < end; subgoal++) {
      const cell = cells[subgoal];
      while (oldCells[oldSubgoal] < cell) oldSubgoal++;
      if (dirtyBoxes.some((box) => canScanReachBox(subgoals, cell, box))) subgoals.scanLinks(cell, arcs);
      else copyArcs(oldGraph, oldSubgoal, renumbered, arcs);
      offsets[subgoal + 1] = arcs.count;
    }
  });
  return { offsets, targets: arcs.items.slice(0, arcs.count), lengths: arcs.costs.slice(0, arcs.count) };
}

/** Returns false only if the result of `Subgoals.scanLinks` from `cell` is independent of `box`. */
function canScanReachBox(subgoals: Subgoals, cell: number, box: CellBox): boolean {
  const { grid } = subgoals;
  const left = box.column + 1 - grid.getColumn(cell);
  const bottom = box.row + 1 - grid.getRow(cell);
  for (let diagonal = 4; diagonal < 8; diagonal++) {
    // The box's sides, counted from the cell in the two directions of this quadrant.
    const nearX = STEP_X[diagonal] > 0 ? left : 1 - left - box.width;
    const nearY = STEP_Y[diagonal] > 0 ? bottom : 1 - bottom - box.height;
    const farX = nearX + box.width - 1;
    const farY = nearY + box.height - 1;
    if (farX < 0 || farY < 0) continue;
    const inX = STEP_X[diagonal] > 0 ? 0 : 2;
    const inY = STEP_Y[diagonal] > 0 ? 1 : 3;
    if (grid.connectivity === 4) {
      if (nearX <= computeMaxScanExtent(subgoals, cell, inY, inX, nearY, farY)) return true;
    } else if (
      (nearY <= farX && nearX <= computeMaxScanExtent(subgoals, cell, diagonal, inX, nearY, farY)) ||
      (nearX <= farY && nearY <= computeMaxScanExtent(subgoals, cell, diagonal, inY, nearX, farX))
    ) {
      return true;
    }
  }
  return false;
}

/**
 * A sweep casts a line from each cell along `sweepDirection`, none longer than the previous one. Bounds how far the
 * lines from `near` to `far` read, including the cell that ends each.
 */
function computeMaxScanExtent(
  subgoals: Subgoals,
  cell: number,
  sweepDirection: number,
  line: number,
  near: number,
  far: number,
): number {
  const sweepEnd = (subgoals.getRun(cell, sweepDirection) >> 2) + 1;
  if (near > sweepEnd) return -Infinity;
  let run = subgoals.getRun(cell, line);
  if (near > 0 && near < sweepEnd)
    run = Math.min(run, subgoals.getRun(cell + near * subgoals.grid.steps[sweepDirection], line, run));
  return (run >> 2) + 1 + (sweepDirection < 4 ? 0 : Math.min(sweepEnd, far));
}

function copyArcs(
  { offsets, targets, lengths }: Adjacency,
  from: number,
  renumbered: Int32Array,
  arcs: CostList,
): void {
  for (let arc = offsets[2 * from], end = offsets[2 * from + 2]; arc < end; arc++) {
    const target = renumbered[targets[arc]];
    if (target < 0) throw createCorruptionError();
    arcs.add(target, lengths[arc]);
  }
}
