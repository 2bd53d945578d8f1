// The space that a change frees for the first time, and the sample density around it.
import { computeDistanceToBox, inflateBounds, mergeBounds } from '../../../geometry/bounds.js';
import type { Bounds, Point } from '../../../geometry/pose.js';
import type { WorldChange } from '../../../world/world-diff.js';
import { DiscChecker } from '../../../collision/disc-checker.js';
import type { CollisionScene } from '../../../collision/collision-scene.js';
import type { Roadmap } from '../roadmap.js';

const MAX_TILES_PER_SIDE = 512;
/** Density is measured over at least this many samples, and area on a grid with this many points per side. */
const MIN_DENSITY_SAMPLES = 100;
const POINTS_PER_SIDE = 24;

/**
 * A fixed tiling, in which a tile is open if the robot's width fits at its center. A tile that closes keeps its samples
 * for when it reopens, so each tile is sampled once, however often obstacles are added and removed.
 */
export class FreeSpaceTiles {
  readonly side: number;
  /** The centres of the tiles that are open for the first time. */
  readonly opened: Point[] = [];
  readonly covered: Set<number>;
  private readonly bounds: Bounds;
  private readonly before: DiscChecker;

  constructor(
    change: WorldChange,
    [before, after]: readonly CollisionScene[],
    private readonly halfWidth: number,
    private readonly coveredBefore: Int32Array,
  ) {
    const { minX, minY, maxX, maxY } = (this.bounds = change.after.bounds);
    const side = Math.max(halfWidth / 2, Math.max(maxX - minX, maxY - minY) / MAX_TILES_PER_SIDE);
    this.side = side;
    this.before = new DiscChecker(before, halfWidth);
    this.covered = new Set(coveredBefore);
    const now = new DiscChecker(after, halfWidth);
    const seen = new Set<number>();
    for (const box of [...change.blocked, ...change.freed].map((item) => inflateBounds(item, halfWidth))) {
      const lastRow = (Math.min(box.maxY, maxY) - minY) / side;
      const lastColumn = (Math.min(box.maxX, maxX) - minX) / side;
      for (let row = Math.max(0, Math.floor((box.minY - minY) / side)); row <= lastRow; row++) {
        for (let column = Math.max(0, Math.floor((box.minX - minX) / side)); column <= lastColumn; column++) {
          const [x, y] = [minX + (column + 0.5) * side, minY + (row + 0.5) * side];
          const tile = this.getTileIndex(x, y);
          const isOpen = now.isPoseFree(x, y);
          if (isOpen === this.before.isPoseFree(x, y) || seen.size === seen.add(tile).size) continue;
          if (!isOpen) this.covered.add(tile);
          else if (!this.covered.delete(tile)) this.opened.push({ x, y });
        }
      }
    }
  }

  /** Returns samples per unit of sampled area around the opened tiles. Not finite if that area is 0. */
  computeSampleDensity({ states, space, vertexCount }: Roadmap): number {
    const { bounds, side } = this;
    const openedBounds = this.opened
      .map(({ x, y }): Bounds => ({ minX: x, minY: y, maxX: x, maxY: y }))
      .reduce(mergeBounds);
    const covered = new Set(this.coveredBefore);
    for (let pad = side + 2 * this.halfWidth; ; pad *= 1.5) {
      const box = inflateBounds(openedBounds, pad);
      let count = 0;
      for (let offset = 0; offset < vertexCount * space.stride; offset += space.stride) {
        if (computeDistanceToBox(box, states[offset], states[offset + 1]) === 0) count++;
      }
      if (count < MIN_DENSITY_SAMPLES && pad < side * MAX_TILES_PER_SIDE) continue;
      const [left, bottom] = [Math.max(box.minX, bounds.minX), Math.max(box.minY, bounds.minY)];
      const width = (Math.min(box.maxX, bounds.maxX) - left) / POINTS_PER_SIDE;
      const height = (Math.min(box.maxY, bounds.maxY) - bottom) / POINTS_PER_SIDE;
      let sampled = 0;
      for (let point = 0; point < POINTS_PER_SIDE ** 2; point++) {
        const x = left + ((point % POINTS_PER_SIDE) + 0.5) * width;
        const y = bottom + (Math.floor(point / POINTS_PER_SIDE) + 0.5) * height;
        if (covered.has(this.getTileIndex(x, y)) || this.before.isPoseFree(x, y)) sampled++;
      }
      return count / (sampled * width * height);
    }
  }

  private getTileIndex(x: number, y: number): number {
    const { bounds, side } = this;
    return Math.floor((y - bounds.minY) / side) * (MAX_TILES_PER_SIDE + 1) + Math.floor((x - bounds.minX) / side);
  }
}
