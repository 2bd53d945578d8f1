import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import {
  asciiWorld,
  createPlanner,
  createPrm,
  dubinsPath,
  polygonWorld,
  randomField,
  reedsSheppPath,
} from '../../../src/index.js';
import { expectDrivable, expectRoadspanError, computeAngleDifference } from '../../support/expect.js';
import { computeOracleClearance, findFirstCollision, computeOracleRadius } from '../../support/oracle.js';

const bounds = { minX: 0, minY: 0, maxX: 16, maxY: 16 };
const createBox = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
const randomWorld = randomField({ seed: 3, obstacles: 8 });
const empty = polygonWorld({ bounds, obstacles: [] });
const split = polygonWorld({ bounds, obstacles: [{ polygon: createBox(8, -1, 8.001, 17) }] });
const ROBOTS = [{ radius: 0 }, { radius: 0.2 }, { footprint: createBox(-0.5, -0.15, 0.2, 0.15) }];
const toPose = ([x, y, theta]) => ({ x, y, theta });
const DISTANCES = {
  r2: (a, b) => Math.hypot(a.x - b.x, a.y - b.y),
  se2: (a, b) => Math.hypot(a.x - b.x, a.y - b.y) + 0.5 * Math.abs(computeAngleDifference(a.theta, b.theta)),
  dubins: (a, b) => dubinsPath(a, b, 1).length,
  'reeds-shepp': (a, b) => reedsSheppPath(a, b, 1).length,
};

function sampleFreePoses(world, robot, count, seed = 5) {
  const random = new Random(seed);
  const { minX, minY, maxX, maxY } = world.bounds;
  const poses = [];
  while (poses.length < count) {
    const pose = {
      x: random.nextInRange(minX, maxX),
      y: random.nextInRange(minY, maxY),
      theta: random.nextInRange(-4, 4),
    };
    if (computeOracleClearance(world, { radius: computeOracleRadius(robot) + 0.7 }, pose) > 0) poses.push(pose);
  }
  return poses;
}

function getGraphData(planner) {
  const graph = planner.graph();
  return { vertices: Array.from({ length: graph.vertexCount }, (_, v) => graph.vertex(v)), edges: [...graph.edges()] };
}

function computeAllDistances({ vertices, edges }, directed) {
  const table = vertices.map((_, v) => new Float64Array(vertices.length).fill(Infinity).fill(0, v, v + 1));
  for (const [from, to, length] of edges) {
    table[from][to] = length;
    if (!directed) table[to][from] = length;
  }
  for (const [via, onward] of table.entries()) {
    for (const row of table) for (let to = 0; to < row.length; to++) row[to] = Math.min(row[to], row[via] + onward[to]);
  }
  return table;
}

describe.each(Object.keys(DISTANCES))('in %s', (space) => {
  const directed = space === 'dubins';
  const spanners = directed
    ? ['greedy', 'directed', 'directed-paper']
    : ['greedy', 'elkin', 'wss-paper', 'wss', 'directed', 'directed-paper'];

  it('proposes the k nearest earlier samples, as brute force finds them', () => {
    // Small, so that the neighbours come close enough for the short-curve bounds to apply.
    const small = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 6, maxY: 6 }, obstacles: [] });
    const planner = createPrm(small, { space, samples: 500, spanner: 'none' });
    const { vertices, edges } = getGraphData(planner);
    const poses = vertices.map(toPose);
    const candidates = new Map();
    for (let n = 1; n < poses.length; n++) {
      const k = Math.ceil(Math.E * (1 + 1 / vertices[0].length) * Math.log(n + 1));
      for (const outward of directed ? [false, true] : [false]) {
        const pairs = poses.slice(0, n).map((_, v) => (outward ? [n, v] : [v, n]));
        const measured = pairs.map(([from, to]) => [`${from} ${to}`, DISTANCES[space](poses[from], poses[to])]);
        for (const [key, length] of measured.sort((a, b) => a[1] - b[1]).slice(0, k)) candidates.set(key, length);
      }
    }
    expect(planner.stats.candidateEdges).toBe(candidates.size);
    expect(edges.length).toBeGreaterThan(candidates.size / 3);
    expect(edges.filter(([from, to, length]) => !(Math.abs(candidates.get(`${from} ${to}`) - length) < 1e-9))).toEqual(
      [],
    );
  });

  it.each(ROBOTS)('returns free paths between the exact poses for %j', (robot) => {
    const map = asciiWorld(
      ['........', '..#...#.', '..#.....', '.....#..', '.##..#..', '........', '...#....', '........'],
      {
        resolution: 2,
        origin: { x: -3, y: 2, theta: 0.4 },
      },
    );
    for (const world of [randomWorld, map]) {
      const planner = createPlanner('prm', world, { space, robot, samples: 2000, turningRadius: 0.4 });
      const poses = sampleFreePoses(world, robot, 8);
      let solved = 0;
      for (const [i, start] of poses.entries()) {
        const goal = poses[(i + 1) % poses.length];
        const [raw, smooth] = [planner.plan(start, goal, { smooth: false }), planner.plan(start, goal)];
        expect(smooth.status).toBe(raw.status);
        if (smooth.status !== 'solved') continue;
        solved++;
        expect(smooth.path.cost).toBeLessThanOrEqual(raw.path.cost + 1e-9);
        for (const { path } of [raw, smooth]) {
          const toExpectedPose = ({ x, y, theta }) => (space === 'r2' ? { x, y } : { x, y, theta });
          expect([path.at(0), path.sample(1).at(-1)]).toMatchObject([toExpectedPose(start), toExpectedPose(goal)]);
          expect(findFirstCollision(world, robot, path, 0.04)).toBeUndefined();
          if (directed || space === 'reeds-shepp') expectDrivable(path, 0.4);
        }
      }
      expect(solved).toBeGreaterThanOrEqual(6);
    }
  });

  it.each(ROBOTS)('finds no path through a wall 0.001 thick for %j', (robot) => {
    const planner = createPrm(split, { space, robot, samples: 1500 });
    expect(planner.plan({ x: 7, y: 8 }, { x: 9, y: 8 })).toMatchObject({
      status: 'no-path',
      proven: false,
      reason: expect.stringContaining('`samples`'),
    });
    expect(planner.plan({ x: 2, y: 3 }, { x: 5, y: 12 }).status).toBe('solved');
    expect(planner.plan({ x: 10, y: 3 }, { x: 13, y: 12 }).status).toBe('solved');
  });

  it.each(spanners)('keeps the bound of %s on every edge and query, also after growing', (spanner) => {
    const full = createPrm(randomWorld, { space, samples: 260, spanner: 'none', seed: 9, smooth: false });
    const sparsified = createPrm(randomWorld, { space, samples: 100, spanner, seed: 9, smooth: false });
    sparsified.grow(160);
    const [dense, sparse] = [getGraphData(full), getGraphData(sparsified)];
    const { stretch } = sparsified.guarantee;
    expect(sparse.vertices).toEqual(dense.vertices);
    expect(sparsified.stats.candidateEdges).toBe(full.stats.candidateEdges);
    expect(sparsified.stats.collisionChecks).toBeLessThan(full.stats.collisionChecks);
    const table = computeAllDistances(sparse, directed);
    expect(dense.edges.filter(([from, to, length]) => table[from][to] > stretch * length + 1e-9)).toEqual([]);
    const poses = sampleFreePoses(randomWorld, ROBOTS[0], 12);
    for (const [i, start] of poses.slice(1).entries()) {
      const [best, found] = [full, sparsified].map((planner) => planner.plan(start, poses[i]).path?.cost ?? Infinity);
      expect(found).toBeGreaterThanOrEqual(best - 1e-9);
      expect(found).toBeLessThanOrEqual(stretch * best + 1e-9);
    }
  });

  it('finds the shortest path between two of its vertices', () => {
    const planner = createPrm(randomWorld, { space, samples: 250, spanner: 'none', smooth: false });
    const graph = getGraphData(planner);
    const table = computeAllDistances(graph, directed);
    for (let v = 0; v < 30; v++) {
      const [start, goal] = [toPose(graph.vertices[v]), toPose(graph.vertices[249 - v])];
      const cost = planner.plan(start, goal).path?.cost ?? Infinity;
      expect(cost).toBeLessThanOrEqual(table[v][249 - v] + 1e-9);
      expect(cost).toBeGreaterThanOrEqual(DISTANCES[space](start, goal) - 1e-9);
    }
  });

  it('returns the same roadmap for a seed and the same result for a query, regardless of earlier queries', () => {
    const [a, b, c] = sampleFreePoses(randomWorld, ROBOTS[0], 3);
    const first = createPrm(randomWorld, { space, samples: 700, seed: 4 });
    const result = JSON.stringify(first.plan(a, b));
    const other = createPrm(randomWorld, { space, samples: 700, seed: 5 });
    const second = createPrm(randomWorld, { space, samples: 300, seed: 4 });
    second.plan(c, a);
    second.grow(400);
    expect(getGraphData(second)).toEqual(getGraphData(first));
    expect(getGraphData(other).vertices).not.toEqual(getGraphData(first).vertices);
    first.plan(b, c);
    expect([first, second].map((planner) => JSON.stringify(planner.plan(a, b)))).toEqual([result, result]);
  });

  it.each([true, false])('returns a zero-length path when the start is the goal (smooth: %s)', (smooth) => {
    const pose = { x: 3, y: 3, theta: 1 };
    const { path } = createPrm(empty, { space, samples: 100, smooth }).plan(pose, pose);
    expect([path.length, path.sample(0.1).length]).toEqual([0, 1]);
  });

  it('reports a blocked or out-of-bounds endpoint', () => {
    const world = polygonWorld({
      bounds,
      obstacles: [{ polygon: createBox(4.8, 5, 4.81, 5.01) }, { circle: [12, 12], radius: 2 }],
    });
    const planner = createPrm(world, { space, samples: 50, robot: ROBOTS[2] });
    const free = { x: 8, y: 8 };
    expect(planner.plan({ x: 5, y: 5 }, free)).toMatchObject({
      status: 'start-blocked',
      reason: expect.stringContaining('(5, 5)'),
    });
    expect(planner.plan(free, { x: 12, y: 12 }).status).toBe('goal-blocked');
    expect(planner.plan(free, { x: 17, y: 12 }).status).toBe('out-of-bounds');
  });
});

it('shortcuts a path around a corner to nearly the optimal length', () => {
  const world = polygonWorld({ bounds, obstacles: [{ polygon: createBox(6, -1, 10, 12) }] });
  const { path } = createPrm(world, { samples: 300 }).plan({ x: 2, y: 2 }, { x: 14, y: 2 });
  expect(path.length / (4 + 2 * Math.hypot(4, 10))).toBeLessThan(1.005);
});

describe('growing', () => {
  const passageWorld = polygonWorld({
    bounds,
    obstacles: [{ polygon: createBox(6, -1, 10, 13) }, { polygon: createBox(6, 13.15, 10, 17) }],
  });
  const [start, goal] = [
    { x: 2, y: 2 },
    { x: 14, y: 2 },
  ];

  it.each(['simplified', 'iterative'])('continues until a query is solved (%s)', (mode) => {
    const planner = createPrm(passageWorld, { samples: 10, spanner: 'wss-paper' });
    expect(planner.plan(start, goal).status).toBe('no-path');
    const { path } = planner.growUntilSolved(start, goal, { timeLimit: 100, mode });
    expect(findFirstCollision(passageWorld, ROBOTS[0], path)).toBeUndefined();
    expect(planner.plan(start, goal).status).toBe('solved');
  });

  it('returns at the time limit, and immediately for a blocked start', () => {
    const planner = createPrm(split, { samples: 10 });
    expect(planner.growUntilSolved({ x: 8, y: 1 }, goal, { timeLimit: 1e6 }).status).toBe('start-blocked');
    expect(planner.growUntilSolved(start, goal, { timeLimit: 0.05 }).status).toBe('timeout');
  });

  it('rebuilds for the larger size in iterative mode', () => {
    const grown = createPrm(randomWorld, { samples: 200, spanner: 'wss-paper' });
    grown.grow(200, { mode: 'iterative' });
    expect(getGraphData(grown)).toEqual(getGraphData(createPrm(randomWorld, { samples: 400, spanner: 'wss-paper' })));
  });

  it('leaves a consistent roadmap when aborted', () => {
    const planner = createPrm(randomWorld, { samples: 100 });
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 200 && controller.abort();
    expectRoadspanError(
      () => planner.grow(5000, { onProgress, signal: controller.signal }),
      'aborted',
      /connecting samples/,
    );
    expect(planner.stats.vertices).toBeLessThan(1000);
    expect(getGraphData(planner)).toEqual(getGraphData(createPrm(randomWorld, { samples: planner.stats.vertices })));
  });
});

it('terminates in a world with no free state', () => {
  const planner = createPrm(empty, { robot: { radius: 9 } });
  expect(planner.stats.vertices).toBe(0);
  expect(planner.plan({ x: 8, y: 8 }, { x: 9, y: 9 }).status).toBe('start-blocked');
});

it('defaults to the greedy spanner at 1.5, and to directed at 5.5 for Dubins', () => {
  expect(createPrm(empty, { samples: 5 }).options).toMatchObject({ space: 'r2', spanner: 'greedy', stretch: 1.5 });
  expect(createPrm(empty, { samples: 5, space: 'dubins' }).options).toMatchObject({
    spanner: 'directed',
    stretch: 5.5,
  });
});

it.each([
  [{ samples: 0 }, 'invalid-argument', /`samples`/],
  [{ samples: 1e12 }, 'invalid-argument', /`samples`.*10000000/],
  [{ stretch: 0.9 }, 'invalid-argument', /`stretch`/],
  [{ space: 'dubins', turningRadius: NaN }, 'invalid-argument', /`turningRadius`.*NaN/],
  [{ turningRadius: 1 }, 'invalid-argument', /`turningRadius`.*`space`/],
  [{ space: 'dubins', spanner: 'wss' }, 'invalid-argument', /wss.*directed/],
  [{ robot: { radius: -1 } }, 'invalid-argument', /`robot.radius`/],
  [
    {
      robot: {
        footprint: [
          [0, 0],
          [1, 1],
        ],
      },
    },
    'invalid-argument',
    /`robot.footprint`/,
  ],
  [{ sample: 5 }, 'unknown-option', /`sample`.*`samples`/],
])('rejects %j', (options, code, message) => expectRoadspanError(() => createPrm(empty, options), code, message));

it('rejects an invalid world or planner name', () => {
  expectRoadspanError(() => createPrm(Promise.resolve(empty)), 'invalid-argument', /await/);
  expectRoadspanError(() => createPlanner('pmr', empty), 'invalid-argument', /"pmr".*prm/);
});
