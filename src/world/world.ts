// Worlds are plain data, so they can be posted to a worker.
import { RoadspanError, describeValue } from '../core/errors.js';
import { isRecord } from '../core/options.js';
import { fromFrame, toFrame, type Bounds, type Pose, type PoseInput, type Vertex } from '../geometry/pose.js';
import type { Robot } from '../robot/robot.js';

/** What a world's file may say besides its obstacles. Planners use this robot unless given another. */
export interface WorldDefaults {
  /** The ROS frame of its coordinates. Default `map`. Input that names another frame is an error. */
  readonly frame?: string;
  readonly robot?: Robot;
  readonly start?: PoseInput;
  readonly goal?: PoseInput;
}

/** It may be concave and wind either way, but not cross itself. Holes are free space, unless another obstacle covers them. */
export interface PolygonObstacle {
  readonly polygon: readonly Vertex[];
  readonly holes?: readonly (readonly Vertex[])[];
}

export interface CircleObstacle {
  /** The centre. */
  readonly circle: Vertex;
  readonly radius: number;
}

export type Obstacle = PolygonObstacle | CircleObstacle;

/** It limits the speed of the robot's reference point: to a `share` of its top speed, or to `maxSpeed`. */
export type SpeedZone = Obstacle & {
  /** Above 0, and at most 1. */
  readonly share?: number;
  /** World units a second. */
  readonly maxSpeed?: number;
};

export interface Zones {
  /** No part of the robot may enter one. On a map, the cells that they cover a part of are in `blocked` too. */
  readonly keepouts?: readonly Obstacle[];
  /** Where they overlap, the slowest holds. */
  readonly speedZones?: readonly SpeedZone[];
}

interface Updated {
  /** Set by `updateWorld`: the bounding box of each edit. */
  readonly changed?: readonly Bounds[];
}

export interface PolygonWorld extends WorldDefaults, Zones, Updated {
  readonly kind: 'polygons';
  /** The whole robot stays inside. Obstacles may reach beyond. */
  readonly bounds: Bounds;
  readonly obstacles: readonly Obstacle[];
}

/** Square cells. The cell in column i and row j has the index j × width + i, and rows go up in y. */
export interface OccupancyWorld extends WorldDefaults, Zones, Updated {
  readonly kind: 'occupancy';
  readonly width: number;
  readonly height: number;
  /** The side of a cell, in world units. */
  readonly resolution: number;
  /** The outer corner of cell (0, 0), and the direction in which its row runs. */
  readonly origin: Pose;
  /** 0 for a free cell, 1 for an obstacle, 2 for unknown space that is treated as one. */
  readonly blocked: Uint8Array;
  /** Each cell's cost on the costmap scale, from 0 (none) to 252, where the map has costs. */
  readonly costs?: Uint8Array;
  /**
   * Where a keepout mask has values from 1 to 99, which are in `costs` too. A planner whose search cannot weigh costs
   * treats these as keepout zones.
   */
  readonly gradedKeepouts?: readonly Obstacle[];
  /** The obstacles that `updateWorld` has put on the map. They are in `blocked` too. */
  readonly added?: readonly Obstacle[];
  /** With `added` or `keepouts`: the cells as they would be without those. */
  readonly mapped?: Uint8Array;
  /** The box round the map, in the world's frame. */
  readonly bounds: Bounds;
  /** Whether images are rendered with y pointing down, as game maps are. */
  readonly yDown: boolean;
  /** Set where cells have no size, as on a game map. A cell of a motion primitive is then one cell of the map. */
  readonly unitless?: true;
  /** The number of headings that a lattice on this map must have, where its file states one. */
  readonly headings?: number;
}

export type PlanarWorld = PolygonWorld | OccupancyWorld;

export function checkPlanarWorld(world: unknown): asserts world is PlanarWorld {
  if (isRecord(world) && (world.kind === 'polygons' || world.kind === 'occupancy')) return;
  if (isRecord(world) && world.kind === 'meshes') {
    throw new RoadspanError(
      'invalid-argument',
      "a world of meshes is for prm, and for the functions of 'roadspan/mesh'",
    );
  }
  const actual = world instanceof Promise ? 'a promise: await it first' : describeValue(world);
  throw new RoadspanError(
    'invalid-argument',
    `the world must come from loadWorld, parseWorld, polygonWorld or occupancyWorld, but is ${actual}`,
  );
}

/** The four corners of the area that the robot must stay in, counter-clockwise. */
export function getWorldOutline(world: PlanarWorld): Vertex[] {
  if (world.kind === 'polygons') {
    const { minX, minY, maxX, maxY } = world.bounds;
    return [
      [minX, minY],
      [maxX, minY],
      [maxX, maxY],
      [minX, maxY],
    ];
  }
  return getMapOutline(world);
}

export function getMapOutline(map: Pick<OccupancyWorld, 'width' | 'height' | 'resolution' | 'origin'>): Vertex[] {
  return [
    [0, 0],
    [map.width, 0],
    [map.width, map.height],
    [0, map.height],
  ].map(([column, row]) => {
    const { x, y } = fromFrame(map.origin, column * map.resolution, row * map.resolution);
    return [x, y];
  });
}

/** The index of the cell that holds a point, or −1 outside the map. */
export function getCellIndex(map: OccupancyWorld, x: number, y: number): number {
  const { origin, resolution, width } = map;
  const local = origin.theta === 0 ? { x: x - origin.x, y: y - origin.y } : toFrame(origin, x, y);
  const column = Math.floor(local.x / resolution);
  const row = Math.floor(local.y / resolution);
  return column >= 0 && column < width && row >= 0 && row < map.height ? row * width + column : -1;
}

/** Whether a point is within the world's bounds, free or not. */
export function isInsideWorld(world: PlanarWorld, x: number, y: number): boolean {
  if (world.kind === 'occupancy') return getCellIndex(world, x, y) >= 0;
  const { minX, minY, maxX, maxY } = world.bounds;
  return x >= minX && x <= maxX && y >= minY && y <= maxY;
}
