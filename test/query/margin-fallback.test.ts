import { describe, expect, it } from 'vitest';
import {
  checkPath,
  createPlanner,
  deserializePlanner,
  occupancyWorld,
  planPath,
  serializePlanner,
} from '../../src/index.js';
import { expectRoadspanError } from '../support/expect.js';
import { createBoxObstacle, computeMinClearance, createPose, createBoxWorld } from '../support/vehicles.js';

const vehicle = { drive: 'differential', radius: 0.4 } as const;
const DEFAULT_MARGIN = 0.1;
const [start, goal] = [createPose(1, 2), createPose(7, 2)];

/** A wall with a door on the straight line that leaves `clearance` on each side, and optionally a wide door. */
function createDoorWorld(clearance, hasWideDoor = false) {
  const halfWidth = vehicle.radius + clearance;
  return createBoxWorld(8, 8, [
    createBoxObstacle(3.9, 0, 4.1, 2 - halfWidth),
    createBoxObstacle(3.9, 2 + halfWidth, 4.1, hasWideDoor ? 6 : 8),
  ]);
}

describe.each([
  ['hybrid-astar', {}],
  ['rrt-connect', { samples: 2000 }],
  ['prm', {}],
  ['lattice', { resolution: 0.16 }],
  ['lattice-scsg', { resolution: 0.16 }],
  ['astar', { resolution: 0.032 }],
  ['hub-labels', { resolution: 0.032 }],
])('the default margin in %s', (name, options) => {
  it('takes a longer route that keeps the margin', () => {
    const world = createDoorWorld(0.08, true);
    const result = createPlanner(name, world, { vehicle, ...options }).plan(start, goal);
    expect(result.margin).toBeUndefined();
    expect(computeMinClearance(world, vehicle, result.path)).toBeGreaterThan(0.999 * DEFAULT_MARGIN);
  });

  it('is reduced where no route keeps it, also after loading', () => {
    const world = createDoorWorld(0.08);
    const planner = createPlanner(name, world, { vehicle, ...options });
    const result = planner.plan(start, createPose(7, 3));
    expect(result.status).toBe('solved');
    expect(result.margin).toBeLessThan(0.08);
    expect(computeMinClearance(world, vehicle, result.path)).toBeGreaterThan(Math.max(0.02, result.margin));
    expect(checkPath(world, result.path, { vehicle }).ok).toBe(true);
    expect(deserializePlanner(serializePlanner(planner)).plan(start, createPose(7, 3)).path.cost).toBe(
      result.path.cost,
    );
  });

  it('is a hard limit when it is explicit', () => {
    const planner = createPlanner(name, createDoorWorld(0.08), { vehicle, margin: DEFAULT_MARGIN, ...options });
    expect(planner.plan(start, goal).status).toBe('no-path');
  });
});

describe('a reduced margin', () => {
  it.each([0.09, 0.04, 0.005])('is at least half of a clearance of %d', (clearance) => {
    const { margin } = planPath(createDoorWorld(clearance), start, goal, { vehicle });
    expect(margin).toBeGreaterThan(clearance / 2);
    expect(margin).toBeLessThan(clearance);
  });

  it('applies to waypoints and to the closest goal', () => {
    const world = createDoorWorld(0.05);
    expect(planPath(world, start, start, { vehicle, via: [goal] }).viaDistances).toHaveLength(1);
    expect(planPath(world, start, goal, { vehicle, closest: true }).reached).toBe('goal');
  });

  it('applies to a roadmap that grows', () => {
    const planner = createPlanner('prm', createDoorWorld(0.05), { vehicle, samples: 20 });
    expect(planner.growUntilSolved(start, createPose(7, 5), { timeLimit: 60 })).toMatchObject({ margin: 0 });
  });

  it('stops at minMargin', () => {
    const options = { vehicle, margin: 0.2, minMargin: 0.06 };
    expect(planPath(createDoorWorld(0.08), start, goal, options).margin).toBeGreaterThanOrEqual(0.06);
    expect(planPath(createDoorWorld(0.05), start, goal, options).status).toBe('no-path');
  });

  it.each(['hybrid-astar', 'prm', 'lattice', 'astar'])('needs a vehicle in %s', (name) => {
    expect(() => createPlanner(name, createBoxWorld(4, 4), { margin: 0.1, minMargin: 0 })).toThrow(
      /`minMargin`.*`vehicle`/,
    );
  });
});

describe('the defaults of a vehicle', () => {
  it('keeps no clearance with a margin of 0', () => {
    const world = createDoorWorld(0.08, true);
    const { path } = planPath(world, start, goal, { vehicle: { ...vehicle, margin: 0 }, inflation: 0 });
    expect(path.length).toBeCloseTo(6, 6);
  });

  it.each(['prm', 'lattice', 'astar'])("avoids the map's costly cells in %s", (name) => {
    const [width, height] = [80, 60];
    const isCostly = (x, y) => x > 2 && x < 6 && y < 2.5;
    const costs = Uint8Array.from({ length: width * height }, (_, cell) =>
      isCostly((cell % width) / 10, cell / width / 10) ? 250 : 0,
    );
    const world = occupancyWorld({ width, height, resolution: 0.1, blocked: new Uint8Array(costs.length), costs });
    const countCostlySamples = (options) =>
      createPlanner(name, world, { vehicle, ...options })
        .plan(start, goal)
        .path.sample(0.05)
        .filter(({ x, y }) => isCostly(x, y + 0.1)).length;
    expect(countCostlySamples({})).toBeLessThan(10);
    expect(countCostlySamples({ cellCosts: false })).toBeGreaterThan(70);
  });

  it("keeps planPath's method whatever the seed, and rejects another method's options", () => {
    const world = createDoorWorld(0.08, true);
    for (const robot of [{ vehicle }, { turningRadius: 0.5, reverse: true }]) {
      const expected = createPlanner('hybrid-astar', world, robot).plan(start, goal).path.segments;
      expect(planPath(world, start, goal, { ...robot, seed: 7 }).path.segments).toEqual(expected);
      expectRoadspanError(
        () => planPath(world, start, goal, { ...robot, samples: 9 }),
        'unknown-option',
        /`samples`.*rrt/,
      );
    }
  });
});
