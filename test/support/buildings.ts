// Building floor plans, whose doors are narrow passages for a roadmap. The benchmark uses them too.
import { Random } from '../../src/core/random.js';
import { occupancyWorld, polygonWorld, type OccupancyWorld, type PolygonWorld, type Pose } from '../../src/index.js';

type Box = readonly [minX: number, minY: number, maxX: number, maxY: number];

export interface FloorPlan {
  readonly width: number;
  readonly height: number;
  readonly walls: readonly Box[];
  /** A pose near the middle of each room. */
  readonly rooms: readonly Pose[];
}

const [ROOM, CORRIDOR, WALL, DOOR] = [5, 2, 0.2, 0.9];

/**
 * Creates blocks of rooms, two deep and `perBlock` long, surrounded by corridors. Each room has a door to its corridor
 * and, with `doorProbability`, one to each adjacent room. A planner that misses those takes a detour.
 */
export function createFloorPlan(
  columns: number,
  rows: number,
  perBlock: number,
  doorProbability = 0,
  seed = 1,
): FloorPlan {
  const random = new Random(seed);
  const walls: Box[] = [];
  const rooms: Pose[] = [];
  const addWall = (x: number, y: number, isVertical: boolean, hasDoor: boolean): void => {
    const door = 0.05 * Math.round(random.nextInRange(0.5, ROOM - DOOR - 0.5) / 0.05);
    const intervals = hasDoor
      ? [
          [-WALL / 2, door],
          [door + DOOR, ROOM + WALL / 2],
        ]
      : [[-WALL / 2, ROOM + WALL / 2]];
    for (const [from, to] of intervals) {
      walls.push(
        isVertical ? [x - WALL / 2, y + from, x + WALL / 2, y + to] : [x + from, y - WALL / 2, x + to, y + WALL / 2],
      );
    }
  };
  const [stepX, stepY] = [perBlock * ROOM + CORRIDOR, 2 * ROOM + CORRIDOR];
  for (let block = 0; block < columns * rows; block++) {
    const y = CORRIDOR + stepY * Math.floor(block / columns);
    for (let room = 0; room <= perBlock; room++) {
      const x = CORRIDOR + stepX * (block % columns) + ROOM * room;
      for (const roomY of [y, y + ROOM])
        addWall(x, roomY, true, room % perBlock > 0 && random.next() < doorProbability);
      if (room === perBlock) break;
      for (const line of [0, 1, 2]) addWall(x, y + ROOM * line, false, line !== 1 || random.next() < doorProbability);
      for (const roomY of [y, y + ROOM]) {
        rooms.push({
          x: x + random.nextInRange(2, 3),
          y: roomY + random.nextInRange(2, 3),
          theta: (Math.PI / 2) * random.nextInt(4),
        });
      }
    }
  }
  return { width: CORRIDOR + columns * stepX, height: CORRIDOR + rows * stepY, walls, rooms };
}

export function toOccupancyWorld({ width, height, walls }: FloorPlan, resolution = 0.05): OccupancyWorld {
  const toCells = (length: number): number => Math.round(length / resolution);
  const blocked = new Uint8Array(toCells(width) * toCells(height));
  for (const [minX, minY, maxX, maxY] of walls) {
    for (let row = toCells(minY); row < toCells(maxY); row++) {
      blocked.fill(1, row * toCells(width) + toCells(minX), row * toCells(width) + toCells(maxX));
    }
  }
  return occupancyWorld({ width: toCells(width), height: toCells(height), resolution, blocked });
}

export function toPolygonWorld({ width, height, walls }: FloorPlan): PolygonWorld {
  return polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: width, maxY: height },
    obstacles: walls.map(([minX, minY, maxX, maxY]) => ({
      polygon: [
        [minX, minY],
        [maxX, minY],
        [maxX, maxY],
        [minX, maxY],
      ] as const,
    })),
  });
}

/** Returns queries between randomly chosen rooms. */
export function sampleRoomQueries({ rooms }: FloorPlan, count: number, seed = 1): [start: Pose, goal: Pose][] {
  const random = new Random(seed, 1);
  return Array.from({ length: count }, () => {
    const start = random.nextInt(rooms.length);
    return [rooms[start], rooms[(start + 1 + random.nextInt(rooms.length - 1)) % rooms.length]];
  });
}
