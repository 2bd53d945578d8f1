import { describe, expect, it } from 'vitest';
import { Rng } from '../../scripts/fuzz/generate/rng.js';
import { samplePose } from '../../scripts/fuzz/generate/poses.js';
import { sampleRobot, sampleScenario } from '../../scripts/fuzz/generate/worlds.js';
import { Clearance } from '../../scripts/fuzz/oracle/clearance.js';
import { createObstacleSet } from '../../scripts/fuzz/oracle/obstacle-set.js';
import { Path } from '../../src/core/path.js';
import { createDriveSegment, poseAlong, slideSegment } from '../../src/geometry/segment.js';
import { checkPath, occupancyWorld, polygonWorld } from '../../src/index.js';
import { computePathMetrics } from '../../src/trajectory/path-metrics.js';
import { expectRoadspanError } from '../support/expect.js';
import { computeOracleClearance, computeOracleRadius } from '../support/oracle.js';

const bounds = { minX: -20, minY: -20, maxX: 20, maxY: 20 };
const emptyWorld = polygonWorld({ bounds, obstacles: [] });
const post = { circle: [5, 1], radius: 0.5 };
const postWorld = polygonWorld({ bounds, obstacles: [post] });
const createPose = (x, y, theta = 0) => ({ x, y, theta });
const car = { drive: 'car', radius: 0.2, turningRadius: 1 };

function createPath(start, ...moves) {
  let current = start;
  const segments = moves.map(([distance, curvature]) => {
    const segment = createDriveSegment(current, distance, curvature);
    current = segment.to;
    return segment;
  });
  return Path.fromSegments(start, segments);
}

describe('path metrics', () => {
  const multiPointTurn = createPath(createPose(0, 0), [2, 0.5], [-1, -1], [-0.5, 0], [3, 0]);

  it('count cusps, reverse length and turning, for a path and for its samples', () => {
    for (const metrics of [
      checkPath(emptyWorld, multiPointTurn),
      checkPath(emptyWorld, multiPointTurn.sample(0.1)),
      computePathMetrics(emptyWorld, multiPointTurn),
    ]) {
      expect(metrics).toMatchObject({ cusps: 2, reverseLength: expect.closeTo(1.5, 9), turning: expect.closeTo(2, 9) });
      expect(metrics).not.toHaveProperty('duration');
    }
  });

  it('count corners as turning, and a reversal across a turn in place as a cusp', () => {
    expect(
      checkPath(emptyWorld, [
        { x: 0, y: 0 },
        { x: 1, y: 0 },
        { x: 1, y: 1 },
        { x: 2, y: 1 },
      ]).turning,
    ).toBeCloseTo(Math.PI, 9);
    expect(
      checkPath(emptyWorld, [
        createPose(0, 0),
        createPose(1, 0),
        createPose(1, 0, Math.PI / 2),
        createPose(1, -1, Math.PI / 2),
      ]).cusps,
    ).toBe(1);
  });

  it('include the duration if the vehicle has speed limits', () => {
    const vehicle = { ...car, maxSpeed: 2, maxAcceleration: 1 };
    expect(checkPath(emptyWorld, createPath(createPose(0, 0), [10, 0]), { vehicle }).duration).toBeCloseTo(7, 9);
    expect(checkPath(emptyWorld, multiPointTurn, { vehicle: { ...car, maxSpeed: 2 } })).not.toHaveProperty('duration');
  });

  it('survive JSON, spreading and cloning', () => {
    const runCheck = () => checkPath(postWorld, [createPose(0, 0), createPose(9, 0)], { vehicle: car });
    for (const copy of [JSON.parse(JSON.stringify(runCheck())), { ...runCheck() }, structuredClone(runCheck())]) {
      expect(copy).toMatchObject({ ok: true, cusps: 0, clearance: expect.closeTo(0.3, 5) });
    }
  });
});

describe('clearance', () => {
  it("matches the oracle's minimum and never exceeds it", () => {
    const counts = { free: 0, blocked: 0 };
    for (let seed = 0; seed < 300; seed++) {
      const rng = new Rng(seed);
      const site = sampleScenario(rng, 12);
      const { world, cell } = site;
      const robot = sampleRobot(rng, cell);
      const from = samplePose(rng, {
        ...site,
        clearance: new Clearance(createObstacleSet(world), robot),
        turningRadius: cell,
      });
      if (computeOracleClearance(world, robot, from, cell) < cell / 10) continue;
      const arc = createDriveSegment(from, cell * rng.sampleUniform(-2, 2), rng.pickItem([0, 1, -0.4]) / cell);
      const lateralOffset = rng.pickItem([0, cell]);
      const segments = [
        arc,
        slideSegment(arc.to, createPose(arc.to.x + lateralOffset, arc.to.y, rng.sampleUniform(-3, 3))),
      ];
      const getClearance = (along) =>
        computeOracleClearance(world, robot, poseAlong(segments[+(along > 1)], along - +(along > 1)), 3 * cell);
      const clearances = Array.from({ length: 121 }, (_, step) => getClearance(step / 60));
      let minClearance = Math.min(...clearances);
      clearances.forEach((sampleClearance, step) => {
        if (
          minClearance <= 0 ||
          sampleClearance > minClearance + cell / 5 ||
          clearances[step - 1] <= sampleClearance ||
          clearances[step + 1] < sampleClearance
        )
          return;
        for (let along = step / 60, stride = 1 / 120; stride > 1e-8; stride /= 2) {
          along = [along - stride, along + stride].find((other) => getClearance(other) < getClearance(along)) ?? along;
          minClearance = Math.min(minClearance, getClearance(along));
        }
      });
      const reported = Math.min(3 * cell, checkPath(world, Path.fromSegments(from, segments), { robot }).clearance);
      const rounding = 1e-7 * cell + 1e-14 * (Math.abs(from.x) + Math.abs(from.y));
      expect(reported).toBeLessThanOrEqual(Math.max(0, minClearance) + rounding);
      expect(reported).toBeGreaterThanOrEqual(
        minClearance * (1 - 1e-6) - (lateralOffset ? 1e-4 * computeOracleRadius(robot) : 0) - rounding,
      );
      counts[minClearance > 0 ? 'free' : 'blocked']++;
    }
    expect(Math.min(counts.free, counts.blocked)).toBeGreaterThan(20);
  });

  it("accounts for extra obstacles, the world's boundary, and a path of one pose", () => {
    expect(checkPath(emptyWorld, [createPose(0, 0), createPose(9, 0)], { obstacles: [post] }).clearance).toBeCloseTo(
      0.5,
      5,
    );
    expect(checkPath(emptyWorld, [createPose(0, 0), createPose(18, 0)]).clearance).toBeCloseTo(2, 5);
    expect(checkPath(postWorld, [createPose(5, -1)]).clearance).toBeCloseTo(1.5, 5);
    expect(checkPath(postWorld, [createPose(5, 1)]).clearance).toBe(0);
  });

  it('uses the state of the world at the time of the check', () => {
    const map = occupancyWorld({ width: 9, height: 9, resolution: 1, blocked: new Uint8Array(81) });
    const check = checkPath(map, [createPose(4, 4)]);
    map.blocked.fill(1);
    expect(check.clearance).toBeCloseTo(4.5, 4);
  });
});

describe('a vehicle', () => {
  const getFaultKind = (path, options, world = emptyWorld) => checkPath(world, path, options).firstFault?.kind;
  const MOTIONS = [
    [createPose(0, 0), createPose(0.5, 0.5, Math.PI / 2)],
    [createPose(0, 0), createPose(0, 0, 1)],
    [createPose(0, 0), createPose(0, 1)],
    [createPose(0, 0), createPose(-1, 0)],
  ];
  const none = undefined;

  it.each([
    [{ vehicle: car }, ['turning-radius', 'corner', 'sideways', 'reverse']],
    [{ vehicle: car, turningRadius: 0.5, reverse: true }, [none, 'corner', 'sideways', none]],
    [{ vehicle: { drive: 'differential', radius: 0.2 } }, [none, none, 'sideways', 'reverse']],
    [
      { vehicle: { drive: 'differential', radius: 0.2, reverse: true }, turningRadius: 1 },
      ['turning-radius', none, 'sideways', none],
    ],
    [{ vehicle: { drive: 'omni', radius: 0.2, reverse: true } }, [none, none, none, none]],
    [{ vehicle: { drive: 'omni', radius: 0.2, reverse: true }, reverse: false }, [none, none, none, 'reverse']],
  ])('allows the motions of %j', (options, faults) => {
    expect(MOTIONS.map((motion) => getFaultKind(motion, options))).toEqual(faults);
  });

  it('supplies the shape and the margin, unless options override them', () => {
    const passingPath = [createPose(-5, 0), createPose(15, 0)];
    expect(getFaultKind(passingPath, { vehicle: { ...car, radius: 0.6 } }, postWorld)).toBe('collision');
    expect(getFaultKind(passingPath, { vehicle: { ...car, radius: 0.6 }, robot: { radius: 0.1 } }, postWorld)).toBe(
      none,
    );
    expect(getFaultKind(passingPath, { vehicle: { ...car, margin: 0.4 } }, postWorld)).toBe('margin');
    expect(getFaultKind(passingPath, { vehicle: { ...car, margin: 0.4 }, margin: 0 }, postWorld)).toBe(none);
  });

  it('is rejected with the name of the invalid option', () => {
    expectRoadspanError(
      () => getFaultKind(MOTIONS[0], { vehicle: { drive: 'car', radius: 1 } }),
      'invalid-argument',
      /turningRadius/,
    );
    expectRoadspanError(() => getFaultKind(MOTIONS[0], { margin: -1 }), 'invalid-argument', /`margin`/);
  });
});

describe('a margin', () => {
  const wall = polygonWorld({
    bounds,
    obstacles: [
      {
        polygon: [
          [-19, -1],
          [19, -1],
          [19, 0],
          [-19, 0],
        ],
      },
    ],
  });
  const vehicle = { ...car, reverse: true, margin: 0.3 };

  it('is reported as a separate fault kind at the first violation', () => {
    const passingPath = [createPose(-5, 0), createPose(0, 0), createPose(15, 0)];
    const firstFault = { kind: 'margin', index: 1, distance: expect.closeTo(10 - Math.sqrt(1.5 ** 2 - 1), 2) };
    expect(checkPath(postWorld, passingPath, { margin: 1 })).toMatchObject({
      ok: false,
      free: true,
      drivable: true,
      firstFault,
    });
    expect(checkPath(emptyWorld, passingPath, { margin: 1, obstacles: [post] })).toMatchObject({ firstFault });
    expect(checkPath(postWorld, passingPath, { margin: 0.5 }).ok).toBe(true);
    expect(checkPath(postWorld, passingPath, { margin: 1, robot: { radius: 0.6 } }).firstFault.kind).toBe('collision');
  });

  it('is relaxed at an endpoint with less clearance, unless the path loses clearance or stays within it', () => {
    const getFaultKinds = (...moves) => {
      const path = createPath(createPose(0, 0.3), ...moves);
      const rounded = path
        .sample(0.1)
        .map(({ x, y, theta }) => createPose(...[x, y, theta].map((value) => +value.toFixed(5))));
      return [path, rounded, rounded.toReversed()].map((form) => checkPath(wall, form, { vehicle }).firstFault?.kind);
    };
    expect(getFaultKinds([1, 0], [1, 1], [6, 0])).toEqual([undefined, undefined, undefined]);
    expect(getFaultKinds([0.2, -1], [1.2, 1], [6, 0])).toEqual(['margin', 'margin', 'margin']);
    expect(getFaultKinds([6, 0], [1, 1], [6, 0])).toEqual(['margin', 'margin', 'margin']);
  });
});
