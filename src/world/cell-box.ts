// Conversions between rectangles of cells and bounding boxes in world coordinates.
import { computeVertexBounds, fromFrame, toFrame, type Bounds, type Vertex } from '../geometry/pose.js';
import type { OccupancyWorld } from './world.js';

export type CellFrame = Pick<OccupancyWorld, 'width' | 'height' | 'resolution' | 'origin'>;

/** The cells from `column` and `row` on. It is empty if its width or its height is 0. */
export interface CellBox {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
}

/** Converts a world point to cell units relative to the map's origin. */
export function toCellCoordinates({ origin, resolution }: CellFrame, [x, y]: Vertex): Vertex {
  const local = toFrame(origin, x, y);
  return [local.x / resolution, local.y / resolution];
}

/** Returns the cells within `padding` of `bounds`. The result is conservative on a rotated map. */
export function computeCellBox(map: CellFrame, bounds: Bounds, padding = 0): CellBox {
  const { minX, minY, maxX, maxY } = computeVertexBounds(
    getCorners(bounds).map((corner) => toCellCoordinates(map, corner)),
  );
  const cells = padding / map.resolution + 1e-6;
  const computeCellRange = (min: number, max: number, size: number): number[] =>
    [Math.floor(min - cells), Math.floor(max + cells) + 1].map((edge) => Math.max(0, Math.min(size, edge)));
  const [column, endColumn] = computeCellRange(minX, maxX, map.width);
  const [row, endRow] = computeCellRange(minY, maxY, map.height);
  return { column, row, width: endColumn - column, height: endRow - row };
}

export function computeCellBoxBounds(
  { origin, resolution }: CellFrame,
  { column, row, width, height }: CellBox,
): Bounds {
  const corners = getCorners({ minX: column, minY: row, maxX: column + width, maxY: row + height });
  const worldCorners = corners.map(([u, v]) => fromFrame(origin, u * resolution, v * resolution));
  return computeVertexBounds(worldCorners.map(({ x, y }) => [x, y]));
}

function getCorners({ minX, minY, maxX, maxY }: Bounds): Vertex[] {
  return [
    [minX, minY],
    [maxX, minY],
    [maxX, maxY],
    [minX, maxY],
  ];
}
