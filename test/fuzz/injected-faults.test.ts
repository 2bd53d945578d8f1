// Injected faults that the fuzzer's oracle must detect.
import { expect, test } from 'vitest';
import { findResultFaults } from '../../scripts/fuzz/oracle/result.js';
import { Clearance } from '../../scripts/fuzz/oracle/clearance.js';
import { createSlideMotion } from '../../scripts/fuzz/oracle/kinematics.js';
import { findCollisions, findDrivingFaults } from '../../scripts/fuzz/oracle/path.js';
import { createAllowedRegion } from '../../scripts/fuzz/oracle/obstacle-set.js';
import { findStateFaults } from '../../scripts/fuzz/oracle/states.js';
import { findBackwardSlides, findPostProcessingFaults, findMarginFaults } from '../../scripts/fuzz/oracle/vehicle.js';
import { findSpeedZoneFaults } from '../../scripts/fuzz/oracle/zones.js';
import { SPACES } from '../../scripts/fuzz/rounds/families.js';
import { checkFaults } from '../../scripts/fuzz/rounds/round.js';
import { dubinsPath, polygonWorld, reedsSheppPath, timePath, updateWorld } from '../../src/index.js';

const getKinds = (faults) => [...new Set([...faults].map(({ kind }) => kind))];
const bounds = { minX: -10, minY: -10, maxX: 10, maxY: 10 };
const createOracle = (obstacles, robot = { radius: 0 }) =>
  new Clearance(createAllowedRegion(polygonWorld({ bounds, obstacles })), robot);
const car = { ...SPACES.dubins, turningRadius: 1 };
const start = { x: 0, y: 0, theta: 0 };
const goal = { x: 5, y: 3, theta: 1 };
const path = dubinsPath(start, goal, 1);
const stated = { start, end: goal, length: path.length, segments: path.segments };
const alterSegment = (index, change) => ({
  ...stated,
  segments: path.segments.with(index, { ...path.segments[index], ...change }),
});

test.each([
  ['a jump between segments', { ...stated, segments: path.segments.toSpliced(1, 1) }, 'discontinuity'],
  [
    'a segment that falls short of its stated end',
    alterSegment(1, { length: path.segments[1].length - 1e-6 }),
    'discontinuity',
  ],
  ['a wrong last heading', { ...stated, end: { ...goal, theta: 1 + 1e-6 } }, 'discontinuity'],
  ['a NaN rotation', alterSegment(0, { rotation: NaN }), 'discontinuity'],
  ['a wrong length', { ...stated, length: path.length + 1e-6 }, 'length'],
  ['a tight arc', dubinsPath(start, goal, 0.999999), 'curvature'],
  ['a reversal', reedsSheppPath(start, { ...start, x: -1 }, 1), 'gear'],
  ['a slide', alterSegment(1, { kind: 'slide' }), 'kind'],
])('%s', (_, planted, kind) => {
  expect(getKinds(findDrivingFaults(planted, car))).toContain(kind);
});

test('detects a heading discontinuity only when headings are planned', () => {
  const first = dubinsPath(start, { ...start, x: 1 }, 1);
  const second = dubinsPath({ x: 1, y: 0, theta: Math.PI / 2 }, { x: 1, y: 1, theta: Math.PI / 2 }, 1);
  const bent = { start, end: second.end, length: 2, segments: [...first.segments, ...second.segments] };
  expect(getKinds(findDrivingFaults(bent, car))).toEqual(['discontinuity']);
  expect(getKinds(findDrivingFaults(bent, SPACES.r2))).toEqual([]);
});

test.each([
  [-1e-9, ['collision']],
  [1e-9, []],
])('a clipped corner, and not a missed one: %s', (distance, expected) => {
  const footprint = [
    [-0.2, -0.5],
    [2, -0.5],
    [2, 0.5],
    [-0.2, 0.5],
  ];
  // In a left turn about (0, 1), the front right corner is 2.5 from the centre, and the left side 0.5.
  const turn = dubinsPath(start, { x: 1, y: 1, theta: Math.PI / 2 }, 1);
  const outside = { polygon: [2.5 + distance, 4, 4].map((x, i) => [x, i === 2 ? 2 : 1]) };
  const inside = {
    polygon: [0.5 - distance, 0.1, 0.2].map((r, i) => [r * Math.sin(0.7 + i), 1 - r * Math.cos(0.7 + i)]),
  };
  for (const obstacle of [outside, inside])
    expect(getKinds(findCollisions(turn, [createOracle([obstacle], { footprint })]))).toEqual(expected);
});

test('detects a tiny obstacle on a long segment and a bounds violation, but allows touching the bounds', () => {
  expect(
    createOracle([{ circle: [3.21, 0], radius: 1e-9 }]).findContact(start, createSlideMotion(9, 0, 0)),
  ).toBeDefined();
  expect(createOracle([], { radius: 1 }).findContact(start, createSlideMotion(9, 0, 0))).toBeUndefined();
  expect(createOracle([], { radius: 1 }).findContact(start, createSlideMotion(9 + 1e-6, 0, 0))).toBeDefined();
});

const none = { distance: 0, heading: 0 };
const guarantees = { ...car, snap: none, requiredClearance: 1e-7, provesNoPath: false, alwaysConnects: true };
const oracleContext = { clearances: [createOracle([])], bounds: createOracle([]) };
const solved = { status: 'solved', path, goalIndex: 0, startOffset: none, goalOffset: none };
const beside = { ...goal, x: 5.5 };

test.each([
  ['accepts a correct result', {}, solved, []],
  ['a missed goal', { goal: beside }, solved, ['end', 'offset']],
  ['a missed heading', { goal: { ...goal, theta: 1 - Math.PI } }, solved, ['end', 'offset']],
  ['a wrong offset', { goal: beside, options: { goalTolerance: 1 } }, solved, ['offset']],
  ['a wrong goal index', { goal: [beside, goal] }, solved, ['end', 'offset']],
  [
    'a free start that is moved',
    { start: { x: 0.1, y: 0 }, options: { startTolerance: 1 } },
    solved,
    ['end', 'offset'],
  ],
  ['a needless move', { goal: [goal, start] }, solved, ['end']],
  ['a free start called blocked', {}, { status: 'start-blocked' }, ['false-failure']],
  ['accepts a correct failure', { start: { x: 11, y: 0 } }, { status: 'out-of-bounds' }, []],
  ['a free goal called blocked', {}, { status: 'goal-blocked' }, ['false-failure']],
  ['in-bounds endpoints reported as out of bounds', {}, { status: 'out-of-bounds' }, ['false-failure']],
  ['a timeout without a limit', {}, { status: 'timeout' }, ['false-failure']],
  ['a false proof', {}, { status: 'no-path', proven: true }, ['false-failure']],
])('%s', (_, change, result, expected) => {
  expect(
    getKinds(findResultFaults({ start, goal, options: {}, ...change }, result, guarantees, oracleContext)),
  ).toEqual(expected);
});

test('detects no-path for a goal in line of sight', () => {
  const failure = { status: 'no-path', proven: false };
  const faults = findResultFaults(
    { start, goal, options: {} },
    failure,
    { ...guarantees, ...SPACES.r2 },
    oracleContext,
  );
  expect(getKinds(faults)).toEqual(['false-failure']);
});

// The path runs along the x axis from 0 to 8. The margin is 0.5, and is relaxed within 2 of an endpoint.
const createTinyObstacle = (x, y) => ({ circle: [x, y + 0.01], radius: 0.01 });
test.each([
  ['accepts a path just outside the margin', [createTinyObstacle(4, 0.501)], []],
  ['a pass just within it', [createTinyObstacle(4, 0.499)], ['margin']],
  [
    'accepts endpoints within the margin',
    [createTinyObstacle(0, 0.2), createTinyObstacle(8, 0.1), createTinyObstacle(1, 0.21)],
    [],
  ],
  ['coming nearer than the start is', [createTinyObstacle(0, 0.2), createTinyObstacle(1, 0.19)], ['margin']],
  ["the start's clearance far from the start", [createTinyObstacle(0, 0.2), createTinyObstacle(3, 0.4)], ['margin']],
  ["the goal's clearance near the start", [createTinyObstacle(8, 0.1), createTinyObstacle(1, 0.4)], ['margin']],
])('%s', (_, obstacles, expected) => {
  const requested = { start, goal: { ...start, x: 8 }, options: {} };
  const line = dubinsPath(requested.start, requested.goal, 1);
  expect(
    getKinds(findMarginFaults(requested, { path: line }, { distance: 0.5, range: 2 }, [createOracle(obstacles)])),
  ).toEqual(expected);
});

test.each([
  ['accepts a reduced margin that the path keeps', 0.3, 0.2, []],
  ['detects a reduced margin that the path violates', 0.31, 0.2, ['margin']],
  ['detects a reduction that is not reported', undefined, 0.2, ['margin']],
  ['detects a reduction below minMargin', 0.1, 0.2, ['margin']],
  ['detects a reduction of a hard margin', 0.3, undefined, ['margin']],
])('%s', (_, margin, minMargin, expected) => {
  const requested = { start, goal: { ...start, x: 8 }, options: {} };
  const result = { path: dubinsPath(requested.start, requested.goal, 1), margin };
  const clearances = [createOracle([createTinyObstacle(4, 0.301)])];
  expect(getKinds(findMarginFaults(requested, result, { distance: 0.5, minMargin, range: 2 }, clearances))).toEqual(
    expected,
  );
});

test('detects a path through a keepout, and a trajectory that ignores a speed zone', () => {
  const line = dubinsPath(start, { ...start, x: 8 }, 1);
  const shape = { circle: [4, 0], radius: 1 };
  const zones = { keepouts: [shape], speedZones: [{ ...shape, share: 0.5 }] };
  const world = updateWorld(polygonWorld({ bounds, obstacles: [] }), zones);
  expect(getKinds(findCollisions(line, [new Clearance(createAllowedRegion(world), { radius: 0 })]))).toEqual([
    'collision',
  ]);
  const findFaults = (options) => {
    const points = timePath(line, { maxSpeed: 2, maxAcceleration: 1, ...options }).sample(0.1);
    return getKinds(findSpeedZoneFaults(points, zones.speedZones, 2));
  };
  expect([findFaults({}), findFaults({ world })]).toEqual([['speed'], []]);
});

test('detects a slide that rotates into backward motion, regardless of its gear', () => {
  const createSlidePath = (rotation) => ({
    segments: [{ kind: 'slide', from: start, to: { x: 1, y: 0 }, length: 1, rotation, direction: 1 }],
  });
  expect([Math.PI / 2, 1.6].map((rotation) => getKinds(findBackwardSlides(createSlidePath(rotation))))).toEqual([
    [],
    ['gear'],
  ]);
});

test('detects post-processing that raises the cost, reports a cost below the length, or changes the status', () => {
  const createResultWithCost = (cost) => ({ ...solved, path: { length: 4, cost } });
  const findFaults = (postProcessed, unprocessed) => getKinds(findPostProcessingFaults(postProcessed, unprocessed));
  expect(findFaults(createResultWithCost(5), createResultWithCost(5))).toEqual([]);
  expect(findFaults(createResultWithCost(5.001), createResultWithCost(5))).toEqual(['post-processing']);
  expect(findFaults(createResultWithCost(3), createResultWithCost(5))).toEqual(['post-processing']);
  expect(findFaults(createResultWithCost(5), { status: 'no-path' })).toEqual(['post-processing']);
});

test('detects faults in a custom space', () => {
  const rules = {
    distance: (a, b) => Math.abs(a - b),
    motionFree: (a, b) => a * b > 0,
    hasRequiredClearance: (a) => a !== 0,
  };
  const findFaults = (waypoints, length) =>
    getKinds(findStateFaults({ start: 1, goal: [3], options: {} }, { ...solved, path: { waypoints, length } }, rules));
  expect(findFaults([1, 2, 3], 2)).toEqual([]);
  expect(findFaults([1, -1, 3], 6)).toEqual(['collision']);
  expect(findFaults([1, 3], 1)).toEqual(['length']);
  expect(findFaults([1, 2], 1)).toEqual(['end', 'offset']);
});

test("a disagreement with the library's check, either way", () => {
  expect(getKinds(checkFaults({ ok: true }, [{ kind: 'discontinuity' }]))).toEqual(['check']);
  expect(getKinds(checkFaults({ ok: false }, []))).toEqual(['check']);
});
