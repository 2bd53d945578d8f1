// Small planar worlds and robots, laid out in cells so that sides, corners and sizes often coincide.
import { occupancyWorld, polygonWorld, updateWorld } from '../../../src/index.js';
import type { Obstacle, PlanarWorld, Pose, Robot, Vertex } from '../../../src/index.js';
import { transformPoint } from '../oracle/kinematics.js';
import type { Rng } from './rng.js';

/** A world's position and size. `origin` is the outer corner of its first cell. */
export interface Layout {
  readonly origin: Pose;
  readonly cell: number;
  readonly columns: number;
  readonly rows: number;
}

export interface Scenario extends Layout {
  readonly world: PlanarWorld;
}

const ORIGINS = [
  createRing(0, 0),
  createRing(0, 0),
  createRing(-3, -2.5),
  createRing(12.34, -56.78),
  createRing(500_000, 5_400_000.5),
].flat();

function createRing(...numbers: number[]): Vertex[] {
  return numbers.flatMap((x, at): Vertex[] => (at % 2 === 0 ? [[x, numbers[at + 1]]] : []));
}

function createBox(left: number, bottom: number, right: number, top: number): Vertex[] {
  return createRing(left, bottom, right, bottom, right, top, left, top);
}

function transformVertices(corners: readonly Vertex[], pose: Pose, scale: number): Vertex[] {
  return corners.map(([u, v]) => transformPoint(pose, u * scale, v * scale)).map(({ x, y }) => [x, y]);
}

/** In cells, about the origin. */
const OBSTACLES: Record<string, (rng: Rng) => Obstacle> = {
  box: (rng) => ({ polygon: createBox(0, 0, rng.sampleInteger(1, 4), rng.sampleInteger(1, 4)) }),
  thinWall: (rng) => ({ polygon: createBox(0, 0, rng.sampleInteger(3, 10), rng.pickItem([1e-6, 0.01, 0.5])) }),
  triangle: (rng) => ({ polygon: createRing(0, 0, rng.sampleUniform(-3, 3), rng.sampleUniform(0.1, 4), 3, 0) }),
  bay: () => ({ polygon: createRing(0, 0, 6, 0, 6, 4, 5, 4, 5, 1, 1, 1, 1, 4, 0, 4) }),
  yard: () => ({ polygon: createBox(-4, -4, 4, 4), holes: [createBox(-3.5, -3.5, 3.5, 3)] }),
  splinter: () => ({ polygon: createRing(0, 0, 1e-3, 0, 0, 1e-3) }),
  circle: (rng) => ({ circle: [0, 0], radius: rng.pickItem([0.5, 1, 2, rng.sampleUniform(0.2, 3)]) }),
  speck: (rng) => ({ circle: [0, 0], radius: rng.pickItem([1e-6, 0.05]) }),
};

/** In cells. */
const FOOTPRINTS = {
  centredBox: createBox(-1, -0.5, 1, 0.5),
  car: createBox(-0.25, -0.5, 1.5, 0.5),
  clockwiseWedge: createRing(1, 0, -0.5, -0.5, -0.5, 0.5),
  fork: createRing(-0.5, -0.75, 1.5, -0.75, 1.5, -0.5, 0, -0.5, 0, 0.5, 1.5, 0.5, 1.5, 0.75, -0.5, 0.75),
  besideItsReference: createBox(0.25, 0.25, 1.25, 0.75),
};

export function sampleFootprint(rng: Rng, cell: number): Vertex[] {
  const scale = cell * rng.pickItem([0.5, 1, rng.sampleUniform(0.2, 1.2)]);
  return transformVertices(rng.pickItem(Object.values(FOOTPRINTS)), { x: 0, y: 0, theta: 0 }, scale);
}

export function sampleRobot(rng: Rng, cell: number): Robot {
  if (rng.sampleBoolean(0.5)) return { footprint: sampleFootprint(rng, cell) };
  return { radius: cell * rng.pickItem([0, 0, 0.5, Math.SQRT1_2, 1, rng.sampleUniform(0.01, 1.5)]) };
}

/** `side` is the maximum cell count along a side. */
export function sampleLayout(rng: Rng, side: number): Layout {
  const [x, y] = rng.pickItem(ORIGINS);
  const [columns, rows] = [
    rng.sampleInteger(Math.ceil(0.7 * side), side),
    rng.sampleInteger(Math.ceil(0.7 * side), side),
  ];
  return { origin: { x, y, theta: 0 }, cell: rng.pickItem([0.05, 0.1, 0.25, 0.5, 1]), columns, rows };
}

export function sampleObstacle(rng: Rng, { origin, cell, columns, rows }: Layout): Obstacle {
  const sampleCoordinate = (cells: number): number =>
    rng.sampleBoolean(0.7) ? rng.sampleInteger(0, 2 * cells) / 2 : rng.sampleUniform(0, cells);
  const pose = {
    ...transformPoint(origin, cell * sampleCoordinate(columns), cell * sampleCoordinate(rows)),
    theta: rng.pickItem([0, rng.sampleAngle()]),
  };
  const shape = rng.pickItem(Object.values(OBSTACLES))(rng);
  if ('circle' in shape) return { circle: [pose.x, pose.y], radius: shape.radius * cell };
  const holes = shape.holes?.map((hole) => transformVertices(hole, pose, cell));
  return { polygon: transformVertices(shape.polygon, pose, cell), ...(holes && { holes }) };
}

export function createPolygonScenario(rng: Rng, side: number): Scenario {
  const layout = sampleLayout(rng, side);
  const { origin, cell, columns, rows } = layout;
  // The last column of cells may reach beyond the bounds.
  const maxX = origin.x + cell * (columns - rng.pickItem([0, 0, 0.3]));
  const bounds = { minX: origin.x, minY: origin.y, maxX, maxY: origin.y + cell * rows };
  const obstacles = rng.sampleArray(0, side / 3, () => sampleObstacle(rng, layout));
  return { ...layout, world: polygonWorld({ bounds, obstacles }) };
}

export function createMapScenario(rng: Rng, side: number): Scenario {
  const { cell, columns, rows, origin: corner } = sampleLayout(rng, side);
  const origin = { ...corner, theta: rng.pickItem([0, rng.sampleAngle()]) };
  const blocked = new Uint8Array(columns * rows);
  for (let strokes = rng.sampleInteger(0, side / 2); strokes > 0; strokes--) {
    // Diagonal strokes are cells that meet only at their corners.
    const [across, up] = rng.pickItem(createRing(1, 0, 0, 1, 1, 1, -1, 1));
    const value = rng.pickItem([1, 1, 2]);
    let [column, row] = [rng.sampleInteger(0, columns - 1), rng.sampleInteger(0, rows - 1)];
    for (let left = rng.pickItem([1, 1, 3, 7]); left > 0 && column >= 0 && column < columns && row < rows; left--) {
      blocked[row * columns + column] = value;
      [column, row] = [column + across, row + up];
    }
  }
  const costs = rng.sampleBoolean(0.5) ? { costs: blocked.map(() => rng.pickItem([0, 0, 100, 252])) } : {};
  const world = occupancyWorld({ width: columns, height: rows, resolution: cell, origin, blocked, ...costs });
  return { origin, cell, columns, rows, world };
}

export function sampleScenario(rng: Rng, side: number): Scenario {
  return rng.pickItem([createPolygonScenario, createMapScenario])(rng, side);
}

/** Returns an earlier version of the world, in which some obstacles and costs differ. */
export function createPreviousWorld(rng: Rng, scenario: Scenario): PlanarWorld {
  const { world, columns, rows } = scenario;
  if (world.kind === 'polygons') {
    const obstacles = world.obstacles.filter(() => rng.sampleBoolean(0.8));
    return polygonWorld({
      ...world,
      obstacles: [...obstacles, ...rng.sampleArray(0, 2, () => sampleObstacle(rng, scenario))],
    });
  }
  const cells = rng.sampleArray(1, 3, () => {
    const [column, row] = [rng.sampleInteger(0, columns - 1), rng.sampleInteger(0, rows - 1)];
    const [width, height] = [
      rng.sampleInteger(1, Math.min(6, columns - column)),
      rng.sampleInteger(1, Math.min(6, rows - row)),
    ];
    return {
      column,
      row,
      width,
      height,
      blocked: rng.pickItem([0, 0, 1, 2]),
      costs: world.costs && rng.pickItem([0, 252]),
    };
  });
  return updateWorld(world, { cells });
}
