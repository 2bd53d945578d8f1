// Seeded worlds, and sequences of edits to them.
import { Random } from '../../../src/core/random.js';
import { fromFrame } from '../../../src/geometry/pose.js';
import { polygonWorld, updateWorld } from '../../../src/index.js';
import { createMap } from './support.js';

export const createBox = (x, y, width, height) => ({
  polygon: [[x, y], [x + width, y], [x + width, y + height], [x, y + height]], // prettier-ignore
});

/** Walls every 16 cells, each with a door of 4. */
export function createRoomsMap(width, height, options = {}) {
  const isWall = (across, along) => across % 16 === 15 && (along % 16 < 6 || along % 16 > 9);
  return createMap(width, height, (x, y) => isWall(x, y) || isWall(y, x), options);
}

export const createPolygonRooms = () =>
  polygonWorld({
    bounds: { minX: -2, minY: 1, maxX: 14.1, maxY: 13 },
    obstacles: [createBox(5, 0, 0.3, 6), createBox(5, 7.5, 0.3, 6), { circle: [10, 4], radius: 1 }],
  });

/**
 * Yields successive worlds: obstacles are added and removed, doors closed, and cells patched, often at the boundary.
 */
export function* generateEditedWorlds(initialWorld, seed, count) {
  const random = new Random(seed);
  const isMap = initialWorld.kind === 'occupancy';
  const { minX, minY, maxX, maxY } = initialWorld.bounds;
  const size = isMap ? initialWorld.resolution : 0.25;
  const origin = isMap ? initialWorld.origin : { x: minX, y: minY, theta: 0 };
  const [width, height] = isMap
    ? [initialWorld.width, initialWorld.height]
    : [(maxX - minX) / size, (maxY - minY) / size];
  const sampleCoordinate = (limit) => Math.max(0.01, Math.min(limit - 0.01, (1.2 * random.next() - 0.1) * limit));
  const createObstacle = () => {
    const { x, y } = fromFrame(origin, sampleCoordinate(width) * size, sampleCoordinate(height) * size);
    const sampleExtent = () => (0.2 + 6 * random.next()) * size;
    if (!isMap && random.nextInt(4) === 0) return createBox(4.9, 5.9, 0.5, 1.7);
    return random.nextInt(3) === 0
      ? { circle: [x, y], radius: sampleExtent() / 2 }
      : createBox(x, y, sampleExtent(), sampleExtent());
  };
  const createPatch = () => {
    if (random.nextInt(2) === 0 && height > 15) {
      const [across, along] = [16 * random.nextInt(width >> 4) + 15, 16 * random.nextInt(height >> 4) + 6];
      return { column: across, row: along, width: 1, height: 4, blocked: random.nextInt(3) > 0 };
    }
    const [column, row] = [Math.floor(sampleCoordinate(width)), Math.floor(sampleCoordinate(height))];
    const sides = {
      width: 1 + random.nextInt(Math.min(6, width - column)),
      height: 1 + random.nextInt(Math.min(6, height - row)),
    };
    const createValues = (value) => Array.from({ length: sides.width * sides.height }, value);
    const density = [0, 0.3, 1][random.nextInt(3)];
    const costs = initialWorld.costs && createValues(() => random.nextInt(253));
    return { column, row, ...sides, blocked: createValues(() => random.next() < density), costs };
  };
  const added = [];
  for (let step = 0, world = initialWorld; step < count; step++) {
    const remove = added.length > random.nextInt(6) ? added.splice(random.nextInt(added.length), 1) : [];
    const add = Array.from({ length: random.nextInt(3) }, createObstacle);
    added.push(...add);
    yield (world = updateWorld(world, { add, remove, cells: isMap && random.nextInt(2) ? createPatch() : undefined }));
  }
}
