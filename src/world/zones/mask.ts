// Masks: images of percentages overlaid on a world, and their decomposition into rectangles.
import { checkLimit, LIMITS } from '../../core/limits.js';
import { createIntegerValidator } from '../../core/options.js';
import { computeVertexBounds, fromFrame, type Bounds, type Pose, type Vertex } from '../../geometry/pose.js';
import { toCellCoordinates, type CellFrame } from '../cell-box.js';
import type { Entry } from '../entry.js';
import { assembleMap, readCellArray } from '../occupancy-world.js';
import { validateLength, readPose } from '../spec.js';
import { getMapOutline, getWorldOutline, type PlanarWorld } from '../world.js';

/** As a ROS OccupancyGrid. Its cells need not be those of the world. */
export interface Mask {
  readonly width: number;
  readonly height: number;
  /** The side of a cell, in world units. */
  readonly resolution: number;
  /** The outer corner of cell (0, 0), and the direction in which its row runs, which must be that of the world's. */
  readonly origin: Pose;
  /** From 0 to 100, or −1 for unknown, row after row from y = 0. */
  readonly values: ArrayLike<number>;
}

/** Cells of one value. */
export interface MaskRectangle {
  readonly polygon: Vertex[];
  readonly value: number;
}

const validatePercentage = createIntegerValidator(-1, 100);

export function readMask(mask: Entry): Mask {
  mask.validateKeys(['width', 'height', 'resolution', 'origin', 'values'], 'what parseMask returns');
  const [width, height] = ['width', 'height'].map((key) =>
    mask.get(key).validate(createIntegerValidator(1, LIMITS.cells)),
  );
  const { x, y, theta = 0 } = readPose(mask.get('origin'));
  const frame = { width, height, resolution: mask.get('resolution').validate(validateLength), origin: { x, y, theta } };
  const values = readCellArray(mask.get('values'), width, height) as ArrayLike<number>;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (!(Number.isInteger(value) && value >= -1 && value <= 100))
      mask.get('values').get(cell).validate(validatePercentage);
  }
  assembleMap({ ...frame, blocked: new Uint8Array(0), yDown: false }, mask.get('resolution'));
  return { ...frame, values };
}

/** Separating-axis test of the mask's rectangle against the world's. */
export function isMaskOverlapping(mask: Mask, world: PlanarWorld): boolean {
  return isOverlappingFrame(mask, getWorldOutline(world)) && isOverlappingWorld(world, getMapOutline(mask));
}

/** The cells above 0 that may lie in the world: runs along a row, joined with equal runs of the rows that follow. */
export function extractRectangles(mask: Mask, world: PlanarWorld): MaskRectangle[] {
  const { width, height, resolution, origin, values } = mask;
  const getCorner = (column: number, row: number): Vertex => {
    const { x, y } = fromFrame(origin, column * resolution, row * resolution);
    return [x, y];
  };
  const rectangles: MaskRectangle[] = [];
  // Open rectangles, keyed by their first column.
  let open = new Map<number, { end: number; firstRow: number; value: number }>();
  for (let row = 0; row <= height; row++) {
    const nextOpen: typeof open = new Map();
    for (let first = 0, end = 0; first < width && row < height; first = end) {
      const value = values[row * width + first];
      while (end < width && values[row * width + end] === value) end++;
      if (value <= 0) continue;
      const below = open.get(first);
      const continues = below?.end === end && below.value === value;
      nextOpen.set(first, continues ? below : { end, firstRow: row, value });
      if (continues) open.delete(first);
    }
    for (const [first, { end, firstRow, value }] of open) {
      const polygon = [
        getCorner(first, firstRow),
        getCorner(end, firstRow),
        getCorner(end, row),
        getCorner(first, row),
      ];
      if (isOverlappingWorld(world, polygon)) rectangles.push({ polygon, value });
    }
    checkLimit("corners of the mask's patches of one value", 4 * rectangles.length, LIMITS.vertices);
    open = nextOpen;
  }
  return rectangles;
}

function isOverlappingWorld(world: PlanarWorld, corners: readonly Vertex[]): boolean {
  return (
    haveCommonArea(computeVertexBounds(corners), world.bounds) &&
    (world.kind === 'polygons' || isOverlappingFrame(world, corners))
  );
}

function isOverlappingFrame(frame: CellFrame, corners: readonly Vertex[]): boolean {
  const box = computeVertexBounds(corners.map((corner) => toCellCoordinates(frame, corner)));
  return haveCommonArea(box, { minX: 0, minY: 0, maxX: frame.width, maxY: frame.height });
}

function haveCommonArea(a: Bounds, b: Bounds): boolean {
  return a.minX < b.maxX && b.minX < a.maxX && a.minY < b.maxY && b.minY < a.maxY;
}
