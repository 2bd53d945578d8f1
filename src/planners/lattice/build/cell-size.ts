// The cell size of a vehicle's lattice. A lattice cell is a square of map cells, on which collisions are still checked.
import { describeNumber, RoadspanError } from '../../../core/errors.js';
import { computeHalfWidth } from '../../../robot/robot.js';
import type { RobotModel } from '../../../robot/robot-model.js';
import { getDefaultResolution, isSameResolution } from '../../../world/cells/raster.js';
import type { PlanarWorld } from '../../../world/world.js';

/**
 * Finer cells add states, but no route that post-processing would not find. A door needs about one cell of clearance.
 */
const CELLS_PER_WIDTH = 4;
/** Range of a car's turning radius, in cells. Below it few arcs end on a cell center; above it all arcs are long. */
const RADIUS_CELLS = { min: 4, max: 24 };
/** Limits on the default cell counts of a polygon world's lattice and collision raster. */
const MAX_LATTICE_CELLS = 2 ** 19;
const MAX_RASTER_CELLS = 2 ** 22;
const MAX_SUBDIVISION = 5;

export interface CellSize {
  readonly resolution: number;
  /** Map cells per side of a lattice cell. */
  readonly subdivision: number;
}

/** `requested` is an explicit cell size, with the name of the option that specifies it. */
export function resolveCellSize(
  world: PlanarWorld,
  model: RobotModel,
  requested?: { readonly size: number; readonly option: string },
): CellSize {
  const targetSize = requested?.size ?? computeDefaultCellSize(world, model);
  if (world.kind === 'polygons') {
    const { minX, minY, maxX, maxY } = world.bounds;
    const getMinCellSize = (maxCellCount: number): number => Math.sqrt(((maxX - minX) * (maxY - minY)) / maxCellCount);
    const resolution =
      requested?.size ?? Number(Math.max(targetSize, getMinCellSize(MAX_LATTICE_CELLS)).toPrecision(2));
    const subdivision = Math.min(MAX_SUBDIVISION, Math.floor(resolution / getMinCellSize(MAX_RASTER_CELLS)));
    return { resolution, subdivision: Math.max(1, subdivision) };
  }
  const subdivision = Math.max(1, Math.floor((targetSize / world.resolution) * (1 + 1e-6)));
  const resolution = subdivision * world.resolution;
  if (requested === undefined || isSameResolution(targetSize, resolution)) return { resolution, subdivision };
  throw new RoadspanError(
    'invalid-argument',
    `\`${requested.option}\` gives cells of ${describeNumber(targetSize, 7)}, which is not an integer multiple of the map's ${describeNumber(world.resolution, 7)}; leave it out, or use such a multiple`,
  );
}

function computeDefaultCellSize(world: PlanarWorld, { shape, kinematics }: RobotModel): number {
  const size = (2 * computeHalfWidth(shape)) / CELLS_PER_WIDTH || getDefaultResolution(world);
  if (kinematics.turnsInPlace) return size;
  const { turningRadius } = kinematics;
  return Math.max(turningRadius / RADIUS_CELLS.max, Math.min(turningRadius / RADIUS_CELLS.min, size));
}
