// The cell cost factors of `astar`, computed for an entire grid or around a change.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import type { Steps } from '../../../core/steps.js';
import { getCollisionSceneInSteps, getCollisionScene } from '../../../collision/collision-scene.js';
import { MAX_COST_FACTOR } from '../../../cost/cell-costs.js';
import { createSpeedZoneCost } from '../../../cost/speed-zone-cost.js';
import type { CellBox } from '../../../world/cell-box.js';
import { pasteValues } from '../../../world/cells/cell-window.js';
import type { PlanarWorld } from '../../../world/world.js';
import { CELL_PASS_WORK, copyInBatches, processInTiles } from '../batches.js';
import { computeRepairWindows, type GridRepair } from '../grid-repair.js';
import type { Grid } from '../grid.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import { createCostRaster, MAX_HEADING_FREE_FACTOR, type CostRaster } from '../../../cost/cost-raster.js';

/** Work units for one cell whose clearances come from a distance field. */
const DISTANCE_FIELD_CELL_WORK = 4;
/** Cells between two progress reports of such a build. */
const CELLS_PER_REPORT = 2 ** 16;

/** Returns an upper bound on the cell factors. If it is 1, the planner stores none. */
export function getMaxCostFactor({ model, objective }: RobotSettings, world: PlanarWorld): number {
  const { cellCosts, inflation, inflationProfile } = objective;
  const maxPoseFactor = inflationProfile === 'linear' ? MAX_COST_FACTOR : MAX_HEADING_FREE_FACTOR;
  return Math.fround(
    (cellCosts || inflation ? maxPoseFactor : 1) * (createSpeedZoneCost(world, model.limits?.maxSpeed)?.maxFactor ?? 1),
  );
}

/** `map` is `world` rasterized. */
export function computeCellFactors(
  grid: Grid,
  world: PlanarWorld,
  map: PlanarWorld,
  settings: RobotSettings,
  control: BuildControl,
): Float32Array {
  const factors = new Float32Array(grid.size).fill(1);
  const raster = createGridCostRaster(grid, world, settings, map);
  const { width, height } = grid.shape;
  // A distance transform is fast, and would repeat work at the edges of each strip.
  const stripHeight = raster.usesDistanceField ? Math.ceil(CELLS_PER_REPORT / width) : height;
  for (let row = 0; row < height; row += stripHeight) {
    const strip = { column: 0, row, width, height: Math.min(stripHeight, height - row) };
    if (raster.usesDistanceField)
      reportProgress(control, 'computing cell costs', grid.getRowStart(strip, 0), grid.size);
    writeFactors(grid, raster, strip, factors);
  }
  return factors;
}

/** Updates a copy of `oldFactors`, if any. Returns undefined if too many factors may differ. */
export function* repairCellFactors(
  { grid, change }: GridRepair,
  oldFactors: Float32Array | undefined,
  settings: RobotSettings,
): Steps<Float32Array | undefined> {
  const { before, after, blocked, freed, costChanged } = change;
  if (settings.objective.inflationProfile === 'quadratic') yield* getCollisionSceneInSteps(after);
  const raster = createGridCostRaster(grid, after, settings);
  if (raster.usesDistanceField && settings.objective.inflation > 0 && !haveSameFreeBounds(before, after))
    return undefined;
  const obstacleWindows = computeRepairWindows(grid.shape, [...blocked, ...freed], raster.range);
  const costmapWindows = computeRepairWindows(grid.shape, costChanged, 0);
  if (obstacleWindows === undefined || costmapWindows === undefined) return undefined;
  const factors = new Float32Array(grid.size);
  if (oldFactors) yield* copyInBatches(oldFactors, factors);
  else factors.fill(1);
  const writeTile = (tile: CellBox): void => writeFactors(grid, raster, tile, factors);
  const [cellWork, padding] = raster.usesDistanceField
    ? [DISTANCE_FIELD_CELL_WORK, 0]
    : [2 * CELL_PASS_WORK, raster.range / grid.shape.resolution];
  for (const window of [...obstacleWindows, ...costmapWindows])
    yield* processInTiles(window, cellWork, writeTile, padding);
  return factors;
}

function createGridCostRaster(grid: Grid, world: PlanarWorld, settings: RobotSettings, map = world): CostRaster {
  const getCell = (column: number, row: number): number => (row + 1) * grid.stride + column + 1;
  const cells = {
    resolution: grid.shape.resolution,
    subdivision: 1,
    getCenter: (column: number, row: number) => grid.getCenter(getCell(column, row)),
    isFree: (column: number, row: number) => grid.isFree(getCell(column, row)),
  };
  return createCostRaster(world, cells, settings, map);
}

/** Writes the factors of the cells in `box` into the grid-sized `factors`. */
function writeFactors({ shape }: Grid, raster: CostRaster, box: CellBox, factors: Float32Array): void {
  const paddedBox = { column: -1, row: -1, width: shape.width + 2, height: shape.height + 2 };
  pasteValues(raster.computeFactors(box), box, factors, paddedBox);
}

/** A distance field's samples are laid out over the free-space bounds. If those change, all factors change slightly. */
function haveSameFreeBounds(a: PlanarWorld, b: PlanarWorld): boolean {
  const [boundsA, boundsB] = [a, b].map((world) => getCollisionScene(world).freeBounds);
  return (['minX', 'minY', 'maxX', 'maxY'] as const).every((side) => boundsA[side] === boundsB[side]);
}
