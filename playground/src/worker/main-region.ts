// Finds the free region of a world that a robot is meant to drive in, and long paths through it.
import type { Bounds, OccupancyWorld, PlanarWorld, Point } from 'roadspan';
import { fromFrame } from '../../../src/geometry/pose.js';
import { computeCellBoxBounds } from '../../../src/world/cell-box.js';
import { computeDistanceTransform } from '../../../src/world/cells/distance-transform.js';
import { getRaster } from '../../../src/collision/rasterize.js';
import { getCellIndex } from '../../../src/world/world.js';

/** A region with a smaller ratio of the free area is an island, however long its boundary is. */
const MIN_AREA_RATIO = 0.01;
/** The weight of the wall cells of a region that reaches the map's edge, since it may be outdoors. */
const OUTDOOR_WEIGHT = 0.5;

/** A cell center with its distance to the nearest wall. */
export interface ClearancePoint extends Point {
  readonly clearance: number;
}

export class MainRegion {
  /** The mean distance from a wall, which in a corridor is a quarter of its width. 0 if nothing is free. */
  readonly meanClearance: number;
  readonly #map: OccupancyWorld;
  readonly #squaredClearances: Int32Array;
  readonly #cells: Int32Array;
  readonly #queue: Int32Array;

  /**
   * Selects the free region with the most wall cells. By area, a race track would rank below the field around or inside
   * it, but the track borders the walls of both.
   */
  constructor(world: PlanarWorld) {
    const map = (this.#map = getRaster(world));
    this.#squaredClearances = computeDistanceTransform(map);
    this.#queue = new Int32Array(map.blocked.length);
    const freeCount = map.blocked.reduce((count, state) => count + +(state === 0), 0);
    const computeScore = (cells: Int32Array): number =>
      cells.length < MIN_AREA_RATIO * freeCount ? cells.length / freeCount : 1 + this.#computeWallScore(cells);
    this.#cells = this.#findBestComponent(map.blocked.keys(), 0, computeScore);
    this.meanClearance =
      this.#cells.reduce((sum, cell) => sum + this.#getClearance(cell), 0) / (this.#cells.length || 1);
  }

  /** The region's bounding box. Undefined if nothing is free. */
  get bounds(): Bounds | undefined {
    const { width, height } = this.#map;
    let [left, right, low, high] = [width, 0, height, 0];
    for (const cell of this.#cells) {
      left = Math.min(left, cell % width);
      right = Math.max(right, cell % width);
      low = Math.min(low, Math.floor(cell / width));
      high = Math.max(high, Math.floor(cell / width));
    }
    const box = { column: left, row: low, width: right - left + 1, height: high - low + 1 };
    return this.#cells.length > 0 ? computeCellBoxBounds(this.#map, box) : undefined;
  }

  /**
   * Returns a path between two distant cells of the largest component that is reachable for a disc of `radius`, and
   * that component's ratio of the region's area.
   */
  findLongPath(radius: number): { waypoints: ClearancePoint[]; areaRatio: number } {
    const component = this.#findBestComponent(this.#cells, radius, ({ length }) => length);
    if (component.length === 0) return { waypoints: [], areaRatio: 0 };
    const parents = new Int32Array(this.#queue.length);
    const findFarthestCell = (cell: number): number => this.#floodFill(cell, radius, parents.fill(-1)).at(-1)!;
    const cells = [findFarthestCell(findFarthestCell(component[0]))];
    for (let cell = cells[0]; parents[cell] !== cell; cell = parents[cell]) cells.push(parents[cell]);
    return {
      waypoints: cells.map((cell) => this.#toClearancePoint(cell)),
      areaRatio: component.length / this.#cells.length,
    };
  }

  /** Hill-climbs away from the walls, until `clearance` is reached or no neighbor has more. */
  ascendClearance({ x, y }: Point, clearance: number): ClearancePoint {
    const { width, height } = this.#map;
    let cell = getCellIndex(this.#map, x, y);
    for (let last = -1; cell !== last && this.#getClearance(cell) < clearance;) {
      last = cell;
      const [column, row] = [last % width, Math.floor(last / width)];
      for (let j = Math.max(0, row - 1); j <= Math.min(height - 1, row + 1); j++) {
        for (let i = Math.max(0, column - 1); i <= Math.min(width - 1, column + 1); i++)
          if (this.#squaredClearances[j * width + i] > this.#squaredClearances[cell]) cell = j * width + i;
      }
    }
    return this.#toClearancePoint(cell);
  }

  #findBestComponent(seeds: Iterable<number>, radius: number, computeScore: (cells: Int32Array) => number): Int32Array {
    const parents = new Int32Array(this.#queue.length).fill(-1);
    const minSquaredClearance = this.#toSquaredClearance(radius);
    let best = { cells: new Int32Array(), score: 0 };
    for (const seed of seeds) {
      if (parents[seed] >= 0 || this.#squaredClearances[seed] <= minSquaredClearance) continue;
      const cells = this.#floodFill(seed, radius, parents);
      const score = computeScore(cells);
      if (score > best.score) best = { cells: cells.slice(), score };
    }
    return best.cells;
  }

  /**
   * Returns the cells that a disc of `radius` can reach, in breadth-first order. The array is valid until the next
   * call.
   */
  #floodFill(seed: number, radius: number, parents: Int32Array): Int32Array {
    const [queue, clearances, { width }, minSquaredClearance] = [
      this.#queue,
      this.#squaredClearances,
      this.#map,
      this.#toSquaredClearance(radius),
    ];
    let count = 0;
    const visitCell = (cell: number, parent: number): void => {
      if (cell < 0 || cell >= clearances.length || parents[cell] >= 0 || clearances[cell] <= minSquaredClearance)
        return;
      parents[cell] = parent;
      queue[count++] = cell;
    };
    visitCell(seed, seed);
    for (let next = 0; next < count; next++) {
      const cell = queue[next];
      if (cell % width > 0) visitCell(cell - 1, cell);
      if (cell % width < width - 1) visitCell(cell + 1, cell);
      visitCell(cell - width, cell);
      visitCell(cell + width, cell);
    }
    return queue.subarray(0, count);
  }

  #computeWallScore(cells: Int32Array): number {
    const { width, blocked } = this.#map;
    let wallCellCount = 0;
    let isOutdoors = false;
    for (const cell of cells) {
      const column = cell % width;
      if (column === 0 || column === width - 1 || cell < width || cell >= blocked.length - width) isOutdoors = true;
      else if (this.#squaredClearances[cell] <= 1) wallCellCount++;
    }
    return isOutdoors ? OUTDOOR_WEIGHT * wallCellCount : wallCellCount;
  }

  /** Converts `clearance` to the units of `#squaredClearances`. */
  #toSquaredClearance(clearance: number): number {
    return ((2 * clearance) / this.#map.resolution) ** 2;
  }

  #getClearance(cell: number): number {
    return (Math.sqrt(this.#squaredClearances[cell]) * this.#map.resolution) / 2;
  }

  #toClearancePoint(cell: number): ClearancePoint {
    const { origin, resolution, width } = this.#map;
    const [column, row] = [cell % width, Math.floor(cell / width)];
    return {
      ...fromFrame(origin, (column + 0.5) * resolution, (row + 0.5) * resolution),
      clearance: this.#getClearance(cell),
    };
  }
}
