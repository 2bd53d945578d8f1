import { expect, it } from 'vitest';
import { MAX_CACHED_PATHS } from '../../../src/cli/serve/path-cache.js';
import { parseWorld, pathThrough } from '../../../src/index.js';
import { stepUnicycle } from '../../../src/control/kinematic-models.js';
import { runCli, createTempDirectory } from '../../support/command.js';
import { computeOracleClearance, findFirstCollision } from '../../support/oracle.js';
import { runServeSession, createErrorMatcher, ROVER, YARD } from './client.js';

const createTempFile = createTempDirectory();
const yard = createTempFile('yard.json', JSON.stringify(YARD));
const disc = `${yard} --samples 200 --robot-radius 0.2`;
const rover = `${yard} --planner prm --samples 200 --vehicle ${createTempFile('rover.json', JSON.stringify(ROVER))}`;
const createCrateOnPath = ({ poses }) => ({
  circle: [poses[poses.length >> 1].x, poses[poses.length >> 1].y],
  radius: 0.3,
});
const createYardWithCrate = (crate) => parseWorld(JSON.stringify({ ...YARD, obstacles: [...YARD.obstacles, crate] }));
const crates = [{ circle: [3, 3], radius: 0.5 }];

it.each([
  [disc, '', {}],
  [
    disc,
    '--from 1,1 --to 9,5,2 --to 9,0.5,-1 --step 0.5',
    {
      start: { x: 1, y: 1 },
      goal: [
        [9, 5, 2],
        [9, 0.5, -1],
      ],
      step: 0.5,
    },
  ],
  [disc, '--to 5,3', { goal: [5, 3] }],
  [disc, '--to 5,3.2,1 --closest', { goal: [5, 3.2, 1], closest: true }],
  [disc, '--to 5,3.2 --goal-tolerance 1.5 --no-smooth', { goal: [5, 3.2], goalTolerance: 1.5, smooth: false }],
  [disc, `--obstacles ${createTempFile('crates.json', JSON.stringify(crates))}`, { obstacles: crates }],
  [disc, '--max-speed 2 --max-acceleration 1 --time-step 1', { maxSpeed: 2, maxAcceleration: 1, timeStep: 1 }],
  [rover, '--via 5,5 --no-poses --no-figures', { via: [[5, 5]], poses: false, figures: false }],
  [
    rover,
    '--to 9,1,90deg',
    { goal: { pose: { position: { x: 9, y: 1 }, orientation: { z: Math.SQRT1_2, w: Math.SQRT1_2 } } } },
  ],
])('returns the same result as `plan --format json`: %#', async (built, flags, fields) => {
  const { out } = await runCli(`plan ${built} --format json ${flags}`.trim());
  const parseRounded = (text) =>
    JSON.parse(text, (_, value) => (typeof value === 'number' ? +value.toFixed(9) + 0 : value));
  const expected = { id: 1, ...parseRounded(out), timeMs: expect.any(Number) };
  await runServeSession(built, function* () {
    expect(parseRounded(JSON.stringify(yield { id: 1, op: 'plan', ...fields }))).toEqual(expected);
  });
});

it.each(['ros1', 'ros2'])('returns the nav_msgs/Path of `plan --format %s`', async (format) => {
  const { out } = await runCli(`plan ${rover} --format ${format} --frame odom --stamp 5`);
  await runServeSession(`${rover} --frame odom`, function* () {
    const response = yield { op: 'plan', format, frame: 'odom', stamp: 5, poses: false };
    expect([response.path, response.poses]).toEqual([JSON.parse(out), undefined]);
    expect(yield { op: 'check', path: response.path }).toMatchObject({ ok: true });
    expect(yield { op: 'plan', format, goal: [5, 3] }).toMatchObject({ status: 'goal-blocked', path: { poses: [] } });
  });
});

it("uses flags as defaults, and applies a request's fields only to that request", () =>
  runServeSession(`${rover} --time-step 2 --goal-tolerance 1`, function* () {
    const overridden = yield { op: 'plan', step: 0.01, goalTolerance: 0 };
    expect([overridden.poses.length > 800, overridden.goalOffset.distance]).toEqual([true, 0]);
    const withDefaults = yield { op: 'plan', goal: [5.5, 3] };
    expect([withDefaults.status, withDefaults.poses[1].t]).toEqual(['solved', 2]);
    expect(yield { op: 'plan', timeStep: 1e-5 }).toMatchObject(createErrorMatcher('limit-exceeded', '`timeStep`'));
    expect(yield { op: 'plan', step: 1, timeStep: 1 }).toMatchObject(
      createErrorMatcher('invalid-argument', 'not both'),
    );
    expect(yield { op: 'plan', frame: 'odom' }).toMatchObject(createErrorMatcher('invalid-argument', 'ros1 or ros2'));
  }));

it('replans from a moving pose on the previous path', () =>
  runServeSession(rover, function* () {
    const first = yield { id: 'a', op: 'plan' };
    const start = first.poses[12];
    expect(start.v).toBeGreaterThan(0.5);
    for (const previous of ['a', first.poses]) {
      const again = yield { op: 'plan', start, previous };
      expect(again).toMatchObject({ previous: 'kept', duration: expect.closeTo(first.duration - start.t, 2) });
    }
    const crate = createCrateOnPath(first);
    yield { op: 'update', add: [crate] };
    expect(yield { op: 'check', path: 'a' }).toMatchObject({ ok: false, firstFault: { kind: 'collision' } });
    const next = yield { id: 'a', op: 'plan', start, previous: 'a' };
    expect(next.poses[0]).toMatchObject({ x: start.x, y: start.y, v: expect.closeTo(start.v, 6) });
    expect(findFirstCollision(createYardWithCrate(crate), ROVER, pathThrough(next.poses))).toBeUndefined();
    expect(yield { op: 'check', path: 'a' }).toMatchObject({ ok: true });
  }));

it('evicts the least recently used path, and the path under the id of an unsolved plan', () =>
  runServeSession(disc, function* () {
    for (let id = 0; id <= MAX_CACHED_PATHS; id++) {
      yield { id, op: 'plan', goal: [2, 3], poses: false };
      if (id === 5) yield { op: 'check', path: 0 };
    }
    expect(yield { op: 'check', path: 1 }).toMatchObject(createErrorMatcher('unknown-path', '`path` is 1'));
    expect(yield { op: 'check', path: 0 }).toMatchObject({ ok: true, length: 1 });
    yield { id: 0, op: 'plan', goal: [5, 3] };
    expect(yield { op: 'plan', previous: 0 }).toMatchObject(createErrorMatcher('unknown-path', '`previous` is 0'));
  }));

it('times and checks any path', () =>
  runServeSession(disc, function* () {
    const path = [
      [1, 1],
      [5, 1],
    ];
    const limits = { maxSpeed: 1, maxAcceleration: 0.5 };
    expect(yield { op: 'trajectory', path }).toMatchObject(createErrorMatcher('invalid-argument', '`maxSpeed`'));
    // 2 s and 1 m to accelerate, the same to stop, and 2 m at constant speed.
    const { poses, duration } = yield { op: 'trajectory', path, ...limits, timeStep: 1 };
    expect([duration, poses.map(({ x }) => x)]).toEqual([6, [1, 1.25, 2, 3, 4, 4.75, 5]]);
    expect((yield { op: 'trajectory', path, ...limits, startSpeed: 1 }).duration).toBeCloseTo(5, 3);
    const tooShort = {
      op: 'trajectory',
      path: [
        [1, 1],
        [1.1, 1],
      ],
      ...limits,
      startSpeed: 1,
    };
    expect(yield tooShort).toMatchObject({ error: { code: 'cannot-brake' } });

    expect(yield { op: 'check', path }).toMatchObject({ ok: true, clearance: expect.closeTo(0.8, 3) });
    const { firstFault } = yield { op: 'check', path, obstacles: [{ circle: [3, 1], radius: 0.5 }] };
    expect(firstFault).toMatchObject({ kind: 'collision', distance: expect.closeTo(1.3, 6) });
  }));

it('avoids a newly added obstacle, and accepts a new goal while moving', () =>
  runServeSession(rover, function* () {
    let pose = { x: 1, y: 3, theta: 0 };
    const dt = 0.05;
    expect(yield { op: 'steer', pose, dt }).toMatchObject(createErrorMatcher('no-goal', 'navigate'));
    yield { op: 'navigate', goal: [9, 3, 0] };
    let [command, world] = [{ v: 0 }, parseWorld(JSON.stringify(YARD))];
    const paths = [];
    for (let tick = 0; tick < 600 && !command.done; tick++) {
      if (tick === 20) {
        world = createYardWithCrate(createCrateOnPath(paths[0]));
        yield { op: 'update', add: [createCrateOnPath(paths[0])] };
      }
      if (tick === 60) {
        expect(yield { op: 'navigate', goal: [9, 1], latency: 1 }).toMatchObject(
          createErrorMatcher('invalid-argument', '`reset`'),
        );
        yield { op: 'navigate', goal: [9, 5] };
      }
      const before = command.v;
      command = yield { op: 'steer', pose, dt };
      expect(Math.abs(command.v - before)).toBeLessThan(ROVER.maxAcceleration * dt * 1.01);
      if (command.poses) paths.push(command);
      pose = stepUnicycle(pose, command, dt);
      expect(computeOracleClearance(world, ROVER, pose)).toBeGreaterThan(0);
    }
    expect(command.status).toBe('arrived');
    expect(Math.hypot(pose.x - 9, pose.y - 5)).toBeLessThan(0.1);
    expect(paths.length).toBeGreaterThanOrEqual(3);
    expect(paths.length).toBeLessThan(10);
  }));
