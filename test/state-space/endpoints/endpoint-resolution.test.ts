import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createPlanner, occupancyWorld } from '../../../src/index.js';
import { iterateCellsInDisc } from '../../../src/state-space/endpoints/cell-endpoints.js';

describe('endpoint resolution', () => {
  const blocked = new Uint8Array(20 * 20);
  for (let row = 8; row < 13; row++) blocked.fill(1, row * 20 + 8, row * 20 + 13);
  const world = occupancyWorld({ width: 20, height: 20, blocked });
  const planners = [
    createPlanner('prm', world, { samples: 100 }),
    createPlanner('lattice', world),
    createPlanner('astar', world),
  ];
  const [free, wall, outside] = [3, 10, 30].map((x) => ({ x, y: 10, theta: 0 }));
  const getStatuses = (start, goal, options = {}) =>
    planners.map((planner) => planner.plan(start, goal, options).status);

  it('reports an invalid start before an invalid goal', () => {
    expect(getStatuses(wall, wall)).toEqual(['start-blocked', 'start-blocked', 'start-blocked']);
    expect(getStatuses(outside, wall)).toEqual(['out-of-bounds', 'out-of-bounds', 'out-of-bounds']);
    expect(getStatuses(free, wall)).toEqual(['goal-blocked', 'goal-blocked', 'goal-blocked']);
  });

  it('returns a zero-length path if the start satisfies a goal', () => {
    for (const planner of planners) {
      const result = planner.plan(free, [wall, { ...free, x: 3.4 }], { goalTolerance: 0.5 });
      expect(result).toMatchObject({ status: 'solved', goalIndex: 1, path: { length: 0 } });
      expect(result.goalOffset.distance).toBeCloseTo(0.4);
    }
  });

  it('follows the endpoint policy of each planner family', () => {
    expect(getStatuses(wall, outside)).toEqual(['start-blocked', 'out-of-bounds', 'start-blocked']);
    expect(getStatuses(free, outside, { goalTolerance: 15 })).toEqual(['solved', 'out-of-bounds', 'solved']);
    expect(getStatuses(free, [outside, wall])).toEqual(['out-of-bounds', 'goal-blocked', 'goal-blocked']);
  });
});

it('finds the cells in a disc as a scan of all cells does', () => {
  const random = new Random(1);
  const area = { width: 13, height: 9 };
  const all = Array.from({ length: 13 * 9 }, (_, cell) => cell);
  for (let round = 0; round < 300; round++) {
    const disc = { x: random.nextInt(40) / 2 - 4, y: random.nextInt(30) / 2 - 3, radius: random.nextInt(30) / 2 };
    const getDistance = (cell) => Math.sqrt(((cell % 13) - disc.x) ** 2 + (Math.floor(cell / 13) - disc.y) ** 2);
    const inside = all.filter((cell) => getDistance(cell) <= disc.radius);
    expect([...iterateCellsInDisc(area, disc)]).toEqual(inside);
  }
});
