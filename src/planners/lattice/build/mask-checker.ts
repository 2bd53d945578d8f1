// Collision-checks cell masks against a map: in constant time in free space, and one test per row near obstacles.
import type { OccupancyWorld } from '../../../world/world.js';
import type { Span } from './swept-cells.js';

const MAX_RUN_LENGTH = 2 ** 16 - 1;

export class MaskChecker {
  private readonly width: number;
  private readonly height: number;
  /** Per cell: the number of consecutive free cells in its row, starting at it. */
  private readonly freeRunLengths: Uint16Array;
  /** By cell, the side of the largest free square that has it as its lowest corner. */
  private readonly freeSquareSizes: Uint16Array;
  /** Per mask: its minimum column and row, its maximum column and row, and the longer side of that box. */
  private readonly boxes: Int32Array;
  private readonly firstSpan: Int32Array;
  private readonly spanOffsets: Int32Array;
  private readonly spanLengths: Int32Array;

  constructor(
    { width, height, blocked }: Pick<OccupancyWorld, 'width' | 'height' | 'blocked'>,
    masks: readonly (readonly Span[])[],
  ) {
    this.width = width;
    this.height = height;
    const freeRunLengths = (this.freeRunLengths = new Uint16Array(blocked.length));
    const freeSquareSizes = (this.freeSquareSizes = new Uint16Array(blocked.length));
    for (let cell = blocked.length - 1; cell >= 0; cell--) {
      if (blocked[cell] !== 0) continue;
      const endsRow = cell % width === width - 1;
      freeRunLengths[cell] = endsRow ? 1 : Math.min(MAX_RUN_LENGTH, freeRunLengths[cell + 1] + 1);
      const onEdge = endsRow || cell + width >= blocked.length;
      freeSquareSizes[cell] = onEdge
        ? 1
        : 1 + Math.min(freeSquareSizes[cell + 1], freeSquareSizes[cell + width], freeSquareSizes[cell + width + 1]);
    }

    this.boxes = new Int32Array(5 * masks.length);
    this.firstSpan = new Int32Array(masks.length + 1);
    masks.forEach((spans, mask) => (this.firstSpan[mask + 1] = this.firstSpan[mask] + spans.length));
    this.spanOffsets = new Int32Array(this.firstSpan[masks.length]);
    this.spanLengths = new Int32Array(this.spanOffsets.length);
    masks.forEach((spans, mask) => {
      this.boxes.set(computeBoundingBox(spans), 5 * mask);
      let spanIndex = this.firstSpan[mask];
      for (const { row, first, last } of spans) {
        this.spanOffsets[spanIndex] = row * width + first;
        this.spanLengths[spanIndex++] = last - first + 1;
      }
    });
  }

  /** Whether every cell of `mask` is inside the map and free, with its origin at (`column`, `row`). */
  isMaskFree(mask: number, column: number, row: number): boolean {
    const { width, boxes, freeRunLengths, spanOffsets, spanLengths } = this;
    const box = 5 * mask;
    const left = column + boxes[box];
    const bottom = row + boxes[box + 1];
    if (left < 0 || bottom < 0 || column + boxes[box + 2] >= width || row + boxes[box + 3] >= this.height) return false;
    if (this.freeSquareSizes[bottom * width + left] >= boxes[box + 4]) return true;
    const cell = row * width + column;
    for (let span = this.firstSpan[mask], end = this.firstSpan[mask + 1]; span < end; span++) {
      if (freeRunLengths[cell + spanOffsets[span]] < spanLengths[span]) return false;
    }
    return true;
  }
}

function computeBoundingBox(spans: readonly Span[]): number[] {
  const left = spans.reduce((min, { first }) => Math.min(min, first), Infinity);
  const right = spans.reduce((max, { last }) => Math.max(max, last), -Infinity);
  const [bottom, top] = [spans[0].row, spans[spans.length - 1].row];
  return [left, bottom, right, top, Math.max(right - left, top - bottom) + 1];
}
