import { describe, expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { slideSegment } from '../../src/geometry/segment.js';
import { createPlanner, dubinsPath, polygonWorld, Simulator, timePath, Tracker } from '../../src/index.js';
import { stepBicycle, stepUnicycle } from '../../src/control/kinematic-models.js';
import { createSegmentPath, createRandomSegmentPath } from '../support/segment-paths.js';
import { computeAngleDifference } from '../support/expect.js';
import { computeOracleClearance } from '../support/oracle.js';
import { createRectangle } from '../support/vehicles.js';

const common = {
  radius: 0.2,
  reverse: true,
  maxSpeed: 1.5,
  maxReverseSpeed: 0.8,
  maxAcceleration: 1,
  maxLateralAcceleration: 0.8,
};
const vehicles = {
  car: { ...common, drive: 'car', turningRadius: 1, wheelbase: 0.8, maxSteeringRate: 0.5 },
  differential: { ...common, drive: 'differential', maxTurnRate: 1.2, maxAngularAcceleration: 1.5 },
  omni: { ...common, drive: 'omni', maxTurnRate: 1.2, maxAngularAcceleration: 1.5 },
};
const { car } = vehicles;
const computeDistance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

function createRandomPath(drive, random) {
  if (drive !== 'omni' || random.nextInt(2))
    return createRandomSegmentPath(random, { count: 8, turns: drive !== 'car' });
  const poses = Array.from({ length: 4 }, () => ({
    x: random.nextInRange(-2, 2),
    y: random.nextInRange(-2, 2),
    theta: random.nextInRange(-3, 3),
  }));
  return Path.fromSegments(
    poses[0],
    poses.slice(1).map((to, i) => slideSegment(poses[i], to)),
  );
}

/** Drives until the tracker is done. `movePose` replaces the simulator, and `beforeUpdate` runs before every update. */
function simulateTracking(
  path,
  vehicle,
  {
    dt = 0.02,
    latency = 0,
    noise = 0,
    from = path.start,
    movePose = undefined,
    beforeUpdate = undefined,
    seconds = undefined,
  } = {},
) {
  const trajectory = timePath(path, { vehicle });
  const tracker = new Tracker(trajectory, { vehicle, latency });
  const robot = new Simulator(from, { vehicle, latency, positionNoise: noise, headingNoise: noise / 2 });
  const [poses, commands] = [[from], []];
  while (!commands.at(-1)?.done && commands.length * dt < (seconds ?? 2 * trajectory.duration + 5)) {
    const measured = movePose ? poses.at(-1) : robot.measure();
    beforeUpdate?.(tracker, measured, commands.length);
    commands.push(tracker.update(measured, dt));
    poses.push(movePose ? movePose(poses.at(-1), commands.at(-1), dt) : robot.step(commands.at(-1), dt));
  }
  const track = path.sample(0.004);
  const computePathDistance = (pose) =>
    Math.sqrt(track.reduce((min, { x, y }) => Math.min(min, (x - pose.x) ** 2 + (y - pose.y) ** 2), Infinity));
  return {
    commands,
    statuses: [...new Set(commands.map(({ status }) => status))],
    error: Math.max(...poses.filter((_, i) => i % 5 === 0).map(computePathDistance)),
    endError: computeDistance(poses.at(-1), path.end),
    endHeadingError: Math.abs(computeAngleDifference(poses.at(-1).theta, path.end.theta)),
    seconds: commands.length * dt,
    duration: trajectory.duration,
  };
}

function findViolatedLimits(commands, vehicle, dt) {
  const violated = new Set();
  commands.forEach(({ v, vy = 0, omega, curvature, steering = 0 }, i) => {
    const before = { v: 0, vy: 0, omega: 0, steering: 0, ...commands[i - 1] };
    const used = {
      maxSpeed: Math.hypot(v, vy),
      maxAcceleration: Math.abs(Math.hypot(v, vy) - Math.hypot(before.v, before.vy)) / dt,
      maxTurnRate: Math.abs(omega),
      maxAngularAcceleration: Math.abs(omega - before.omega) / dt,
      maxSteeringRate: Math.abs(steering - before.steering) / dt,
      ...(vehicle.drive !== 'omni' && { maxReverseSpeed: -v, maxLateralAcceleration: Math.abs(v * omega) }),
    };
    for (const name in used) if (!(used[name] <= (vehicle[name] ?? Infinity) * (1 + 1e-9))) violated.add(name);
    if (Math.abs(curvature) * vehicle.turningRadius > 1 + 1e-9) violated.add('turningRadius');
  });
  return [...violated];
}

describe.each(Object.keys(vehicles))('a robot with the drive %s', (drive) => {
  const vehicle = vehicles[drive];

  it.each([
    [{}, 0.006],
    [{ latency: 0.25 }, 0.006],
    [{ latency: 0.06, dt: 0.1 }, 0.025],
    [{ latency: 0.06, noise: 0.02 }, 0.025],
  ])('follows random paths within its limits: %o', (options, tolerance) => {
    for (let seed = 0; seed < 5; seed++) {
      const result = simulateTracking(createRandomPath(drive, new Random(seed)), vehicle, options);
      expect(result.statuses).toEqual(['tracking', 'arrived']);
      expect(Math.max(result.error, result.endError, result.endHeadingError / 2)).toBeLessThan(tolerance);
      expect(result.seconds).toBeLessThan(1.1 * result.duration + 1);
      expect(findViolatedLimits(result.commands, vehicle, options.dt ?? 0.02)).toEqual([]);
    }
  });

  it.each([8, -8])('corrects an initial error on a line of length %d', (length) => {
    const result = simulateTracking(createSegmentPath([[length]]), vehicle, {
      latency: 0.1,
      from: { x: -length / 80, y: 0.15, theta: 0.08 },
    });
    expect(result.endError).toBeLessThan(0.005);
    expect(result.seconds).toBeLessThan(result.duration + 3);
    expect(findViolatedLimits(result.commands, vehicle, 0.02)).toEqual([]);
  });

  it('is lost and stays at rest far from the path', () => {
    const { statuses, commands } = simulateTracking(createSegmentPath([[1]]), vehicle, {
      from: { x: 1, y: 5, theta: 0 },
    });
    expect(statuses).toEqual(['lost']);
    expect(commands.every(({ v, omega }) => v === 0 && omega === 0)).toBe(true);
  });

  it('never arrives if its pose does not change', () => {
    expect(
      simulateTracking(createSegmentPath([[0.3]]), vehicle, { movePose: (pose) => pose, seconds: 20 }).statuses,
    ).not.toContain('arrived');
  });

  it('arrives immediately on an empty path, if it is at the end', () => {
    expect(simulateTracking(createSegmentPath([]), vehicle).statuses).toEqual(['arrived']);
    expect(simulateTracking(createSegmentPath([]), vehicle, { from: { x: 0.2, y: 0, theta: 0 } }).statuses).toEqual([
      'lost',
    ]);
  });
});

it('drives robots that differ from its model', () => {
  const path = createSegmentPath([
    [2],
    [1, 0, 0.7],
    [1, 0.7],
    [2, 0.7, -0.6],
    [1, -0.6, 0],
    [2],
    [-1, 0, 0.5],
    [-2, 0.5],
  ]);
  const stepMismatchedModel = (pose, { v, steering }, dt) =>
    stepBicycle(pose, { v: 0.95 * v, steering: steering + 0.01 }, dt, { wheelbase: 0.84 });
  for (const result of [
    simulateTracking(path, car, { movePose: stepMismatchedModel }),
    simulateTracking(path, vehicles.differential, { movePose: stepUnicycle }),
  ]) {
    expect(result.statuses).toEqual(['tracking', 'arrived']);
    expect(Math.max(result.error, result.endError)).toBeLessThan(0.05);
  }
});

it.each(Object.keys(vehicles))('never commands a %s robot to move because its pose jumps', (drive) => {
  const vehicle = vehicles[drive];
  const tracker = new Tracker(timePath(createSegmentPath([]), { vehicle }), { vehicle });
  for (let step = 0; step < 60; step++) {
    const offset = 0.1 * Math.max(0, Math.min(3, step - 50));
    const { v, vy = 0, omega } = tracker.update({ x: 1 + offset, y: offset, theta: 3 * offset }, 0.1);
    expect([v, vy, omega]).toEqual([0, 0, 0]);
  }
});

it('does not turn in place into a wall, at the start or at the end', () => {
  const vehicle = { drive: 'differential', footprint: createRectangle(1.4, 0.4, 0.2), maxSpeed: 1, maxAcceleration: 1 };
  const driveFrom = (start, path, obstacle) => {
    const world = polygonWorld({ bounds: { minX: -2, minY: -2, maxX: 6, maxY: 2 }, obstacles: [obstacle] });
    const tracker = new Tracker(timePath(path, { vehicle, world }), { vehicle });
    const robot = new Simulator(start, { vehicle });
    let command;
    for (let step = 0; step < 100; step++) {
      command = tracker.update(robot.pose, 0.05);
      expect(computeOracleClearance(world, vehicle, robot.step(command, 0.05))).toBeGreaterThan(0);
    }
    return command.status;
  };
  // A post stands between the robot's heading and the path's.
  expect(driveFrom({ x: 0, y: 0, theta: 0.9 }, createSegmentPath([[3]]), { circle: [0.9, 0.45], radius: 0.05 })).toBe(
    'lost',
  );
  // The robot is within the tolerances, and beside a post that the exact end pose would clear.
  expect(
    driveFrom({ x: 0, y: -0.08, theta: 0.15 }, createSegmentPath([]), { circle: [1.1, -0.27], radius: 0.05 }),
  ).toBe('arrived');
});

it('brakes within its limits when it is pushed off the path', () => {
  const stepWithPush = (pose, command, dt) => ({ ...stepUnicycle(pose, command, dt), y: pose.x > 3 ? 1 : 0 });
  const { statuses, commands } = simulateTracking(createSegmentPath([[9]]), car, { movePose: stepWithPush });
  expect([statuses, commands.at(-1).v, findViolatedLimits(commands, car, 0.02)]).toEqual([['tracking', 'lost'], 0, []]);
});

it('switches trajectory five times a second, with noise and latency, without losing time', () => {
  const vehicle = { ...car, maxSteeringRate: undefined };
  const goal = { x: 20, y: 6, theta: 0 };
  let switchCount = 0;
  const beforeUpdate = (tracker, measured, tick) => {
    const { speed, ...pose } = tracker.predict(measured);
    if (tick % 10 !== 0 || computeDistance(pose, goal) < 4) return;
    tracker.follow(timePath(dubinsPath(pose, goal, 3), { vehicle, startSpeed: speed }));
    switchCount++;
  };
  const result = simulateTracking(dubinsPath({ x: 0, y: 0, theta: 0 }, goal, 3), vehicle, {
    latency: 0.2,
    noise: 0.02,
    beforeUpdate,
  });
  expect(switchCount).toBeGreaterThan(50);
  expect(result.endError).toBeLessThan(0.04);
  expect(result.seconds).toBeLessThan(1.1 * result.duration);
  expect(findViolatedLimits(result.commands, vehicle, 0.02)).toEqual([]);
});

it('predicts the effect of queued commands across a change of trajectory', () => {
  const trajectory = timePath(
    createSegmentPath([
      [3, 0, 0.8],
      [3, 0.8],
    ]),
    { vehicle: car },
  );
  const tracker = new Tracker(trajectory, { vehicle: car, latency: 0.2 });
  const robot = new Simulator(trajectory.path.start, { vehicle: car, latency: 0.2 });
  const advanceRobot = () => robot.step(tracker.update(robot.pose, 0.02), 0.02);
  for (let tick = 0; tick < 100; tick++) advanceRobot();
  const { speed, curvature, ...pose } = tracker.predict(robot.pose);
  tracker.follow(
    timePath(createSegmentPath([[3, curvature, 0]], pose), {
      vehicle: car,
      startSpeed: speed,
      startCurvature: curvature,
    }),
  );
  expect(tracker.predict(robot.pose)).toMatchObject(pose);
  for (let tick = 0; tick < 10; tick++) advanceRobot();
  expect(computeDistance(robot.pose, pose)).toBeLessThan(1e-9);
  expect(robot.motion).toMatchObject({ v: expect.closeTo(speed, 9), curvature: expect.closeTo(curvature, 9) });
});

it('rejects invalid options, and paths that the drive cannot follow', () => {
  const start = { x: 0, y: 0, theta: 0 };
  const createTrajectory = (path) => timePath(path, { maxSpeed: 1, maxAcceleration: 1 });
  const sideways = Path.fromSegments(start, [slideSegment(start, { ...start, y: 1 })]);
  expect(() => new Tracker(createTrajectory(sideways))).toThrow('slides sideways');
  expect(() => new Tracker(createTrajectory(createSegmentPath([[0, 1]])), { vehicle: car })).toThrow('turns in place');
  expect(() => new Tracker(createTrajectory(createSegmentPath([])), { latency: -1 })).toThrow('`latency`');
  expect(() => new Tracker(createSegmentPath([]))).toThrow('what timePath returns');
});

it.each(['car', 'differential'])('drives a %s robot that replans from each prediction', (drive) => {
  const vehicle = vehicles[drive];
  const world = polygonWorld({
    bounds: { minX: 0, minY: 0, maxX: 16, maxY: 8 },
    obstacles: [{ circle: [8, 3.5], radius: 1.5 }],
  });
  const planner = createPlanner('prm', world, { vehicle, samples: 300 });
  const goal = { x: 14, y: 4, theta: 0 };
  let [switchCount, expectedArrivalTime] = [0, 0];
  const beforeUpdate = (tracker, measured, tick) => {
    const start = tracker.predict(measured);
    if (tick % 15 !== 0 || computeDistance(start, goal) < 3) return;
    const { path } = planner.plan(start, goal);
    const trajectory = timePath(path, { vehicle, startSpeed: start.speed, startCurvature: start.curvature });
    tracker.follow(trajectory);
    expectedArrivalTime = 0.02 * tick + trajectory.duration;
    switchCount++;
  };
  const result = simulateTracking(planner.plan({ x: 2, y: 4, theta: 0 }, goal).path, vehicle, {
    latency: 0.06,
    noise: 0.02,
    beforeUpdate,
  });
  expect(switchCount).toBeGreaterThan(15);
  expect(result.statuses).toEqual(['tracking', 'arrived']);
  expect(result.endError).toBeLessThan(0.03);
  expect(result.seconds).toBeLessThan(expectedArrivalTime + 0.5);
  expect(findViolatedLimits(result.commands, vehicle, 0.02)).toEqual([]);
});
