// The map cells that keepout zones cover.
import { findCoveredCells } from '../covered-cells.js';
import type { CellFrame } from '../cell-box.js';
import { cloneZones, isSameObstacleList } from '../world-copy.js';
import type { Obstacle } from '../world.js';

/** A half-open range of cell indices. */
export type CellRun = readonly [first: number, end: number];

interface CachedRuns {
  /** A copy of the key, which may have been mutated since. */
  readonly zones: readonly Obstacle[];
  readonly frame: string;
  readonly runs: readonly CellRun[];
}

// Keepouts may cover most of a map, and every `updateWorld` needs their cells, whether or not a scene exists.
const runCache = new WeakMap<readonly Obstacle[], CachedRuns>();

/** Every cell that a zone covers a part of. Runs may overlap. */
export function getKeepoutRuns(map: CellFrame, keepouts: readonly Obstacle[] | undefined): readonly CellRun[] {
  if (!keepouts?.length) return [];
  const frame = JSON.stringify([map.width, map.height, map.resolution, map.origin]);
  const cached = runCache.get(keepouts);
  if (cached?.frame === frame && isSameObstacleList(keepouts, cached.zones)) return cached.runs;
  const runs: [number, number][] = [];
  for (const zone of keepouts) {
    for (const cell of findCoveredCells(map, zone)) {
      if (runs.at(-1)?.[1] === cell) runs[runs.length - 1][1]++;
      else runs.push([cell, cell + 1]);
    }
  }
  runCache.set(keepouts, { zones: cloneZones(keepouts)!, frame, runs });
  return runs;
}
