import { describe, expect, it } from 'vitest';
import {
  createCustomPrm,
  createPlanner,
  deserializePlanner,
  serializePlanner,
  updateWorld,
} from '../../../../src/index.js';
import { fuzzParser, mutateStored } from '../../../support/mutate.js';
import { findFirstCollision } from '../../../support/oracle.js';
import { createBoxObstacle, CLUTTERED_WORLD, createPose, VEHICLES, createBoxWorld } from '../../../support/vehicles.js';
import { expectGuarantee } from './checks.js';

const [START, GOAL] = [createPose(1.2, 1, 1.5), createPose(8.5, 1.5, 3)];
const CRATE = createBoxObstacle(7, 5.5, 8, 6.5);
const WITH_CRATE = updateWorld(CLUTTERED_WORLD, { add: [CRATE] });
const robot = { radius: 0.2 };
const getEdges = (planner) =>
  [...planner.graph().edges()].map(([from, to, cost]) => `${from} ${to} ${cost.toFixed(6)}`).sort();

describe.each([
  ['r2', { robot }],
  ['a car', { vehicle: VEHICLES['a car'] }],
])('updating a roadmap for %s', (_, options) => {
  const first = createPlanner('prm', CLUTTERED_WORLD, { ...options, samples: 400 });

  it('is deterministic, checks few motions, and does not modify the old planner', () => {
    const bytes = serializePlanner(first);
    const next = first.updated(WITH_CRATE);
    const saved = serializePlanner(next);
    expect([next.options, next.guarantee, next.world]).toEqual([first.options, first.guarantee, WITH_CRATE]);
    expect(next.stats.collisionChecks).toBeLessThan(first.stats.collisionChecks / 3);
    next.grow(30);
    expect(serializePlanner(first)).toEqual(bytes);
    expect(serializePlanner(first.updated(WITH_CRATE))).toEqual(saved);
    expect(first.stats.update).toBeUndefined();
  });

  it('restores the original edges after a crate is removed', () => {
    expect(getEdges(first.updated(WITH_CRATE))).not.toEqual(getEdges(first));
    expect(getEdges(first.updated(WITH_CRATE).updated(CLUTTERED_WORLD))).toEqual(getEdges(first));
  });

  it.each(['simplified', 'iterative'])('allows growth in %s mode', (mode) => {
    const next = first.updated(WITH_CRATE);
    const { vertices } = next.stats;
    next.grow(50, { mode });
    expect(next.stats.vertices).toBe(vertices + 50);
    expectGuarantee(next);
    expectGuarantee(next.updated(CLUTTERED_WORLD));
  });

  it('allows `growUntilSolved`, and keeps the added samples', () => {
    const sparse = createPlanner('prm', CLUTTERED_WORLD, { ...options, samples: 12 }).updated(WITH_CRATE);
    const { path } = sparse.growUntilSolved(START, GOAL, { timeLimit: 60 });
    expect(findFirstCollision(WITH_CRATE, sparse.robot, path)).toBeUndefined();
    expect(sparse.updated(CLUTTERED_WORLD).plan(START, GOAL).status).toBe('solved');
  });
});

describe('a roadmap is rebuilt', () => {
  it('for a world of another size, with as many samples as it has grown to', () => {
    const planner = createPlanner('prm', CLUTTERED_WORLD, { samples: 100 });
    planner.grow(20);
    const next = planner.updated(createBoxWorld(5, 5));
    expect([next.stats.update, next.stats.vertices, next.options]).toEqual(['rebuilt', 120, planner.options]);
  });

  it('after a change that covers everything, and then samples adaptively as before', () => {
    const first = createPlanner('prm', CLUTTERED_WORLD, { robot });
    const full = first.updated(updateWorld(CLUTTERED_WORLD, { add: [createBoxObstacle(-1, -1, 11, 9)] }));
    expect([full.stats.update, full.stats.vertices]).toEqual(['rebuilt', 0]);
    const again = deserializePlanner(serializePlanner(full)).updated(CLUTTERED_WORLD);
    expect(Buffer.compare(serializePlanner(again), serializePlanner(first))).toBe(0);
  });

  it('once small changes have covered much of it', () => {
    let planner = createPlanner('prm', createBoxWorld(10, 8), { samples: 300 });
    const updates = [0, 1, 2, 3].map((strip) => {
      planner = planner.updated(updateWorld(planner.world, { add: [createBoxObstacle(strip, 0, strip + 1, 8)] }));
      expect(planner.createSnapshot().sections.states.length / 2).toBeLessThan(planner.stats.vertices / 0.75);
      return planner.stats.update;
    });
    expect(updates).toContain('rebuilt');
    expect(updates[0]).toBe('repaired');
  });
});

it('throws when updating a roadmap that has no planar world', () => {
  const space = {
    dimension: 1,
    sample: (random) => [random()],
    distance: ([a], [b]) => Math.abs(a - b),
    motionFree: () => true,
  };
  expect(() => createCustomPrm(space, { samples: 5 }).updated(CLUTTERED_WORLD)).toThrow(/`updated`.*planar world/);
});

it('either rejects a corrupt file of a repaired roadmap, or loads and updates it', () => {
  const bytes = serializePlanner(createPlanner('prm', CLUTTERED_WORLD, { robot, samples: 40 }).updated(WITH_CRATE));
  const loadAndPlan = (damaged) => deserializePlanner(damaged).updated(CLUTTERED_WORLD).plan(START, GOAL);
  fuzzParser([bytes], mutateStored, loadAndPlan, { runs: 80 });
});
