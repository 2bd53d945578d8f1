// The layout of the cells that the grid and lattice planners lay over a world.
import type { Bounds } from '../../geometry/pose.js';
import type { PlanarWorld } from '../world.js';
import { getFullWindow, type CellWindow } from './cell-window.js';

/** Cell sizes this close are the same: maps often store theirs in float32. */
export function isSameResolution(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-6 * Math.max(a, b);
}

/** A map's own cell size. For polygons, 1, 2 or 5 times a power of ten that gives 200 to 500 cells a side. */
export function getDefaultResolution(world: PlanarWorld): number {
  if (world.kind === 'occupancy') return world.resolution;
  const { minX, minY, maxX, maxY } = world.bounds;
  const coarsest = Math.max(maxX - minX, maxY - minY) / 200;
  const power = Math.floor(Math.log10(coarsest));
  return [5, 2, 1].map((digit) => Number(`${digit}e${power}`)).find((size) => size <= coarsest) ?? coarsest;
}

/** Returns the column and row counts of `getRaster`. */
export function getRasterSize(world: PlanarWorld, resolution: number): number[] {
  if (world.kind === 'occupancy') return [world.width, world.height];
  const { minX, minY, maxX, maxY } = world.bounds;
  return [maxX - minX, maxY - minY].map((side) => Math.max(1, Math.ceil(side / resolution - 1e-9)));
}

export function getFullRasterWindow(world: PlanarWorld, resolution: number): CellWindow {
  const [width, height] = getRasterSize(world, resolution);
  return getFullWindow({ width, height });
}

/** Returns the `bounds` of `getRaster`. */
export function getRasterBounds(world: PlanarWorld, resolution: number): Bounds {
  if (world.kind === 'occupancy') return world.bounds;
  const { minX, minY } = world.bounds;
  const [width, height] = getRasterSize(world, resolution);
  return { minX, minY, maxX: minX + width * resolution, maxY: minY + height * resolution };
}
