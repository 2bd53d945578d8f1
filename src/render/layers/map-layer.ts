// Draws the cells of an occupancy map.
import { computeVertexBounds, fromFrame, toFrame, type Vertex } from '../../geometry/pose.js';
import type { OccupancyWorld } from '../../world/world.js';
import { formatCellTransform, mergeCells, type ColorGrid } from './cell-runs.js';
import { renderElement, type Attributes } from '../../io/text/markup.js';
import { COLORS } from '../svg/palette.js';
import type { Viewport } from '../svg/viewport.js';

/** Detail finer than this many pixels is not drawn. */
const MIN_BLOCK_PIXELS = 0.25;
const MAX_COST = 252;

// Color indices: 0 for free space, then the cost levels, unknown space, and the levels of a block's obstacle ratio.
const COST_LEVELS = 6;
const UNKNOWN_COLOR_INDEX = COST_LEVELS + 1;
const OBSTACLE_LEVELS = 4;

/** Half-open ranges of columns and rows. */
interface CellRange {
  readonly firstColumn: number;
  readonly endColumn: number;
  readonly firstRow: number;
  readonly endRow: number;
}

export function renderMapLayer(map: OccupancyWorld, view: Viewport): string {
  const range = findVisibleCells(map, view);
  const cellPixels = map.resolution * view.scale;
  for (let blockSize = Math.ceil(MIN_BLOCK_PIXELS / cellPixels); ; blockSize = Math.ceil(1.5 * blockSize)) {
    const dataByColor = mergeCells(downsampleColors(map, range, blockSize));
    if (dataByColor === undefined) continue;
    const corner = fromFrame(map.origin, range.firstColumn * map.resolution, range.firstRow * map.resolution);
    const transform = formatCellTransform({ ...corner, theta: map.origin.theta }, blockSize * cellPixels, view);
    const shapes = [...dataByColor].map(([colorIndex, d]) => renderElement('path', { ...getCellStyle(colorIndex), d }));
    return renderElement('g', { class: 'cells', transform }, shapes);
  }
}

function findVisibleCells(map: OccupancyWorld, { window }: Viewport): CellRange {
  const corners = [window.minX, window.maxX].flatMap((x) =>
    [window.minY, window.maxY].map((y): Vertex => {
      const local = toFrame(map.origin, x, y);
      return [local.x / map.resolution, local.y / map.resolution];
    }),
  );
  const { minX, minY, maxX, maxY } = computeVertexBounds(corners);
  const clampIndex = (index: number, count: number): number => Math.max(0, Math.min(count, index));
  return {
    firstColumn: clampIndex(Math.floor(minX), map.width),
    endColumn: clampIndex(Math.ceil(maxX), map.width),
    firstRow: clampIndex(Math.floor(minY), map.height),
    endRow: clampIndex(Math.ceil(maxY), map.height),
  };
}

/**
 * Returns one color index for each block of `blockSize` × `blockSize` cells. Ratios round up, so a thin wall stays
 * visible.
 */
function downsampleColors({ width, blocked, costs }: OccupancyWorld, range: CellRange, blockSize: number): ColorGrid {
  const columns = Math.ceil((range.endColumn - range.firstColumn) / blockSize);
  const rows = Math.ceil((range.endRow - range.firstRow) / blockSize);
  const colorIndices = new Uint8Array(columns * rows);
  for (let index = 0; index < colorIndices.length; index++) {
    const left = range.firstColumn + (index % columns) * blockSize;
    const bottom = range.firstRow + Math.floor(index / columns) * blockSize;
    const right = Math.min(left + blockSize, range.endColumn);
    const top = Math.min(bottom + blockSize, range.endRow);
    let obstacleCount = 0;
    let unknownCount = 0;
    let cost = 0;
    for (let row = bottom; row < top; row++) {
      for (let cell = row * width + left; cell < row * width + right; cell++) {
        if (blocked[cell] === 1) obstacleCount++;
        else if (blocked[cell] !== 0) unknownCount++;
        else if (costs !== undefined) cost += Math.min(costs[cell], MAX_COST);
      }
    }
    const cellCount = (right - left) * (top - bottom);
    if (obstacleCount > 0)
      colorIndices[index] = UNKNOWN_COLOR_INDEX + Math.ceil((OBSTACLE_LEVELS * obstacleCount) / cellCount);
    else
      colorIndices[index] =
        unknownCount > 0 ? UNKNOWN_COLOR_INDEX : Math.ceil((COST_LEVELS * cost) / (MAX_COST * cellCount));
  }
  return { columns, rows, colorIndices };
}

function getCellStyle(colorIndex: number): Attributes {
  if (colorIndex < UNKNOWN_COLOR_INDEX)
    return { class: 'cost', fill: COLORS.cost, opacity: (0.6 * colorIndex) / COST_LEVELS };
  if (colorIndex === UNKNOWN_COLOR_INDEX) return { class: 'unknown', fill: COLORS.unknown };
  const obstacleRatio = (colorIndex - UNKNOWN_COLOR_INDEX) / OBSTACLE_LEVELS;
  return { class: 'blocked', fill: COLORS.obstacle, opacity: obstacleRatio < 1 ? obstacleRatio : undefined };
}
