// Worlds of about 24 × 18 and long runs of random edits to them.
import { Random } from '../../../src/core/random.js';
import { fromFrame } from '../../../src/geometry/pose.js';
import { occupancyWorld } from '../../../src/world/occupancy-world.js';
import { polygonWorld } from '../../../src/world/polygon-world.js';
import { updateWorld } from '../../../src/world/update.js';

export const [WIDTH, HEIGHT] = [24, 18];
const IDENTITY_POSE = { x: 0, y: 0, theta: 0 };

/** Converts a point from the frame of the world's lower left corner to world coordinates. */
export const toWorldPoint = (world, x, y) => fromFrame(world.origin ?? IDENTITY_POSE, x, y);

export function createBox(world, x, y, width, height) {
  const corners = [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ].map(([u, v]) => toWorldPoint(world, u, v));
  return { polygon: corners.map(({ x, y }) => [x, y]) };
}

const createDoor = (world) => createBox(world, 11, 6, 1, 5);

/** Creates two rooms connected by a door: a map with `cells` cells per unit, or a polygon world if `cells` is 0. */
export function createTwoRoomWorld({ cells = 0, costs = false, origin = IDENTITY_POSE } = {}) {
  const [width, height] = [WIDTH * cells - +(cells > 1), HEIGHT * cells];
  const blocked = new Uint8Array(width * height);
  const costLayer = costs ? { costs: blocked.map((_, cell) => (cell * 37) % 200) } : {};
  const empty = cells
    ? occupancyWorld({ width, height, resolution: 1 / cells, blocked, origin, ...costLayer })
    : polygonWorld({ bounds: { minX: 0, minY: 0, maxX: WIDTH - 0.3, maxY: HEIGHT }, obstacles: [] });
  return updateWorld(empty, { add: [createBox(empty, 11, 0, 1, 6), createBox(empty, 11, 11, 1, 7)] });
}

/**
 * Yields `count` worlds. Edits add, remove and move obstacles (also across the bounds), toggle the door, and set cells
 * and zones.
 */
export function* generateEdits(world, seed, count, { zones = false } = {}) {
  const random = new Random(seed);
  const obstacles = [];
  let isDoorClosed = false;
  const sampleBox = (maxSize) => {
    const [width, height] = [0.5 + maxSize * random.next(), 0.5 + maxSize * random.next()];
    return createBox(world, (WIDTH - 1) * random.next() - 0.4, HEIGHT * random.next() - 0.4, width, height);
  };
  const createObstacle = () => {
    const shape = sampleBox(3);
    return obstacles[
      obstacles.push(random.nextInt(3) ? shape : { circle: shape.polygon[2], radius: 3.5 * random.next() + 0.1 }) - 1
    ];
  };
  const addObstacle = () => {
    for (;;) {
      try {
        return updateWorld(world, { add: [createObstacle()] });
      } catch {
        // The obstacle is outside the world.
        obstacles.pop();
      }
    }
  };
  const samplePatch = () => {
    const [column, row] = [random.nextInt(world.width), random.nextInt(world.height)];
    const [width, height] = [
      1 + random.nextInt(Math.min(5, world.width - column)),
      1 + random.nextInt(Math.min(5, world.height - row)),
    ];
    return {
      column,
      row,
      width,
      height,
      ...(random.nextInt(3) ? { blocked: random.nextInt(3) } : { costs: random.nextInt(253) }),
    };
  };
  for (let edit = 0; edit < count; edit++) {
    const kind = random.nextInt(7);
    if (kind === 0) {
      world = updateWorld(world, { [isDoorClosed ? 'remove' : 'add']: [createDoor(world)] });
      isDoorClosed = !isDoorClosed;
    } else if (kind === 1 && world.kind === 'occupancy')
      world = updateWorld(world, { cells: [samplePatch(), samplePatch()] });
    else if (kind === 2 && zones) {
      const speedZones = Array.from({ length: random.nextInt(3) }, () => ({
        ...sampleBox(8),
        share: 0.1 + 0.8 * random.next(),
      }));
      world = updateWorld(world, { speedZones, keepouts: random.nextInt(2) ? [sampleBox(2)] : [] });
    } else if (obstacles.length <= random.nextInt(6)) world = addObstacle();
    else {
      world = updateWorld(world, { remove: obstacles.splice(random.nextInt(obstacles.length), 1) });
      if (kind > 4) world = addObstacle();
    }
    yield world;
  }
}

export function samplePose(world, random) {
  const theta = (world.origin?.theta ?? 0) + (random.nextInt(8) * Math.PI) / 4;
  return { ...toWorldPoint(world, 0.5 + random.nextInt(WIDTH - 1), 0.5 + random.nextInt(HEIGHT)), theta };
}
