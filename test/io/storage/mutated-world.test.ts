import { expect, it } from 'vitest';
import { createPlanner, deserializePlanner, occupancyWorld, serializePlanner } from '../../../src/index.js';

it.each([
  ['prm', { samples: 50 }],
  ['astar', {}],
  ['lattice', {}],
  ['rrt-connect', {}],
  ['hybrid-astar', { turningRadius: 1 }],
])('serializes %s with its original world after that world is mutated', (name, options) => {
  const world = occupancyWorld({ width: 12, height: 12, blocked: new Uint8Array(144), start: [1, 2, 0] });
  const planner = createPlanner(name, world, options);
  world.blocked.fill(1, 60, 72);
  const restored = deserializePlanner(serializePlanner(planner));
  expect(restored.world).toMatchObject({ blocked: new Uint8Array(144), start: { x: 1, y: 2 } });
});
