// Rasterizes the position-dependent terms of an objective: one factor on length for each cell of a grid or lattice.
import type { Point } from '../geometry/pose.js';
import type { RobotSettings } from '../robot/driving-options.js';
import { computeCircumscribedRadius, computeHalfWidth, computeOutlineDistance } from '../robot/robot.js';
import { getCollisionScene } from '../collision/collision-scene.js';
import { getFullWindow, cropValues, padWindow, type CellWindow } from '../world/cells/cell-window.js';
import { computeWindowDistanceTransform } from '../collision/rasterize.js';
import { getFullRasterWindow } from '../world/cells/raster.js';
import type { PlanarWorld } from '../world/world.js';
import { getLinearInflationWidth, computeLinearInflationPenalty } from './cell-costs.js';
import { createCostmap, MAX_CELL_COST } from './costmap.js';
import { computeInflationPenalty, INFLATION_PENALTY, PoseCost } from './pose-cost.js';
import { createSpeedZoneCost } from './speed-zone-cost.js';

/** The cells of a search. */
export interface SearchCells {
  /** The cell size of the obstacle raster. */
  readonly resolution: number;
  /** Raster cells per side of a search cell. It is 1 for the `linear` inflation profile. */
  readonly subdivision: number;
  getCenter(column: number, row: number): Point;
  /** Set for a search without headings, which never reads the factor of a cell that is not free. */
  readonly isFree?: (column: number, row: number) => boolean;
}

export interface CostRaster {
  /** Maximum distance at which an obstacle affects a factor. */
  readonly range: number;
  /** Whether clearances come from a distance field over the scene's free bounds, and not from the obstacle raster. */
  readonly usesDistanceField?: boolean;
  /** Returns the factors of the cells in `window`, each at least 1. */
  computeFactors(window: CellWindow): Float32Array;
}

/** Cap on the factor in a search without headings. Only a robot that almost touches a wall reaches it. */
export const MAX_HEADING_FREE_FACTOR = 10;

const SAMPLED_HEADINGS = [0, 1, 2, 3].map((eighths) => (eighths * Math.PI) / 4);

/**
 * Creates the raster of inflation, the map's costs and speed zones. A zone applies to the cells whose center it contains.
 * @param map `world` rasterized, if the caller has that.
 */
export function createCostRaster(
  world: PlanarWorld,
  cells: SearchCells,
  settings: RobotSettings,
  map = world,
): CostRaster {
  const baseRaster = createClearanceRaster(world, map, cells, settings);
  const speedZoneCost = createSpeedZoneCost(world, settings.model.limits?.maxSpeed);
  if (speedZoneCost === undefined) return baseRaster;
  const computeFactors = (window: CellWindow): Float32Array => {
    const factors = baseRaster.computeFactors(window);
    forEachCell(window, (cell, column, row) => {
      const { x, y } = cells.getCenter(column, row);
      factors[cell] *= speedZoneCost.at(x, y);
    });
    return factors;
  };
  return { ...baseRaster, computeFactors };
}

/** Inflation and the map's costs, which the inflation profile combines. */
function createClearanceRaster(
  world: PlanarWorld,
  map: PlanarWorld,
  cells: SearchCells,
  settings: RobotSettings,
): CostRaster {
  const { cellCosts, inflation, inflationProfile } = settings.objective;
  if (!cellCosts && inflation === 0) return { range: 0, computeFactors: createUnitFactors };
  if (inflationProfile === 'linear') return createLinearRaster(map, cells, settings);
  return cells.isFree ? createHeadingFreeRaster(world, cells, settings) : createParallelRaster(map, cells, settings);
}

/** The factor is the maximum of the map's cost and the inflation, from 1 to 3. The map's edge is an obstacle. */
function createLinearRaster(
  map: PlanarWorld,
  { resolution }: SearchCells,
  { model, objective }: RobotSettings,
): CostRaster {
  const radius =
    (model.hasHeadings ? computeOutlineDistance : computeCircumscribedRadius)(model.shape) + objective.margin;
  const inflation = getLinearInflationWidth(map, resolution, objective);
  const range = radius + inflation;
  const computeFactors = (window: CellWindow): Float32Array => {
    const factors = createUnitFactors(window);
    if (objective.cellCosts && map.kind === 'occupancy' && map.costs !== undefined) {
      const costs = cropValues(map.costs, getFullWindow(map), window);
      for (let cell = 0; cell < factors.length; cell++)
        factors[cell] += (INFLATION_PENALTY * costs[cell]) / MAX_CELL_COST;
    }
    if (inflation === 0) return factors;
    const squaredDistances = computeWindowDistanceTransform(map, resolution, window, range);
    for (let cell = 0; cell < factors.length; cell++) {
      const clearance = (Math.sqrt(squaredDistances[cell]) * resolution) / 2 - radius;
      factors[cell] = Math.max(factors[cell], 1 + computeLinearInflationPenalty(clearance, inflation));
    }
    return factors;
  };
  return { range, computeFactors };
}

/** The quadratic factor of a robot parallel to the nearest obstacle, with one side in the band. */
function createParallelRaster(map: PlanarWorld, cells: SearchCells, { model, objective }: RobotSettings): CostRaster {
  const { margin, inflation } = objective;
  const { resolution, subdivision: side } = cells;
  const costmap = objective.cellCosts ? createCostmap(map) : undefined;
  const lateralExtent = computeHalfWidth(model.shape) + margin;
  // A search cell's center is the center of a raster cell, or the shared corner of four, whose clearances differ by less
  // than two cells.
  const [low, high] = [(side - 1) >> 1, side >> 1];
  const range = lateralExtent + inflation + 2 * resolution;
  const computeFactors = (window: CellWindow): Float32Array => {
    const { column, row, width, height } = window;
    const scaled = { column: side * column, row: side * row, width: side * width, height: side * height };
    const rasterWindow = padWindow(scaled, 0, getFullRasterWindow(map, resolution));
    const squaredDistances = computeWindowDistanceTransform(map, resolution, rasterWindow, range);
    const getDistance = (x: number, y: number): number =>
      x < rasterWindow.width && y < rasterWindow.height
        ? (Math.sqrt(squaredDistances[y * rasterWindow.width + x]) * resolution) / 2
        : 0;
    const sumRowDistances = (left: number, y: number): number =>
      getDistance(left + low, y) + getDistance(left + high, y);
    const factors = new Float32Array(width * height);
    for (let y = 0, cell = 0; y < height; y++) {
      for (let x = 0; x < width; x++, cell++) {
        const distance = (sumRowDistances(x * side, y * side + low) + sumRowDistances(x * side, y * side + high)) / 4;
        factors[cell] = 1 + computeInflationPenalty(distance - lateralExtent, inflation);
        if (costmap === undefined) continue;
        const center = cells.getCenter(column + x, row + y);
        factors[cell] += costmap(center.x, center.y);
      }
    }
    return factors;
  };
  return { range, computeFactors };
}

/**
 * The quadratic factor for a search without headings. A robot passes a wall side-on, so its cost is that of a disc of its
 * width, at the heading that puts its sides nearest to the walls.
 */
function createHeadingFreeRaster(
  world: PlanarWorld,
  cells: SearchCells,
  { model, objective: { inflation, margin, cellCosts } }: RobotSettings,
): CostRaster {
  const settings = { inflation, margin, costmap: cellCosts ? createCostmap(world) : undefined };
  const poseCost = new PoseCost([getCollisionScene(world)], { radius: computeHalfWidth(model.shape) }, settings);
  // Distances are interpolated at the robot's sides, between samples a quarter of the scale or up to a cell apart.
  const sampledRange = 2 * poseCost.circumscribedRadius + margin + poseCost.maxClearance + poseCost.scale / 2;
  const range = Math.max(computeCircumscribedRadius(model.shape) + margin, 1.001 * sampledRange + 2 * cells.resolution);
  const computeFactors = (window: CellWindow): Float32Array => {
    const factors = createUnitFactors(window);
    forEachCell(window, (cell, column, row) => {
      if (!cells.isFree!(column, row)) return;
      const { x, y } = cells.getCenter(column, row);
      const headingCount = inflation > 0 && poseCost.measureClearances(x, y, 0) ? SAMPLED_HEADINGS.length : 1;
      let factor = 1;
      for (let index = 0; index < headingCount; index++)
        factor = Math.max(factor, poseCost.computeFactor(x, y, SAMPLED_HEADINGS[index]));
      factors[cell] = Math.min(factor, MAX_HEADING_FREE_FACTOR);
    });
    return factors;
  };
  return { range, usesDistanceField: true, computeFactors };
}

function createUnitFactors({ width, height }: CellWindow): Float32Array {
  return new Float32Array(width * height).fill(1);
}

/** Calls `visit` with each cell's index in `window`, and its column and row in the map. */
function forEachCell(window: CellWindow, visit: (cell: number, column: number, row: number) => void): void {
  for (let row = 0, cell = 0; row < window.height; row++) {
    for (let column = 0; column < window.width; column++) visit(cell++, window.column + column, window.row + row);
  }
}
