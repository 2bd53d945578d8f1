import { expect, test } from 'vitest';
import { createPlanner, updateWorld } from '../../../src/index.js';
import { filterPlannerNames } from '../../../src/planners/table.js';
import { createBox } from './edits.js';
import { runDijkstra, listFreeCells, createMap, createNoiseMap } from './support.js';

const open = createMap(21, 15, () => false);
const createZoneWorld = (limit) => updateWorld(open, { speedZones: [{ ...createBox(5.5, -0.5, 9, 9), ...limit }] });
const [start, goal] = [{ x: 1, y: 3, theta: 0 }, { x: 19, y: 3, theta: 0 }]; // prettier-ignore
const doesEnterZone = (path) => path.sample(0.05).some(({ x, y }) => x > 5.6 && x < 14.4 && y < 8.4);

test.each([0.5, 0.07, 0.01])('astar agrees with Dijkstra on costs and a zone of share %s', (share) => {
  const costs = Array.from({ length: 24 * 20 }, (_, cell) => (cell * 37) % 253);
  const map = updateWorld(createNoiseMap(2, 24, 20, 0.15, { costs }), {
    speedZones: [{ ...createBox(7.5, -1, 8, 30), share }],
  });
  const factors = costs.map((cost, cell) => (1 + (2 * cost) / 252) / (cell % 24 >= 8 && cell % 24 <= 15 ? share : 1));
  const planner = createPlanner('astar', map, { cellCosts: true });
  const cells = listFreeCells(map);
  const best = runDijkstra(map, cells[30], 8, factors);
  for (const to of cells.filter((cell, index) => index % 7 === 0 && best[cell.y * 24 + cell.x] < Infinity)) {
    expect(planner.plan(cells[30], to).path.cost / best[to.y * 24 + to.x]).toBeCloseTo(1, 6);
  }
});

test('astar avoids a slow zone, also when shortening, and crosses a slightly slower one', () => {
  for (const smooth of [false, true]) {
    const planWithZoneRatio = (share) =>
      createPlanner('astar', createZoneWorld({ share })).plan(start, goal, { smooth }).path;
    expect(doesEnterZone(planWithZoneRatio(0.2))).toBe(false);
    expect(planWithZoneRatio(0.9).cost).toBeCloseTo(9 + 9 / 0.9, 5);
  }
});

test("an absolute speed limit is relative to the vehicle's maxSpeed", () => {
  const planWithMaxSpeed = (maxSpeed) => {
    const vehicle = { drive: 'differential', radius: 0.3, maxSpeed, maxAcceleration: 1 };
    return createPlanner('astar', createZoneWorld({ maxSpeed: 0.4 }), { vehicle }).plan(start, goal).path;
  };
  expect([doesEnterZone(planWithMaxSpeed(2)), doesEnterZone(planWithMaxSpeed(0.4))]).toEqual([false, true]);
});

test.each(filterPlannerNames((row) => row.family === 'grid'))(
  '%s states in its guarantee whether it searches zones',
  (name) => {
    for (const options of [{}, { vehicle: { drive: 'differential', radius: 0.3 } }]) {
      const getGuaranteeText = (world) => createPlanner(name, world, options).guarantee.against;
      expect(getGuaranteeText(createZoneWorld({ share: 0.5 }))).toMatch(
        name === 'astar' ? /speed zones count/ : /ignores speed zones/,
      );
      expect(getGuaranteeText(open)).not.toMatch(/zones/);
    }
  },
);
