// Enumerates the poses of a state set by distance from a point.
import { computeNorm, wrapAngle, type Point, type Pose } from '../../../geometry/pose.js';
import { MinHeap } from '../../../structures/heap.js';
import type { Lattice } from '../lattice.js';
import { hasState, type StateSet } from '../state-set.js';

/** Within a cell, headings are ordered by distance from `theta`. Each pose is yielded once, regardless of gear. */
export function* iterateNearestPoses(lattice: Lattice, states: StateSet, point: Point, theta: number): Generator<Pose> {
  const { width, height, headingsPerGear } = lattice;
  const getHeadingError = (heading: number): number => Math.abs(wrapAngle(lattice.getPose(heading).theta - theta));
  const headings = Array.from({ length: headingsPerGear }, (_, heading) => heading).sort(
    (a, b) => getHeadingError(a) - getHeadingError(b),
  );
  const { x, y } = lattice.toCells(point);
  const cells = new MinHeap();
  const enqueueCell = (column: number, row: number): void => {
    if (column >= 0 && column < width) cells.push(row * width + column, computeNorm(column - x, row - y));
  };
  // Each row is followed outward from its nearest cell, so the heap holds two cells of a row at most.
  const nearestColumn = Math.max(0, Math.min(width - 1, Math.round(x)));
  for (let row = 0; row < height; row++) enqueueCell(nearestColumn, row);
  while (cells.size > 0) {
    const cell = cells.pop();
    const [column, row] = [cell % width, Math.floor(cell / width)];
    if (column <= nearestColumn) enqueueCell(column - 1, row);
    if (column >= nearestColumn) enqueueCell(column + 1, row);
    for (const heading of headings) {
      const state = lattice.getState(column, row, heading);
      if (hasState(states, state) || hasState(states, lattice.getStateInGear(state, 1))) yield lattice.getPose(state);
    }
  }
}
