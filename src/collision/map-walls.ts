// Extracts the walls of an occupancy map: the sides between free cells and blocked cells or the outside.
import { checkLimit, LIMITS } from '../core/limits.js';
import type { Steps } from '../core/steps.js';
import type { OccupancyWorld } from '../world/world.js';
import { NO_RING, Walls } from './walls.js';

/** Maximum cell edges merged into one wall. Longer walls on a rotated map would have loose bounding boxes. */
const MAX_RUN_LENGTH = 32;

export function checkMapWallCount(count: number): void {
  checkLimit('walls between free and blocked cells', count, LIMITS.walls);
}

/**
 * Collects walls from runs of cell edges, directed with the free cell on the left. An edge is addressed by its grid
 * line and its position along that line. A run is a maximal sequence of edges with the same nonzero orientation.
 */
export class MapWalls {
  readonly walls = new Walls();
  private readonly cos: number;
  private readonly sin: number;

  constructor(private readonly map: OccupancyWorld) {
    this.cos = Math.cos(map.origin.theta) * map.resolution;
    this.sin = Math.sin(map.origin.theta) * map.resolution;
  }

  /** Returns 1 if the edge is a wall directed along its line, −1 if against it, and 0 if it is no wall. */
  getOrientation(isVertical: boolean, line: number, position: number): number {
    return isVertical
      ? this.getFreeBit(line - 1, position) - this.getFreeBit(line, position)
      : this.getFreeBit(position, line) - this.getFreeBit(position, line - 1);
  }

  /** Whether the edge at `position` continues the run of the edge before it. */
  isInsideRun(isVertical: boolean, line: number, position: number): boolean {
    const orientation = this.getOrientation(isVertical, line, position);
    return orientation !== 0 && orientation === this.getOrientation(isVertical, line, position - 1);
  }

  /** Adds the runs from `first` to `end`, neither of which may be inside a run. */
  addRuns(isVertical: boolean, line: number, first: number, end: number): void {
    for (let low = first, high = first + 1; low < end; low = high++) {
      while (this.isInsideRun(isVertical, line, high)) high++;
      const orientation = this.getOrientation(isVertical, line, low);
      if (orientation !== 0) this.addRun(isVertical, line, low, high, orientation);
    }
  }

  /** Adds one run, split at `MAX_RUN_LENGTH`. */
  addRun(isVertical: boolean, line: number, first: number, end: number, orientation: number): void {
    for (let low = first; low < end; low += MAX_RUN_LENGTH) {
      const high = Math.min(end, low + MAX_RUN_LENGTH);
      const from = orientation > 0 ? low : high;
      const to = low + high - from;
      if (isVertical) this.addWall(line, from, line, to);
      else this.addWall(from, line, to, line);
    }
  }

  private addWall(column0: number, row0: number, column1: number, row1: number): void {
    const { cos, sin, walls } = this;
    const { origin } = this.map;
    checkMapWallCount(walls.count + 1);
    walls.add(
      origin.x + (cos * column0 - sin * row0),
      origin.y + (sin * column0 + cos * row0),
      origin.x + (cos * column1 - sin * row1),
      origin.y + (sin * column1 + cos * row1),
      0,
      NO_RING,
    );
  }

  private getFreeBit(column: number, row: number): number {
    const { width, height, blocked } = this.map;
    return column >= 0 && column < width && row >= 0 && row < height && blocked[row * width + column] === 0 ? 1 : 0;
  }
}

/** Extracts all walls in one pass over the rows. */
export function* extractOccupancyWalls(map: OccupancyWorld): Steps<Walls> {
  const { width, height, blocked } = map;
  const runs = new MapWalls(map);
  // The open vertical run on each line between columns.
  const firstRows = new Int32Array(width + 1);
  const orientations = new Int8Array(width + 1);
  const outside = new Uint8Array(width).fill(1);

  // A horizontal wall can lie, and a vertical one begin or end, only where a row differs from the one below.
  let below: Uint8Array = outside;
  for (let row = 0; row <= height; row++) {
    const cells = row < height ? blocked.subarray(row * width, (row + 1) * width) : outside;
    for (let end = 0, first; (first = findFirstDifference(cells, below, end)) < width;) {
      const orientation = getFreeBit(cells, first) - getFreeBit(below, first);
      for (
        end = first + 1;
        end < width && getFreeBit(cells, end) - getFreeBit(below, end) === orientation && orientation !== 0;
      )
        end++;
      if (orientation === 0) continue;
      runs.addRun(false, row, first, end, orientation);
      for (let line = first; line <= end; line++) {
        const verticalOrientation = getFreeBit(cells, line - 1) - getFreeBit(cells, line);
        if (verticalOrientation === orientations[line]) continue;
        if (orientations[line] !== 0) runs.addRun(true, line, firstRows[line], row, orientations[line]);
        firstRows[line] = row;
        orientations[line] = verticalOrientation;
      }
    }
    below = cells;
    yield width;
  }
  return runs.walls;
}

function getFreeBit(cells: Uint8Array, column: number): number {
  return column >= 0 && column < cells.length && cells[column] === 0 ? 1 : 0;
}

function findFirstDifference(a: Uint8Array, b: Uint8Array, from: number): number {
  let column = from;
  while (column < a.length && a[column] === b[column]) column++;
  return column;
}
