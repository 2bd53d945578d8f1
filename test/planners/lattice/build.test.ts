import { describe, expect, test } from 'vitest';
// Threads run JavaScript, so this comes from the compiled package.
import { buildOnThreads } from '../../../dist/node/index.js';
import { getStoredPlannerRow } from '../../../src/io/storage/stored-planner.js';
import { generateControlSet } from '../../../src/planners/lattice/control-sets/generate.js';
import { createLatticeScsg, createLatticeSg } from '../../../src/planners/lattice/subgoals/create.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { polygonWorld } from '../../../src/world/polygon-world.js';
import { expectRoadspanError } from '../../support/expect.js';
import { CAR, createEmptyMap, createRandomMap } from './support.js';

const MAP = createRandomMap(1);
const createControlSet = (resolution) => generateControlSet({ resolution, turningRadius: 2 * resolution, headings: 8 });
const createEmptyWorld = (side) =>
  polygonWorld({ bounds: { minX: 0, minY: 0, maxX: side, maxY: side }, obstacles: [] });
const encodeSnapshot = (planner) => {
  const { settings, sections } = planner.createSnapshot();
  const encodeSection = ({ buffer, byteOffset, byteLength }) =>
    Buffer.from(buffer, byteOffset, byteLength).toString('base64');
  return JSON.stringify([settings, Object.entries(sections).map(([name, section]) => [name, encodeSection(section)])]);
};

describe('cell sizes', () => {
  test('that differ are rejected with both values and a remedy', () => {
    const map = createEmptyMap(9, 9, { resolution: 0.05 });
    expectRoadspanError(
      () => createLattice(map, { primitives: createControlSet(0.025) }),
      'invalid-argument',
      /0\.025.*0\.05;.*unicycle/,
    );
    expectRoadspanError(
      () => createLattice(createEmptyWorld(9), { primitives: CAR, resolution: 2 }),
      'invalid-argument',
      /1 wide.*`resolution` is 2/,
    );
    expectRoadspanError(() => createLattice(map, { resolution: 0.1 }), 'invalid-argument', /0\.1.*0\.05/);
  });

  test('that differ by float32 rounding are treated as equal', () => {
    const planner = createLattice(createEmptyMap(9, 9, { resolution: 0.05000000074505806 }), {
      primitives: createControlSet(0.05),
    });
    expect(planner.plan({ x: 0.1, y: 0.1 }, { x: 0.3, y: 0.1 }).path.length).toBeCloseTo(0.2, 6);
  });

  test('are ignored on a unitless map', () => {
    const planner = createLattice({ ...createEmptyMap(9, 9), unitless: true }, { primitives: createControlSet(0.025) });
    expect(planner.plan({ x: 1, y: 1 }, { x: 6, y: 1 }).path.cost).toBeCloseTo(5, 12);
  });

  test('of a polygon world follow the control set', () => {
    expect(createLattice(createEmptyWorld(9), { primitives: createControlSet(0.25) }).options.resolution).toBe(0.25);
    expect(createLattice(createEmptyWorld(9), { resolution: 0.5 }).options).toMatchObject({
      primitives: 'unicycle',
      turnInPlaceCost: 2,
    });
  });
});

test('rejects a size over a limit with the values and a remedy', () => {
  const expectLimitExceeded = (action, message) => expectRoadspanError(action, 'limit-exceeded', message);
  expectLimitExceeded(
    () => createLattice(createEmptyWorld(100), { resolution: 0.01 }),
    /1,600,000,000 states.*GiB.*raise `resolution`/,
  );
  expectLimitExceeded(() => createLatticeScsg(MAP, { primitives: 'urban', bound: 1000 }), /`bound` of 1000.*lower it/);
  expectLimitExceeded(() => createLattice(MAP, { robot: { radius: 1e6 } }), /`robot` is 1000000 cells/);
});

test('rejects unsupported and invalid options', () => {
  expectRoadspanError(
    () => createLatticeSg(MAP, { cellCosts: true }),
    'unknown-option',
    /`cellCosts`.*planner lattice/,
  );
  expectRoadspanError(() => createLatticeScsg(MAP, { inflation: 1 }), 'unknown-option', /`inflation`/);
  expectRoadspanError(() => createLatticeScsg(MAP, { construction: 'grow' }), 'unknown-option', /`construction`/);
  expectRoadspanError(() => createLatticeScsg(MAP, { stretch: 0.9 }), 'invalid-argument', /`stretch`/);
  expectRoadspanError(() => createLattice(MAP, { bound: 20 }), 'unknown-option', /`bound`/);
  expectRoadspanError(() => createLattice(MAP, { weight: 0.5 }), 'invalid-argument', /`weight`/);
  expectRoadspanError(() => createLattice(MAP, { primitives: 'bicycle' }), 'invalid-argument', /unicycle, urban/);
});

test.each([createLattice, createLatticeSg, createLatticeScsg])(
  'returns start-blocked if the robot has no free state',
  (buildPlanner) => {
    const planner = buildPlanner(MAP, { primitives: CAR, robot: { radius: 30 } });
    expect({ ...planner.stats }).toMatchObject({ states: 0, largestComponent: 0, vertices: 0, edges: 0 });
    expect(planner.plan({ x: 5, y: 5 }, { x: 9, y: 9 }).status).toBe('start-blocked');
  },
);

test('a build reports progress, and can be aborted', () => {
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === 'placing subgoals' && controller.abort();
  const options = { primitives: CAR, bound: 6, onProgress, signal: controller.signal };
  expectRoadspanError(() => createLatticeScsg(MAP, options), 'aborted', /placing subgoals/);
});

describe.each([
  ['lattice', createLattice, { inflation: 2, weight: 1.2 }],
  ['lattice-sg', createLatticeSg, { bound: 5, stretch: 1.2 }],
  ['lattice-scsg', createLatticeScsg, { bound: 7, exactEnds: true }],
])('%s', (name, buildPlanner, plannerOptions) => {
  const map = createRandomMap(2, name === 'lattice-scsg' ? { width: 110, height: 100, boxes: 150 } : {});
  const options = { primitives: CAR, ...plannerOptions };
  const planner = buildPlanner(map, options);

  test('is restored from its snapshot without modifying it', () => {
    const { settings, sections } = planner.createSnapshot();
    const restored = getStoredPlannerRow(name).open(map, {
      settings: JSON.parse(JSON.stringify(settings)),
      sections: structuredClone(sections),
    });
    expect(restored.options).toEqual(planner.options);
    expect(Object.isFrozen(restored.options)).toBe(true);
    expect({ ...restored.stats, buildMs: 0 }).toEqual({ ...planner.stats, buildMs: 0 });
    for (const { start, goal } of planner.sampleRandomQueries(10, 1)) {
      expect(JSON.stringify(restored.plan(start, goal))).toBe(JSON.stringify(planner.plan(start, goal)));
    }
    expect(encodeSnapshot(restored) === encodeSnapshot(buildPlanner(map, options))).toBe(true);
  });

  if (name === 'lattice') return;
  test('is identical when built on workers', async () => {
    expect(
      encodeSnapshot(await buildOnThreads(name, map, { ...options, threads: 2 })) === encodeSnapshot(planner),
    ).toBe(true);
  });
});
