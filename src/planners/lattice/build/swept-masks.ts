// The cells that each primitive sweeps, relative to its start cell.
import { computeNorm, type Pose } from '../../../geometry/pose.js';
import type { Segment } from '../../../geometry/segment.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import type { Robot } from '../../../robot/robot.js';
import type { PlanarWorld } from '../../../world/world.js';
import type { ControlSet } from '../control-sets/control-set.js';
import type { Lattice, LatticeLayout } from '../lattice.js';
import { resolveCellSize } from './cell-size.js';
import { rescaleControlSet } from './primitives.js';
import { createRasterFrame, type RasterFrame } from './raster-frame.js';
import { computeSweptCells, type Span } from './swept-cells.js';

export interface SweptMasks {
  readonly raster: RasterFrame;
  /** One mask for each primitive, followed by one for the stationary footprint at each heading. */
  readonly cells: readonly (readonly Span[])[];
  /** Maximum extent of any mask along an axis, in raster cells. */
  readonly maxExtent: number;
}

/**
 * Returns the masks that the lattice was built with. They are not serialized, so the first repair after loading
 * recomputes them.
 */
export function getSweptMasks({ layout, resources }: Lattice, world: PlanarWorld, settings: RobotSettings): SweptMasks {
  return (resources.sweptMasks ??= computeSweptMasks(world, layout, settings));
}

function computeSweptMasks(
  world: PlanarWorld,
  { controlSet }: LatticeLayout,
  { model, objective }: RobotSettings,
): SweptMasks {
  const size = controlSet.resolution;
  const subdivision = objective.isPostProcessed
    ? resolveCellSize(world, model, { size, option: 'resolution' }).subdivision
    : 1;
  const raster = createRasterFrame(
    world,
    world.kind === 'occupancy' ? world.resolution : size / subdivision,
    subdivision,
  );
  const sweeper = new FootprintSweeper(raster, model.shape, objective.margin, controlSet);
  return sweeper.createMasks(controlSet.primitives.map((_, index) => sweeper.sweepPrimitive(index)));
}

/**
 * Computes the raster cells that the footprint and its margin cover. Motions start at the center of a lattice cell,
 * which is the center of raster cell (0, 0) or, if `subdivision` is even, its far corner.
 */
export class FootprintSweeper {
  private readonly scaledRobot: Robot;
  private readonly padding: number;
  /** In the raster's cells. */
  private readonly set: ControlSet;

  constructor(
    private readonly raster: RasterFrame,
    robot: Robot,
    margin: number,
    set: ControlSet,
  ) {
    this.scaledRobot = scaleRobotToCells(robot, raster.resolution);
    this.padding = computeNumericMargin(raster) + margin / raster.resolution;
    this.set = rescaleControlSet(set, raster.subdivision);
  }

  sweepPrimitive(index: number): Span[] {
    const { headings, primitives } = this.set;
    const { dx, dy, startHeading, endHeading, segments } = primitives[index];
    const { subdivision } = this.raster;
    const endpoints = [
      { x: 0, y: 0, theta: headings[startHeading] },
      { x: dx * subdivision, y: dy * subdivision, theta: headings[endHeading] },
    ];
    return this.sweepMotion(endpoints, segments);
  }

  /** `primitiveCells` holds the swept cells of the primitives that the lattice keeps. */
  createMasks(primitiveCells: readonly (readonly Span[])[]): SweptMasks {
    const cells = [
      ...primitiveCells,
      ...this.set.headings.map((theta) => this.sweepMotion([{ x: 0, y: 0, theta }], [])),
    ];
    const maxExtent = cells.flat().reduce((max, { row, first, last }) => Math.max(max, Math.abs(row), -first, last), 0);
    return { raster: this.raster, cells, maxExtent };
  }

  private sweepMotion(poses: Pose[], segments: readonly Segment[]): Span[] {
    const offset = this.raster.subdivision % 2 === 0 ? 0.5 : 0;
    const shiftPose = ({ x, y, theta }: Pose): Pose => ({ x: x + offset, y: y + offset, theta });
    const shiftedSegments = segments.map((segment) => ({
      ...segment,
      from: shiftPose(segment.from),
      to: shiftPose(segment.to),
    }));
    return computeSweptCells(this.scaledRobot, poses.map(shiftPose), shiftedSegments, this.padding);
  }
}

function scaleRobotToCells(robot: Robot, resolution: number): Robot {
  if ('radius' in robot) return { radius: robot.radius / resolution };
  return { footprint: robot.footprint.map(([x, y]) => [x / resolution, y / resolution]) };
}

/**
 * Returns a margin in cells that exceeds that of the exact collision checks, so that they accept every lattice path.
 */
function computeNumericMargin({ width, height, resolution, bounds }: RasterFrame): number {
  const magnitude = Math.max(...Object.values(bounds).map(Math.abs));
  return 1e-6 + 1e-8 * computeNorm(width, height) + (64 * Number.EPSILON * magnitude) / resolution;
}
