// Diff of two worlds. It compares content, so a repair is complete whatever the edit history.
import { computeBoundsArea, mergeBounds } from '../geometry/bounds.js';
import type { Bounds } from '../geometry/pose.js';
import { computeCellBoxBounds } from './cell-box.js';
import { computeObstacleBounds } from './covered-cells.js';
import { isSameObstacle } from './world-copy.js';
import type { Obstacle, OccupancyWorld, PlanarWorld } from './world.js';

/** Bounding boxes of all differences, by kind. Boxes may overlap and may include unchanged regions. */
export interface WorldChange {
  /** Private copies. */
  readonly before: PlanarWorld;
  readonly after: PlanarWorld;
  /** Where free space may have become an obstacle. */
  readonly blocked: readonly Bounds[];
  /** Where an obstacle may have become free space. */
  readonly freed: readonly Bounds[];
  /** Where the cell cost or speed limit has changed. */
  readonly costChanged: readonly Bounds[];
}

/** Above this count, the boxes are merged into one. */
const MAX_BOXES = 1024;
const TILES_PER_SIDE = 32;

/** Both worlds must be private copies with the same layout. */
export function computeWorldChange(before: PlanarWorld, after: PlanarWorld): WorldChange {
  const changedZones = diffObstacles(before.speedZones ?? [], after.speedZones ?? []).flat();
  if (before.kind === 'polygons' && after.kind === 'polygons') {
    const [old, current] = [before, after].map(({ keepouts = [], obstacles }) => [...keepouts, ...obstacles]);
    const [freed, blocked] = diffObstacles(old, current);
    return { before, after, blocked, freed, costChanged: changedZones };
  }
  const [old, map] = [before, after] as OccupancyWorld[];
  const [blocked, freed, costChanged] = [
    new CellBoxAccumulator(map),
    new CellBoxAccumulator(map),
    new CellBoxAccumulator(map),
  ];
  forEachDifference(old.blocked, map.blocked, (cell) => {
    if (old.blocked[cell] === 0) blocked.add(cell);
    else if (map.blocked[cell] === 0) freed.add(cell);
  });
  const getCosts = ({ costs }: OccupancyWorld): Uint8Array => costs ?? new Uint8Array(map.blocked.length);
  if (old.costs ?? map.costs) forEachDifference(getCosts(old), getCosts(map), (cell) => costChanged.add(cell));
  // A map without costs may use an inflation band instead, so adding or removing `costs` affects the whole map.
  const haveAllCostsChanged = (old.costs === undefined) !== (map.costs === undefined);
  return {
    before,
    after,
    blocked: blocked.toWorldBounds(),
    freed: freed.toWorldBounds(),
    costChanged: haveAllCostsChanged ? [map.bounds] : [...costChanged.toWorldBounds(), ...changedZones],
  };
}

/** Returns the bounding boxes of the obstacles only in `before`, and of those only in `after`. */
export function diffObstacles(before: readonly Obstacle[], after: readonly Obstacle[]): Bounds[][] {
  const { removed, added } = matchObstacles(before, after);
  return [removed.map((index) => before[index]), added.map((index) => after[index])]
    .map((obstacles) => obstacles.map(computeObstacleBounds))
    .map((boxes) => (boxes.length > MAX_BOXES ? [boxes.reduce(mergeBounds)] : boxes));
}

export interface ObstacleMatching {
  /** For each obstacle of `after`, the index of an equal one in `before`, or −1. No index occurs twice. */
  readonly matches: Int32Array;
  /** The unmatched indices in `before`. */
  readonly removed: readonly number[];
  /** The unmatched indices in `after`, ascending. */
  readonly added: readonly number[];
}

export function matchObstacles(before: readonly Obstacle[], after: readonly Obstacle[]): ObstacleMatching {
  // Edits preserve order, so the common suffix and one pass match nearly all obstacles. The rest are matched by JSON.
  const matches = new Int32Array(after.length).fill(-1);
  let [beforeEnd, afterEnd] = [before.length, after.length];
  while (beforeEnd > 0 && afterEnd > 0 && isSameObstacle(before[beforeEnd - 1], after[afterEnd - 1])) {
    matches[--afterEnd] = --beforeEnd;
  }
  const unmatched = new Map<string, number[]>();
  let next = 0;
  for (let index = 0; index < beforeEnd; index++) {
    if (next < afterEnd && isSameObstacle(before[index], after[next])) matches[next++] = index;
    else {
      const text = JSON.stringify(before[index]);
      if (!unmatched.get(text)?.push(index)) unmatched.set(text, [index]);
    }
  }
  const added: number[] = [];
  for (; next < afterEnd; next++) {
    matches[next] = unmatched.get(JSON.stringify(after[next]))?.pop() ?? -1;
    if (matches[next] < 0) added.push(next);
  }
  return { matches, removed: [...unmatched.values()].flat(), added };
}

/**
 * Visits the differing cells from `first`, a multiple of 4, to `end`. Both arrays must have a byte offset of 0, as
 * private copies do.
 */
export function forEachDifference(
  a: Uint8Array,
  b: Uint8Array,
  visit: (cell: number) => void,
  first = 0,
  end = a.length,
): void {
  const wordCount = end >> 2;
  const [wordsA, wordsB] = [a, b].map(({ buffer }) => new Int32Array(buffer, 0, wordCount));
  const compareRange = (from: number, to: number): void => {
    for (let cell = from; cell < to; cell++) if (a[cell] !== b[cell]) visit(cell);
  };
  for (let word = first >> 2; word < wordCount; word++) {
    if (wordsA[word] !== wordsB[word]) compareRange(4 * word, 4 * word + 4);
  }
  compareRange(4 * wordCount, end);
}

/** Accumulates cells into one bounding box per map tile, and merges boxes where that adds little area. */
export class CellBoxAccumulator {
  private readonly tileSide: number;
  private readonly boxes = new Map<number, { -readonly [Side in keyof Bounds]: number }>();

  constructor(private readonly map: OccupancyWorld) {
    this.tileSide = Math.max(16, Math.ceil(Math.max(map.width, map.height) / TILES_PER_SIDE));
  }

  /** Cells must be added in ascending order. */
  add(cell: number): void {
    const column = cell % this.map.width;
    const row = (cell - column) / this.map.width;
    const tile = Math.floor(row / this.tileSide) * TILES_PER_SIDE + Math.floor(column / this.tileSide);
    const box = this.boxes.get(tile);
    if (box === undefined) this.boxes.set(tile, { minX: column, minY: row, maxX: column + 1, maxY: row + 1 });
    else {
      box.minX = Math.min(box.minX, column);
      box.maxX = Math.max(box.maxX, column + 1);
      box.maxY = row + 1;
    }
  }

  toWorldBounds(): Bounds[] {
    const merged: Bounds[] = [];
    for (let box of this.boxes.values()) {
      const shouldMerge = (other: Bounds): boolean =>
        computeBoundsArea(mergeBounds(box, other)) <= 1.5 * (computeBoundsArea(box) + computeBoundsArea(other));
      for (let index; (index = merged.findIndex(shouldMerge)) >= 0;) box = mergeBounds(box, merged.splice(index, 1)[0]);
      merged.push(box);
    }
    return merged.map(({ minX, minY, maxX, maxY }) =>
      computeCellBoxBounds(this.map, { column: minX, row: minY, width: maxX - minX, height: maxY - minY }),
    );
  }
}
