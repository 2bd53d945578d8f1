// Conservative rasterization: the map cells that an obstacle fully or partly covers.
import { computeVertexBounds, type Bounds, type Vertex } from '../geometry/pose.js';
import { inflateBounds } from '../geometry/bounds.js';
import { computeCellBox, toCellCoordinates, type CellBox, type CellFrame } from './cell-box.js';
import type { Obstacle } from './world.js';

/** In cells. A smaller overlap is rounding error, and is within the collision checks' tolerance. */
const OVERLAP_EPSILON = 1e-10;

export function computeObstacleBounds(obstacle: Obstacle): Bounds {
  // A hole that extends outside its polygon still has edges.
  if ('polygon' in obstacle) return computeVertexBounds([obstacle.polygon, ...(obstacle.holes ?? [])].flat());
  return inflateBounds(computeVertexBounds([obstacle.circle]), obstacle.radius);
}

/**
 * Returns cell indices. Cells that `obstacle` only borders are excluded, so a cell-aligned box covers exactly its
 * cells.
 */
export function findCoveredCells(map: CellFrame, obstacle: Obstacle): number[] {
  const box = computeCellBox(map, computeObstacleBounds(obstacle));
  const mask = new CoverageMask(box);
  if ('circle' in obstacle) markCircle(mask, toCellCoordinates(map, obstacle.circle), obstacle.radius / map.resolution);
  else {
    const rings = [obstacle.polygon, ...(obstacle.holes ?? [])].map((ring) =>
      ring.map((each) => toCellCoordinates(map, each)),
    );
    const edges = rings.map((ring) => ring.map((corner, offset): Edge => [corner, ring[(offset + 1) % ring.length]]));
    markPolygon(mask, edges);
  }
  const cells: number[] = [];
  for (let row = box.row; row < box.row + box.height; row++) {
    for (let column = box.column; column < box.column + box.width; column++) {
      if (mask.has(column, row)) cells.push(row * map.width + column);
    }
  }
  return cells;
}

type Edge = readonly [Vertex, Vertex];

class CoverageMask {
  private readonly cells: Uint8Array;

  constructor(readonly box: CellBox) {
    this.cells = new Uint8Array(box.width * box.height);
  }

  has(column: number, row: number): boolean {
    const [u, v] = [column - this.box.column, row - this.box.row];
    return u >= 0 && u < this.box.width && this.cells[v * this.box.width + u] === 1;
  }

  /** Marks the cells of a row that lie partly between two values of x. */
  markSpan(row: number, fromX: number, toX: number): void {
    const { column, width } = this.box;
    const offset = (row - this.box.row) * width;
    const first = Math.max(0, Math.floor(fromX + OVERLAP_EPSILON) - column);
    const end = Math.min(width, Math.ceil(toX - OVERLAP_EPSILON) - column);
    if (first < end && offset >= 0) this.cells.fill(1, offset + first, offset + end);
  }

  /** Marks the cells that meet at a point, unless one of them is marked or is off the map. */
  markPoint(x: number, y: number): void {
    const { column, row, width, height } = this.box;
    const [columns, rows] = [x, y].map((offset) => [
      Math.floor(offset - 4 * OVERLAP_EPSILON),
      Math.floor(offset + 4 * OVERLAP_EPSILON),
    ]);
    if (columns[0] < column || columns[1] >= column + width || rows[0] < row || rows[1] >= row + height) return;
    if (rows.some((each) => this.has(columns[0], each) || this.has(columns[1], each))) return;
    for (const each of rows) this.markSpan(each, columns[0], columns[1] + 1);
  }

  /** The rows of the box that lie partly between two values of y. */
  *iterateRows(fromY: number, toY: number): Iterable<number> {
    const end = Math.min(this.box.row + this.box.height, Math.ceil(toY - OVERLAP_EPSILON));
    for (let row = Math.max(this.box.row, Math.floor(fromY + OVERLAP_EPSILON)); row < end; row++) yield row;
  }
}

function markCircle(mask: CoverageMask, [x, y]: Vertex, inputRadius: number): void {
  // A circle of any radius covers at least one cell.
  const radius = Math.max(inputRadius, 4 * OVERLAP_EPSILON);
  for (const row of mask.iterateRows(y - radius, y + radius)) {
    const halfChord = Math.sqrt(Math.max(0, radius ** 2 - Math.max(0, row - y, y - row - 1) ** 2));
    mask.markSpan(row, x - halfChord, x + halfChord);
  }
}

/** The first ring is the outline, and the others are holes. */
function markPolygon(mask: CoverageMask, rings: readonly Edge[][]): void {
  for (const row of mask.iterateRows(-Infinity, Infinity)) {
    const [outline, ...holes] = rings.map((edges) => findInteriorSpans(edges, row + 0.5));
    for (const [from, to] of holes.flat().reduce(subtractSpan, outline)) mask.markSpan(row, from, to);
  }
  for (const [[ax, ay], [bx, by]] of rings.flat()) {
    for (const row of mask.iterateRows(Math.min(ay, by), Math.max(ay, by))) {
      const interpolateX = (y: number): number => ax + (bx - ax) * Math.min(1, Math.max(0, (y - ay) / (by - ay)));
      const xRange = ay === by ? [ax, bx] : [interpolateX(row), interpolateX(row + 1)];
      mask.markSpan(row, Math.min(...xRange), Math.max(...xRange));
    }
  }
  for (const edge of rings.flat()) markDegenerateEdge(mask, edge);
}

type Span = readonly [from: number, to: number];

function findInteriorSpans(edges: readonly Edge[], y: number): Span[] {
  const crossings = edges
    .filter(([a, b]) => a[1] > y !== b[1] > y)
    .map(([[ax, ay], [bx, by]]) => ax + ((bx - ax) * (y - ay)) / (by - ay))
    .sort((a, b) => a - b);
  return crossings.flatMap((x, offset): Span[] => (offset % 2 === 0 ? [[x, crossings[offset + 1]]] : []));
}

function subtractSpan(spans: Span[], [holeFrom, holeTo]: Span): Span[] {
  const parts = spans.flatMap(([from, to]): Span[] => [
    [from, Math.min(to, holeFrom)],
    [Math.max(from, holeTo), to],
  ]);
  return parts.filter(([from, to]) => from < to);
}

/** A zero-thickness edge on a cell border overlaps no cell, so this marks the cells on both sides. */
function markDegenerateEdge(mask: CoverageMask, [[ax, ay], [bx, by]]: Edge): void {
  const { column, width } = mask.box;
  if (Math.abs(ax - bx) <= 2 * OVERLAP_EPSILON) {
    for (const row of mask.iterateRows(Math.min(ay, by), Math.max(ay, by))) mask.markPoint(ax, row + 0.5);
  }
  if (Math.abs(ay - by) > 2 * OVERLAP_EPSILON) return;
  const end = Math.min(column + width, Math.max(ax, bx) - OVERLAP_EPSILON);
  for (let offset = Math.max(column, Math.floor(Math.min(ax, bx) + OVERLAP_EPSILON)); offset < end; offset++)
    mask.markPoint(offset + 0.5, ay);
  if (Math.abs(ax - bx) <= 2 * OVERLAP_EPSILON) mask.markPoint(ax, ay);
}
