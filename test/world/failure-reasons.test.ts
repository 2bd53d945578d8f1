import { describe, expect, it } from 'vitest';
import { replaceOptionNames } from '../../src/cli/messages.js';
import { Random } from '../../src/core/random.js';
import { createPlanner, occupancyWorld, polygonWorld } from '../../src/index.js';
import { classifyObstruction } from '../../src/collision/obstruction.js';
import { computeOracleClearance } from '../support/oracle.js';

const createMap = (side, getCellValue, rest = {}) =>
  occupancyWorld({
    width: side,
    height: side,
    blocked: Array.from({ length: side * side }, (_, cell) => getCellValue(cell % side, Math.floor(cell / side))),
    ...rest,
  });
const BOX = {
  footprint: [
    [1.3, 0.6],
    [-0.7, 0.6],
    [-0.7, -0.6],
    [1.3, -0.6],
  ],
};

it('distinguishes unknown space from obstacles as the oracle does', () => {
  const random = new Random(2);
  const rest = { resolution: 0.7, origin: { x: 1, y: -2, theta: 0.4 } };
  const map = createMap(16, () => (random.next() < 0.1 ? 1 + random.nextInt(2) : 0), rest);
  const known = occupancyWorld({ ...map, blocked: map.blocked.map((cell) => cell % 2) });
  const seen = new Set();
  for (let run = 0; run < 1500; run++) {
    const robot = [{ radius: 0.01 }, { radius: 0.8 }, BOX][run % 3];
    const pose = { x: random.nextInRange(-3, 11), y: random.nextInRange(-2, 12), theta: random.nextInRange(-3, 3) };
    const expected =
      computeOracleClearance(map, robot, pose) > 0
        ? 'none'
        : computeOracleClearance(known, robot, pose) > 0
          ? 'unknown'
          : 'obstacle';
    expect(classifyObstruction(map, robot, pose)).toBe(expected);
    seen.add(expected);
  }
  expect(seen.size).toBe(3);
});

describe.each([
  ['prm', { samples: 30 }],
  ['prm', { samples: 30, space: 'se2', robot: BOX }],
  ['lattice', {}],
  ['lattice', { robot: BOX, exactEnds: true }],
  ['astar', {}],
  ['hub-labels', { exactEnds: true }],
])('a blocked endpoint for %s with %j', (name, options) => {
  const map = createMap(24, (x, y) => (x === 5 && y === 18 ? 1 : x < 8 ? 2 : +(x === 18 && y === 18)));
  const planner = createPlanner(name, map, { robot: { radius: 0.9 }, ...options });
  const free = { x: 15, y: 8, theta: 0 };
  const getFailureReasons = (x, y) =>
    [planner.plan({ x, y, theta: 0 }, free), planner.plan(free, { x, y, theta: 0 })].map(
      ({ status, reason }) => `${status}: ${reason}`,
    );

  it('reports unknown space and the flag, inside it and at its boundary', () => {
    for (const [start, goal] of [getFailureReasons(4, 8), getFailureReasons(8, 8)]) {
      expect(replaceOptionNames(start)).toMatch(/^start-blocked: .*unknown space.*--unknown free/);
      expect(replaceOptionNames(goal)).toMatch(/^goal-blocked: .*unknown space.*--unknown free/);
    }
  });

  it('reports only the obstacle where an obstacle or the boundary blocks', () => {
    for (const reason of [...getFailureReasons(18, 18), ...getFailureReasons(4.8, 18), ...getFailureReasons(0, 8)]) {
      expect(reason).toMatch(/touches an obstacle/);
      expect(reason).not.toMatch(/unknown|robot fits/);
    }
  });
});

describe.each(['astar', 'hub-labels', 'lattice'])('failures caused by the discretization of %s', (name) => {
  const robot = { radius: 0.9 };
  const passageMap = createMap(20, (x, y) => +(Math.abs(x - 10) < 3 && y !== 9 && y !== 10));
  const [left, right] = [
    { x: 4, y: 9, theta: 0 },
    { x: 16, y: 9, theta: 0 },
  ];

  it('suggests prm for a passage between cell centers', () => {
    const { status, reason } = createPlanner(name, passageMap, { robot }).plan(left, right);
    expect(status).toBe('no-path');
    expect(replaceOptionNames(reason)).toMatch(/only .*cell centres were tried.* planner prm /);
    expect(
      createPlanner('prm', passageMap, { robot, samples: 300 }).plan({ x: 4, y: 9.5 }, { x: 16, y: 9.5 }).status,
    ).toBe('solved');
  });

  it('reports a free endpoint whose cell is blocked', () => {
    const post = polygonWorld({ bounds: passageMap.bounds, obstacles: [{ circle: [10, 10.51], radius: 0.1 }] });
    for (const world of [passageMap, post]) {
      const planner = createPlanner(name, world, { robot, resolution: 1 });
      const inPassage = { x: 10, y: 9.45, theta: 0 };
      expect(planner.plan(inPassage, right).reason).toMatch(/^the robot fits at the start .*`exactEnds`.* planner prm/);
      expect(planner.plan(left, inPassage).reason).toMatch(/^the robot fits at the goal .*`exactEnds`.* planner prm/);
    }
  });
});

it('does not suggest prm for an enclosed point robot on a map', () => {
  const result = createPlanner(
    'astar',
    createMap(9, (x) => +(x === 4)),
  ).plan({ x: 1, y: 1 }, { x: 7, y: 1 });
  expect(result).toMatchObject({ status: 'no-path', reason: expect.not.stringContaining('prm') });
});
