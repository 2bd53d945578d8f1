// A rasterized region: its outer boundary and its holes.
import type { Bounds } from '../../../geometry/pose.js';
import { ABSENT, type Region } from './region.js';

const OUTSIDE = -2;
const HOLE = -3;

export class Outline {
  /** The first and last column and row of the region. */
  readonly box: Bounds;
  /** The same for each island of other cells that the region surrounds. */
  readonly holes: Bounds[] = [];
  /** For the box and a one-cell border: a vertex, OUTSIDE or HOLE. */
  private readonly raster: Int32Array;
  private readonly stride: number;
  private readonly neighborOffsets: readonly number[];

  constructor(private readonly region: Region) {
    const { size, xs, ys } = region;
    const minX = xs.reduce((a, b) => Math.min(a, b));
    const maxX = xs.reduce((a, b) => Math.max(a, b));
    this.box = { minX, maxX, minY: ys[0], maxY: ys[size - 1] };
    const stride = (this.stride = maxX - minX + 3);
    this.neighborOffsets = [1, -1, stride, -stride, stride + 1, stride - 1, 1 - stride, -1 - stride];
    this.raster = new Int32Array(stride * (ys[size - 1] - ys[0] + 3)).fill(ABSENT);
    for (let vertex = 0; vertex < size; vertex++) this.raster[this.getIndex(xs[vertex], ys[vertex])] = vertex;
    this.floodFill(0, OUTSIDE);
    for (let index = this.raster.indexOf(ABSENT); index >= 0; index = this.raster.indexOf(ABSENT, index)) {
      this.holes.push(this.floodFill(index, HOLE));
    }
  }

  /** The vertex in a cell, or ABSENT. */
  getVertex(x: number, y: number): number {
    const { minX, minY, maxX, maxY } = this.box;
    if (x < minX || x > maxX || y < minY || y > maxY) return ABSENT;
    return Math.max(ABSENT, this.raster[this.getIndex(x, y)]);
  }

  isOnOuterEdge(vertex: number): boolean {
    return this.isAdjacentTo(vertex, OUTSIDE);
  }

  isBesideHole(vertex: number): boolean {
    return this.isAdjacentTo(vertex, HOLE);
  }

  private isAdjacentTo(vertex: number, kind: number): boolean {
    const index = this.getIndex(this.region.xs[vertex], this.region.ys[vertex]);
    for (let i = 0; i < 8; i++) if (this.raster[index + this.neighborOffsets[i]] === kind) return true;
    return false;
  }

  private getIndex(x: number, y: number): number {
    return (y - this.box.minY + 1) * this.stride + x - this.box.minX + 1;
  }

  /** Fills the unassigned cells connected to `seed` with `kind`, and returns their bounding box. */
  private floodFill(seed: number, kind: number): Bounds {
    const { raster, stride, neighborOffsets, box } = this;
    const bounds = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
    const open = [seed];
    raster[seed] = kind;
    for (let index = open.pop(); index !== undefined; index = open.pop()) {
      const x = (index % stride) + box.minX - 1;
      const y = Math.floor(index / stride) + box.minY - 1;
      bounds.minX = Math.min(bounds.minX, x);
      bounds.maxX = Math.max(bounds.maxX, x);
      bounds.minY = Math.min(bounds.minY, y);
      bounds.maxY = Math.max(bounds.maxY, y);
      for (const step of neighborOffsets) {
        const next = index + step;
        if (next < 0 || next >= raster.length || raster[next] !== ABSENT) continue;
        raster[next] = kind;
        open.push(next);
      }
    }
    return bounds;
  }
}
