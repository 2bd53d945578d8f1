// Builds a state lattice from a control set and a world, and finds its collision-free moves.
import { runSteps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import { RoadspanError } from '../../../core/errors.js';
import { reportProgress } from '../../../core/progress.js';
import { sumSegmentLengths } from '../../../geometry/segment.js';
import { computePrimitiveCost, roundCost } from '../../../cost/lattice-cost.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import type { StoredDriving } from '../robot-settings.js';
import { getFullWindow } from '../../../world/cells/cell-window.js';
import { getRaster } from '../../../collision/rasterize.js';
import { getRasterSize } from '../../../world/cells/raster.js';
import { computeCircumscribedRadius } from '../../../robot/robot.js';
import type { OccupancyWorld, PlanarWorld } from '../../../world/world.js';
import { computeBytesPerState, Lattice } from '../lattice.js';
import type { SharedLatticeOptions } from '../options.js';
import { createStateSet } from '../state-set.js';
import { resolveMotionModel, type MotionModel } from './motion-model.js';
import { markFreeMoves } from './free-moves.js';
import { removeRedundantPrimitives } from './primitives.js';
import { createRasterFrame } from './raster-frame.js';
import { FootprintSweeper, type SweptMasks } from './swept-masks.js';

const MAX_MEMORY_BYTES = 4 * 2 ** 30;
/** Limit on the robot's radius, the margin and a primitive's length. */
const MAX_EXTENT_CELLS = 2048;

export interface LatticeRequest {
  /** Bytes for each state that the planner needs besides the moves. */
  readonly workingBytes: number;
  /** Set if cost depends on position, in which case no primitive is provably redundant. */
  readonly keepRedundant?: boolean;
}

export interface BuiltLattice extends RobotSettings {
  readonly lattice: Lattice;
  /** The cells on which moves were checked. A vehicle's lattice may have coarser ones. */
  readonly map: OccupancyWorld;
  readonly driving: StoredDriving | undefined;
  readonly masks: SweptMasks;
}

export function buildLattice(world: PlanarWorld, options: SharedLatticeOptions, request: LatticeRequest): BuiltLattice {
  const motions = resolveMotionModel(world, options);
  const { controlSet, subdivision, model, objective, driving, ...fixedCosts } = motions;
  const { resolution, headings } = controlSet;
  const [width, height] = computeLatticeDimensions(world, resolution);
  validateSize(world, motions, request);
  const map = getRaster(world, (options.resolution ?? resolution) / subdivision);

  const raster = createRasterFrame(map, map.resolution, subdivision);
  const sweeper = new FootprintSweeper(raster, model.shape, objective.margin, controlSet);
  const sweptPrimitives = controlSet.primitives.map((primitive, index, { length }) => {
    reportProgress(options, 'sweeping primitives', index, length);
    const cost = roundCost(computePrimitiveCost(primitive, fixedCosts) / resolution);
    return { primitive, cost, cells: sweeper.sweepPrimitive(index) };
  });
  const kept = request.keepRedundant
    ? sweptPrimitives
    : removeRedundantPrimitives(sweptPrimitives, headings.length, subdivision);

  const keptSet = { ...controlSet, primitives: kept.map(({ primitive }) => primitive) };
  const stateCount = width * height * headings.length;
  const lattice = new Lattice(
    { width, height, origin: map.origin, controlSet: keptSet, ...fixedCosts },
    {
      stepCosts: Float64Array.from(kept, ({ cost }) => cost),
      moves: new Uint8Array(stateCount * computeBytesPerState(keptSet)),
      freeStates: createStateSet(stateCount),
    },
  );
  const masks = (lattice.resources.sweptMasks = sweeper.createMasks(kept.map(({ cells }) => cells)));
  runSteps(markFreeMoves(lattice, masks, map, getFullWindow(lattice), new WorkCounter(), options));
  return { lattice, map, model, objective, driving, masks };
}

/** The columns and rows of a lattice with cells of this size. */
export function computeLatticeDimensions(world: PlanarWorld, resolution: number): number[] {
  const subdivision = world.kind === 'occupancy' ? Math.round(resolution / world.resolution) : 1;
  return getRasterSize(world, resolution).map((cells) => Math.ceil(cells / subdivision));
}

function validateSize(world: PlanarWorld, motions: MotionModel, { workingBytes }: LatticeRequest): void {
  const { controlSet: set, subdivision, model, objective } = motions;
  const [width, height] = computeLatticeDimensions(world, set.resolution);
  const stateCount = width * height * set.headings.length;
  const bytesPerState = computeBytesPerState(set);
  // Twice the moves must fit as well, which keeps every index into them below 2^31.
  const bytes = stateCount * Math.max(bytesPerState + workingBytes, 2 * bytesPerState + 1);
  if (bytes > MAX_MEMORY_BYTES) {
    const size = `${width} × ${height} cells with ${set.headings.length} headings make ${stateCount.toLocaleString('en-US')} states`;
    const remedy =
      world.kind === 'occupancy' && !objective.isPostProcessed ? 'crop or coarsen the map' : 'raise `resolution`';
    throw new RoadspanError(
      'limit-exceeded',
      `${size} and need ${(bytes / 2 ** 30).toFixed(1)} GiB, over the limit of ${MAX_MEMORY_BYTES / 2 ** 30} GiB; ${remedy}, or use fewer headings`,
    );
  }
  const maxLength = set.primitives.reduce((max, { segments }) => Math.max(max, sumSegmentLengths(segments)), 0);
  const extents = { robot: computeCircumscribedRadius(model.shape), primitives: maxLength, margin: objective.margin };
  const cellSize = set.resolution / subdivision;
  for (const [name, extent] of Object.entries(extents)) {
    if (extent <= MAX_EXTENT_CELLS * cellSize) continue;
    throw new RoadspanError(
      'limit-exceeded',
      `the extent of \`${name}\` is ${Math.ceil(extent / cellSize)} cells, over the limit of ${MAX_EXTENT_CELLS}; check its units, or use larger cells`,
    );
  }
}
