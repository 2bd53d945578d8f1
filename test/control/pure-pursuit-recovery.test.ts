// Pure pursuit from poses off the path, and at any time step.
import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { slideSegment } from '../../src/geometry/segment.js';
import { dubinsPath, PurePursuit, reedsSheppPath, timePath } from '../../src/index.js';
import { stepBicycle, stepUnicycle } from '../../src/control/kinematic-models.js';

const createPose = (x, y, theta = 0) => ({ x, y, theta });
const createLine = (length) => reedsSheppPath(createPose(0, 0), createPose(length, 0), 1);
const computeDistance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const CAR = { wheelbase: 0.5, maxSteering: 0.6 };
const LIMITS = { maxSpeed: 1.5, maxAcceleration: 1 };

function simulatePursuit(path, from, dt, car = undefined, lookahead = 0.2) {
  const trajectory = timePath(path, { ...LIMITS, wheelbase: car?.wheelbase });
  const tracker = new PurePursuit(trajectory, { lookahead });
  const [commands, poses] = [[], [from]];
  while (!commands.at(-1)?.done && commands.length * dt < 300) {
    const command = tracker.update(poses.at(-1), dt);
    commands.push(command);
    poses.push(car ? stepBicycle(poses.at(-1), command, dt, car) : stepUnicycle(poses.at(-1), command, dt));
  }
  const statuses = commands.map(({ status }) => status).filter((status, i, all) => status !== all[i - 1]);
  const [time, endError] = [(commands.length - 1) * dt, computeDistance(poses.at(-1), path.end)];
  return { tracker, commands, poses, statuses, time, endError, planned: trajectory.duration };
}

it.each([0.001, 0.01, 0.1])(
  'takes the duration of the extended line when it starts behind the path, at dt %f',
  (dt) => {
    for (const [length, behind] of [
      [3, 0],
      [3, 0.2],
      [-3, -0.2],
      [0.01, 0.15],
    ]) {
      const { time, endError, commands } = simulatePursuit(createLine(length), createPose(-behind, 0), dt, CAR);
      expect(Math.abs(time - timePath(createLine(length + behind), LIMITS).duration)).toBeLessThan(0.03 + 2 * dt);
      expect(endError).toBeLessThan(0.005);
      const speedChanges = commands.map(({ v }, i) => Math.abs(v) - Math.abs(commands[i - 1]?.v ?? 0));
      expect(Math.max(...speedChanges)).toBeLessThan(dt + 1e-9);
    }
  },
);

it.each([CAR, undefined])('is lost and stays at rest far from the path (%j)', (car) => {
  for (const path of [createLine(0), createLine(1), createLine(9)]) {
    const { statuses, poses } = simulatePursuit(path, createPose(0, 5), 0.5, car);
    expect([statuses, poses.at(-1)]).toEqual([['lost'], createPose(0, 5)]);
  }
});

it('brakes along its arc when it is pushed off the path, and resumes when it is put back', () => {
  const dt = 0.02;
  const path = dubinsPath(createPose(0, 0), createPose(0, 8, Math.PI), 4);
  const tracker = new PurePursuit(timePath(path, { ...LIMITS, maxBraking: 2, wheelbase: 0.5 }), { lookahead: 0.2 });
  let [current, command] = [path.start, undefined];
  while (current.y < 1) current = stepBicycle(current, (command = tracker.update(current, dt)), dt, CAR);
  for (let step = 1; step <= 50; step++) {
    expect(tracker.update({ ...current, y: current.y - 1 }, dt)).toMatchObject({
      status: 'lost',
      v: expect.closeTo(Math.max(0, command.v - 2 * dt * step), 9),
      curvature: command.curvature,
    });
  }
  expect(tracker.update(current, dt)).toMatchObject({ status: 'tracking', v: expect.closeTo(dt / 2, 9) });
});

it('is lost while it is moved away from the end', () => {
  const { statuses, tracker } = simulatePursuit(createLine(9), createPose(0, 0), 0.02, CAR);
  expect(statuses).toEqual(['tracking', 'arrived']);
  expect(tracker.update(createPose(9, 3), 0.02)).toMatchObject({ status: 'lost', done: false, v: 0, omega: 0 });
  expect(tracker.update(createPose(9, 0), 0.02)).toMatchObject({ status: 'arrived', done: true, v: 0, omega: 0 });
});

it('makes a long turn in place in long steps', () => {
  const turn = { ...slideSegment(createPose(0, 0), createPose(0, 0, -1)), rotation: 2 * Math.PI - 1 };
  const { statuses, commands } = simulatePursuit(Path.fromSegments(turn.from, [turn]), createPose(0, 0), 10);
  expect(statuses).toEqual(['tracking', 'arrived']);
  expect(commands.reduce((sum, { omega }) => sum + 10 * omega, 0)).toBeCloseTo(turn.rotation, 6);
});

it('arrives at any time step without getting lost', () => {
  const random = new Random(6);
  const faults = [];
  for (let trial = 0; trial < 150; trial++) {
    const car = [undefined, CAR, { wheelbase: 0.3, maxSteering: 0.35 }][trial % 3];
    const goal = createPose(random.nextInRange(-6, 6), random.nextInRange(-6, 6), random.nextInRange(-3.2, 3.2));
    const path = (random.nextInt(2) ? dubinsPath : reedsSheppPath)(createPose(0, 0), goal, 1.2);
    const [dt, lookahead] = [10 ** random.nextInRange(-2, 0), random.nextInRange(0.15, 0.6)];
    const {
      statuses,
      time,
      endError,
      planned: plannedDuration,
    } = simulatePursuit(path, path.start, dt, car, lookahead);
    if (statuses.join() !== 'tracking,arrived' || endError > lookahead || time > plannedDuration + 20 * dt)
      faults.push({ trial, dt, lookahead, time, planned: plannedDuration, endError, statuses: statuses.join() });
  }
  expect(faults).toEqual([]);
});
