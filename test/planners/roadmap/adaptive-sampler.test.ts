import { describe, expect, it, vi } from 'vitest';
import { createPlanner, deserializePlanner, polygonWorld, serializePlanner } from '../../../src/index.js';
import { AdaptiveSampler } from '../../../src/planners/roadmap/fit/adaptive-sampler.js';
import { createFloorPlan, toOccupancyWorld, toPolygonWorld, sampleRoomQueries } from '../../support/buildings.js';
import { expectRoadspanError } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';
import { createBoxObstacle, createPose, createRectangle, createBoxWorld } from '../../support/vehicles.js';

const floor = createFloorPlan(1, 1, 2, 1);
/** Has 2 cm of total clearance in a door. */
const robot = { radius: 0.44 };

function getStates(planner) {
  const graph = planner.graph();
  return Array.from({ length: graph.vertexCount }, (_, vertex) => graph.vertex(vertex).join());
}

describe('a roadmap without `samples`', () => {
  const footprint = createRectangle(1, 0.86, 0.2);
  it.each([
    ['r2', toOccupancyWorld, { robot }],
    ['se2', toPolygonWorld, { space: 'se2', robot: { footprint } }],
    ['se2, sideways', toOccupancyWorld, { space: 'se2', robot: { footprint: createRectangle(0.86, 1.3) } }],
    ['dubins', toPolygonWorld, { space: 'dubins', turningRadius: 0.5, robot }],
    ['reeds-shepp', toOccupancyWorld, { space: 'reeds-shepp', turningRadius: 0.5, robot }],
    [
      'a car with a margin',
      toOccupancyWorld,
      { vehicle: { drive: 'car', turningRadius: 0.5, radius: 0.34, margin: 0.1 } },
    ],
    ['a differential drive', toPolygonWorld, { vehicle: { drive: 'differential', footprint } }],
  ])('passes every door that barely fits: %s', (_, createWorld, options) => {
    const world = createWorld(floor);
    const planner = createPlanner('prm', world, options);
    expect(planner.options.samples).toBe(planner.stats.vertices);
    expect(planner.options.samples).toBeLessThan(10_000);
    for (const [index, room] of floor.rooms.entries()) {
      const { path } = planner.plan(room, floor.rooms[(index + 1) % floor.rooms.length]);
      expect(findFirstCollision(world, planner.robot, path, 0.1)).toBeUndefined();
    }
  });

  it('finds paths as short as a fine grid, where as many uniform samples give detours', () => {
    const office = createFloorPlan(2, 1, 3, 0.6);
    const map = toOccupancyWorld(office);
    const tightFitOptions = { robot: { radius: 0.42 } };
    const grid = createPlanner('astar', map, { robot: { radius: 0.38 }, smooth: true });
    const getMaxLengthRatio = (planner) =>
      Math.max(
        ...sampleRoomQueries(office, 12).map(
          (query) => (planner.plan(...query).path?.length ?? Infinity) / grid.plan(...query).path.length,
        ),
      );
    const adaptive = createPlanner('prm', map, tightFitOptions);
    expect(getMaxLengthRatio(adaptive)).toBeLessThan(1.15);
    expect(
      getMaxLengthRatio(createPlanner('prm', map, { ...tightFitOptions, samples: adaptive.options.samples })),
    ).toBeGreaterThan(1.3);
  });

  it('finds a diagonal passage between two circles in a large world', () => {
    const obstacles = [
      createBoxObstacle(0, 0, 45, 48),
      createBoxObstacle(55, 52, 100, 100),
      { circle: [46, 47], radius: 4.7 },
      { circle: [54, 53], radius: 4.7 },
    ];
    const planner = createPlanner('prm', createBoxWorld(100, 100, obstacles), { robot: { radius: 0.29 } });
    expect(planner.plan(createPose(10, 90), createPose(90, 10)).status).toBe('solved');
  });

  it('adds samples where free space is connected but the initial roadmap is not', () => {
    const world = createBoxWorld(20, 10, [
      createBoxObstacle(9.9, 0, 10.1, 4.55),
      createBoxObstacle(9.9, 5.45, 10.1, 10),
    ]);
    const [start, goal, body] = [createPose(2, 2), createPose(18, 2), { robot: { radius: 0.44 } }];
    const uniform = createPlanner('prm', world, { ...body, samples: 300 });
    expect(uniform.plan(start, goal).status).toBe('no-path');
    vi.spyOn(AdaptiveSampler.prototype, 'sampleInitial').mockReturnValueOnce(uniform.createSnapshot().sections.states);
    const bridged = createPlanner('prm', world, body);
    expect(bridged.plan(start, goal).status).toBe('solved');
    expect(bridged.options.samples).toBeLessThan(450);
  });

  it('has more samples on a larger floor, and for a smaller robot', () => {
    const getSampleCount = (plan, radius) =>
      createPlanner('prm', toOccupancyWorld(plan, 0.1), { robot: { radius } }).options.samples;
    const large = createFloorPlan(2, 4, 5);
    expect(getSampleCount(large, 0.4)).toBeGreaterThan(1.3 * getSampleCount(floor, 0.4));
    expect(getSampleCount(large, 0.2)).toBeGreaterThan(getSampleCount(large, 0.4));
  });

  it('draws the same samples for every spanner, and different ones for another seed', () => {
    const getStatesForOptions = (options) =>
      getStates(createPlanner('prm', toOccupancyWorld(floor), { robot, ...options }));
    const states = getStatesForOptions({});
    expect(getStatesForOptions({ spanner: 'none' })).toEqual(states);
    expect(getStatesForOptions({ spanner: 'wss-paper' })).toEqual(states);
    expect(getStatesForOptions({ seed: 2 })).not.toEqual(states);
  });

  it.each(['simplified', 'iterative'])('keeps its samples when it is saved, loaded and grown (%s)', (mode) => {
    const planner = createPlanner('prm', toOccupancyWorld(floor), { robot });
    const before = getStates(planner);
    const loaded = deserializePlanner(serializePlanner(planner));
    expect(loaded.options).toEqual(planner.options);
    for (const item of [planner, loaded]) item.grow(100, { mode });
    expect(getStates(loaded).slice(0, -100)).toEqual(before);
    expect(loaded.createSnapshot()).toEqual(planner.createSnapshot());
  });

  it('can be aborted during passage detection', () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expectRoadspanError(() => createPlanner('prm', toOccupancyWorld(floor), options), 'aborted', /finding passages/);
  });

  it('handles a long, thin world far from the origin', () => {
    const world = polygonWorld({ bounds: { minX: 1e6, minY: 0, maxX: 1e6 + 5000, maxY: 0.5 }, obstacles: [] });
    const planner = createPlanner('prm', world, { robot: { radius: 0.2 }, smooth: false });
    expect(planner.options.samples).toBeLessThan(20_000);
    expect(planner.plan(createPose(1e6 + 1, 0.25), createPose(1e6 + 4999, 0.25)).status).toBe('solved');
  });
});
