// An independent Dijkstra, seeded maps, and the suite that every grid planner must pass.
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { asciiWorld, occupancyWorld } from '../../../src/world/occupancy-world.js';
import { polygonWorld } from '../../../src/world/polygon-world.js';
import { expectRoadspanError } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';

export const isFree = ({ width, height, blocked }, x, y) =>
  x >= 0 && y >= 0 && x < width && y < height && !blocked[y * width + x];

const canMove = (map, x, y, dx, dy) => isFree(map, x + dx, y + dy) && isFree(map, x + dx, y) && isFree(map, x, y + dy);

/** The cost from a cell to each cell y × width + x. A move costs its length times the mean of its two `factors`. */
export function runDijkstra(map, start, connectivity = 8, factors?) {
  const { width } = map;
  const costs = new Array(map.blocked.length).fill(Infinity);
  costs[start.y * width + start.x] = 0;
  const open = [start.y * width + start.x];
  while (open.length > 0) {
    const best = open.reduce((bestIndex, cell, i) => (costs[cell] < costs[open[bestIndex]] ? i : bestIndex), 0);
    const [cell] = open.splice(best, 1);
    for (const dx of [-1, 0, 1]) {
      for (const dy of [-1, 0, 1]) {
        if ((connectivity === 4 && dx && dy) || !canMove(map, cell % width, Math.floor(cell / width), dx, dy)) continue;
        const next = cell + dx + dy * width;
        if (costs[next] === Infinity) open.push(next);
        const factor = factors ? (factors[cell] + factors[next]) / 2 : 1;
        costs[next] = Math.min(costs[next], costs[cell] + Math.hypot(dx, dy) * factor);
      }
    }
  }
  return costs;
}

export function createMap(width, height, isBlocked, options = {}) {
  const blocked = Array.from({ length: width * height }, (_, i) => isBlocked(i % width, Math.floor(i / width)));
  return occupancyWorld({ width, height, blocked, ...options });
}

export function createNoiseMap(seed, width, height, density, options = {}) {
  const random = new Random(seed);
  return createMap(width, height, () => random.next() < density, options);
}

export function createBoxMap(seed, width, height, count, options = {}) {
  const random = new Random(seed);
  const boxes = Array.from({ length: count }, () => [width, height, 7, 7].map((limit) => random.nextInt(limit)));
  const isInBox = (x, y) => boxes.some(([left, top, w, h]) => x >= left && x <= left + w && y >= top && y <= top + h);
  return createMap(width, height, isInBox, options);
}

/** Returns named maps that cover the edge cases. */
export function createSeededMaps(seed = 1) {
  const random = new Random(seed, 1);
  return Object.entries({
    empty: createMap(13, 9, () => false),
    full: createMap(5, 4, () => true),
    'one cell': createMap(1, 1, () => false),
    'one row': createMap(300, 1, (x) => x === 280),
    'one column': createMap(1, 20, () => false),
    chessboard: createMap(8, 8, (x, y) => (x + y) % 2 === 0),
    'one-cell corridors': createMap(25, 21, (x, y) => (x % 2 && y % 2) || ((x % 2 || y % 2) && random.next() < 0.3)),
    islands: createMap(30, 26, (x, y) => x % 10 === 9 || y % 9 === 8 || random.next() < 0.1),
    rooms: createMap(33, 33, (x, y) => (x % 8 === 7 || y % 8 === 7) && random.next() < 0.85),
    'sparse noise': createNoiseMap(seed, 34, 27, 0.05),
    noise: createNoiseMap(seed + 1, 28, 31, 0.2),
    'dense noise': createNoiseMap(seed + 2, 30, 30, 0.38),
    boxes: createBoxMap(seed, 44, 37, 22),
  });
}

export function listFreeCells(map) {
  const cells = Array.from(map.blocked, (_, i) => ({ x: i % map.width, y: Math.floor(i / map.width) }));
  return cells.filter(({ x, y }) => isFree(map, x, y));
}

/** Validates a path move by move on a map with integer cell centers. Returns the first error, or undefined. */
export function findPathError(map, path, start, goal, connectivity = 8) {
  let { x, y } = start;
  let length = 0;
  for (const { from, to } of path.segments) {
    if (from.x !== x || from.y !== y) return `a jump at ${x}, ${y}`;
    const [dx, dy] = [Math.sign(to.x - x), Math.sign(to.y - y)];
    if (dx && dy && (connectivity === 4 || Math.abs(to.x - x) !== Math.abs(to.y - y))) return `no move at ${x}, ${y}`;
    for (; x !== to.x || y !== to.y; x += dx, y += dy, length += Math.hypot(dx, dy)) {
      if (!canMove(map, x, y, dx, dy)) return `blocked at ${x}, ${y}`;
    }
  }
  if (x !== goal.x || y !== goal.y) return `ends at ${x}, ${y}`;
  return Math.abs(length - path.length) < 1e-9 ? undefined : `is ${length} long, not ${path.length}`;
}

/** Plans from a few starts to many goals, and compares with Dijkstra. */
export function expectMatchesDijkstra(planner, map, { connectivity = 8, optimal = true, starts = 5, goals = 60 } = {}) {
  const random = new Random(7);
  const cells = listFreeCells(map);
  const failures = [];
  for (let i = 0; i < Math.min(starts, cells.length); i++) {
    const start = cells[random.nextInt(cells.length)];
    const costs = runDijkstra(map, start, connectivity);
    for (let j = 0; j < Math.min(goals, 2 * cells.length); j++) {
      const goal = cells[random.nextInt(cells.length)];
      const [result, best] = [planner.plan(start, goal), costs[goal.y * map.width + goal.x]];
      let fault;
      if (best === Infinity) fault = result.status === 'no-path' && result.proven ? undefined : result.status;
      else if (result.status !== 'solved') fault = result.status;
      else if (optimal && Math.abs(result.path.length - best) > 1e-9) fault = `${result.path.length}, not ${best}`;
      else fault = findPathError(map, result.path, start, goal, connectivity);
      if (fault) failures.push({ start, goal, fault });
    }
  }
  expect(failures.slice(0, 3)).toEqual([]);
  if (cells.length === 0) expect(planner.plan({ x: 0, y: 0 }, { x: 1, y: 1 }).status).toBe('start-blocked');
}

/** Returns a deep copy, as if the snapshot had been read from a file. */
export function cloneSnapshot({ settings, sections }) {
  const copies = Object.entries(sections).map(([name, section]) => [name, section.slice()]);
  return { settings: JSON.parse(JSON.stringify(settings)), sections: Object.fromEntries(copies) };
}

const encodeSections = ({ sections }) =>
  Object.values(sections).map((s) => Buffer.from(s.buffer, s.byteOffset, s.byteLength).toString('base64'));

/** `create(world, options)` and `restore(world, snapshot)` make the planner under test. */
export function describeGridPlanner(title, { create, restore, connectivities = [8, 4], optimal = true }) {
  describe(title, () => {
    for (const connectivity of connectivities) {
      test.each(createSeededMaps())(`agrees with Dijkstra, ${connectivity}-connected: %s`, (_, map) => {
        expectMatchesDijkstra(create(map, { connectivity }), map, { connectivity, optimal });
      });
    }
    const [connectivity] = connectivities;
    const map = createBoxMap(5, 30, 24, 12);
    const cells = listFreeCells(map);
    const pairs = cells.filter((_, i) => i % 23 === 0).map((cell, i) => [cell, cells[(i * 131 + 57) % cells.length]]);
    const runQueries = (planner, queries = pairs) => queries.map(([a, b]) => JSON.stringify(planner.plan(a, b)));

    test.runIf(optimal)('crosses an empty map in a straight line', () => {
      const { path } = create(createNoiseMap(1, 10, 10, 0), {}).plan({ x: 0, y: 0 }, { x: 7, y: 0 });
      expect([path.length, path.segments.length]).toEqual([7, 1]);
    });

    test('does not pass between cells that touch at a corner', () => {
      const planner = create(asciiWorld(['..##', '..##', '##..', '##..']), { smooth: true });
      expect(planner.plan({ x: 0, y: 0 }, { x: 3, y: 3 })).toMatchObject({ status: 'no-path', proven: true });
    });

    test('returns the same results in any query order', () => {
      const planner = create(map, {});
      expect(runQueries(planner, pairs.toReversed()).reverse()).toEqual(runQueries(planner));
    });

    test.runIf(optimal)('reaches the cheapest cell within tolerance of any goal', () => {
      const planner = create(map, { connectivity });
      for (const [i, [start, goal]] of pairs.entries()) {
        const goals = [goal, { x: (i * 7.3) % 29, y: (i * 3.1) % 23 }];
        const goalTolerance = [0, 1, 2.5][i % 3];
        const costs = runDijkstra(map, start, connectivity);
        const satisfiesGoal = ({ x, y }, to) =>
          Math.hypot(x - to.x, y - to.y) <= goalTolerance || (x === Math.round(to.x) && y === Math.round(to.y));
        const goalCells = cells.filter((cell) => goals.some((to) => satisfiesGoal(cell, to)));
        const best = Math.min(...goalCells.map(({ x, y }) => costs[y * map.width + x]));
        expect(planner.plan(start, goals, { goalTolerance }).path?.length ?? Infinity).toBeCloseTo(best, 9);
      }
    });

    test('keeps a disc collision-free on a rotated map and among polygons', () => {
      const robot = { radius: 0.23 };
      const rotatedMap = createBoxMap(3, 30, 24, 6, { resolution: 0.2, origin: [1, -1, 0.7] });
      const obstacles = [{ circle: [2, 3], radius: 0.8 }, { polygon: [[3, 0], [4, 0], [3.2, 3]] }]; // prettier-ignore
      const polygonMap = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 5.1, maxY: 5 }, obstacles });
      for (const world of [rotatedMap, polygonMap]) {
        const planner = create(world, { robot, resolution: 0.2 });
        const random = new Random(2);
        const points = Array.from({ length: 200 }, () => ({ x: 5 * random.next(), y: 5 * random.next() }));
        const open = points.filter((point) => computeOracleClearance(world, robot, point, 0.5) > 0.45).slice(0, 5);
        const paths = open.slice(1).flatMap((goal, i) => planner.plan(open[i], goal).path ?? []);
        expect(paths.length).toBeGreaterThan(2);
        for (const path of paths) expect(findFirstCollision(world, robot, path, 0.1)).toBeUndefined();
      }
    });

    test('is restored from its snapshot without modifying it', () => {
      const planner = create(map, {});
      const snapshot = cloneSnapshot(planner.createSnapshot());
      const restored = restore(map, snapshot);
      expect(runQueries(restored)).toEqual(runQueries(planner));
      expect([restored.name, restored.options]).toEqual([planner.name, planner.options]);
      expect({ ...restored.stats, buildMs: 0 }).toEqual({ ...planner.stats, buildMs: 0 });
      expect(encodeSections(snapshot)).toEqual(encodeSections(create(map, {}).createSnapshot()));
      expectRoadspanError(() => restore(map, { ...snapshot, sections: {} }), 'invalid-file', /section/);
    });

    test('exposes a graph that matches its stats', () => {
      const planner = create(map, {});
      const graph = planner.graph();
      const edges = [...graph.edges()];
      expect([graph.vertexCount, graph.edgeCount]).toEqual([planner.stats.vertices, planner.stats.edges]);
      expect(edges.length).toBe(graph.edgeCount);
      const computeDistance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
      expect(
        edges.filter(([a, b, length]) => !(length >= computeDistance(graph.vertex(a), graph.vertex(b)) - 1e-9)),
      ).toEqual([]);
    });

    test('rejects an unknown option, and stops when aborted', () => {
      expectRoadspanError(() => create(map, { samples: 5 }), 'unknown-option', /`samples`/);
      expectRoadspanError(() => create(map, { signal: AbortSignal.abort() }), 'aborted', /stopped/);
    });
  });
}
