// Keepout mask values from 1 to 99 affect every planner, with or without a vehicle.
import { describe, expect, it } from 'vitest';
import {
  createPlanner,
  deserializePlanner,
  occupancyWorld,
  planPath,
  serializePlanner,
  updateWorld,
  withMasks,
} from '../../src/index.js';
import { PLANNER_NAMES } from '../../src/planners/table.js';

const room = occupancyWorld({ width: 40, height: 24, resolution: 0.25, origin: [0, 0], blocked: new Uint8Array(960) });
/** The value 97 in x from 3 to 7, and y from `minY` to 6 − `minY`. */
const createMaskedWorld = (minY: number) =>
  withMasks(room, {
    keepout: {
      width: 4,
      height: 6 - 2 * minY,
      resolution: 1,
      origin: { x: 3, y: minY, theta: 0 },
      values: Array(24 - 8 * minY).fill(97),
    },
  });
const masked = createMaskedWorld(2);
const [start, goal] = [1.125, 8.875].map((x) => ({ x, y: 3.125, theta: 0 }));
const vehicle = { drive: 'differential', radius: 0.2 };
const BUILD_OPTIONS = { prm: { samples: 400 }, 'lattice-sg': { bound: 2 }, 'lattice-scsg': { bound: 8 } };

function expectDetour(result) {
  expect(result.status).toBe('solved');
  // A cost is interpolated between cell centres, so a path may touch the outer half cell.
  const inside = result.path.sample(0.05).filter(({ x, y }) => Math.abs(x - 5) < 1.85 && Math.abs(y - 3) < 0.85);
  expect(inside).toEqual([]);
}

describe.each([
  ['without a vehicle', {}],
  ['with a vehicle', { vehicle }],
])('%s', (_, options) => {
  it.each(PLANNER_NAMES)('%s avoids the zone when built, reloaded and updated', (name) => {
    const createTestPlanner = (world) => createPlanner(name, world, { ...options, ...BUILD_OPTIONS[name] });
    const planner = createTestPlanner(masked);
    expectDetour(planner.plan(start, goal));
    const edited = updateWorld(masked, { add: [{ circle: [0.3, 0.3], radius: 0.1 }] });
    expectDetour(deserializePlanner(serializePlanner(planner)).updated(edited).plan(start, goal));
    expectDetour(createTestPlanner(room).updated(masked).plan(start, goal));
  });

  it('planPath avoids the zone', () => expectDetour(planPath(masked, start, goal, options)));
});

it.each(['prm', 'hybrid-astar', 'lattice', 'astar'])('%s crosses a zone that has no detour, at its cost', (name) => {
  const { path } = createPlanner(name, createMaskedWorld(0), { ...BUILD_OPTIONS[name] }).plan(start, goal);
  expect(path.cost - path.length).toBeGreaterThan(6);
});
