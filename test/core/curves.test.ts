import { describe, expect, it } from 'vitest';
import { dubinsPath, reedsSheppPath } from '../../src/core/curves.js';
import { Random } from '../../src/core/random.js';
import { expectDrivable, expectRoadspanError, computeAngleDifference } from '../support/expect.js';

const { PI } = Math;
const createRandomPose = (random, span) => ({
  x: random.nextInRange(-span, span),
  y: random.nextInRange(-span, span),
  theta: random.nextInRange(-PI, PI),
});

/** Integrates about the turning center, independently of the implementation's chord formula. */
function integrateArc({ x, y, theta }, distance, curvature) {
  if (curvature === 0) return { x: x + distance * Math.cos(theta), y: y + distance * Math.sin(theta), theta };
  const end = theta + distance * curvature;
  return {
    x: x + (Math.sin(end) - Math.sin(theta)) / curvature,
    y: y - (Math.cos(end) - Math.cos(theta)) / curvature,
    theta: end,
  };
}

it('uses left-right-left for a tight U-turn', () => {
  const path = dubinsPath({ x: 0, y: 0, theta: PI / 2 }, { x: 1, y: 0, theta: -PI / 2 }, 1);
  expect(path.length).toBeCloseTo(6.032529645, 8);
  expect(path.segments.map(({ rotation }) => Math.sign(rotation))).toEqual([1, -1, 1]);
});

it('returns a line for a goal straight ahead, or straight behind if reversing is allowed', () => {
  expect(reedsSheppPath({ x: 0, y: 0 }, { x: 0.0776, y: 0 }, 1).length).toBeCloseTo(0.0776, 14);
  expect(reedsSheppPath({ x: 0, y: 0 }, { x: -2, y: 0 }, 1).segments).toMatchObject([
    { kind: 'line', direction: -1, length: 2 },
  ]);
  expect(dubinsPath({ x: 0, y: 0 }, { x: -2, y: 0 }, 1).length).toBeCloseTo(2 + 2 * PI, 12);
});

it('solves an arc-line goal, where other words have a degenerate segment', () => {
  const goal = { x: 3 * Math.cos(PI / 6) - 0.5, y: 0.5 + Math.cos(PI / 6), theta: PI / 6 };
  expect(reedsSheppPath({ x: 0, y: 0, theta: 0 }, goal, 1).length).toBeCloseTo(2.542345, 6);
});

describe.each([
  ['Dubins', dubinsPath, [1]],
  ['Reeds–Shepp', reedsSheppPath, [1, -1]],
])('%s', (_, solveCurve, directions) => {
  it('returns an empty path when the start is the goal', () => {
    const random = new Random(1);
    for (let i = 0; i < 300; i++) {
      const pose = createRandomPose(random, 100);
      const path = solveCurve(
        pose,
        { ...pose, theta: pose.theta + 2 * PI * ((i % 7) - 3) },
        random.nextInRange(0.1, 10),
      );
      expect(path.length).toBeCloseTo(0, 10);
      expect(path.sample(0.1)).toHaveLength(1);
    }
  });

  it('adds no loop to a goal straight ahead or on the turning circle', () => {
    const random = new Random(2);
    for (let i = 0; i < 3000; i++) {
      const [from, radius] = [createRandomPose(random, 20), random.nextInRange(0.2, 5)];
      const lineLength = 10 ** random.nextInRange(-9, 1);
      expect(solveCurve(from, integrateArc(from, lineLength, 0), radius).length).toBeCloseTo(lineLength, 9);
      const arcLength = radius * PI * 10 ** random.nextInRange(-6, 0);
      expect(solveCurve(from, integrateArc(from, arcLength, (i % 2 ? 1 : -1) / radius), radius).length).toBeCloseTo(
        arcLength,
        8,
      );
    }
  });

  it('is never longer than a random feasible path', () => {
    const random = new Random(3);
    for (let i = 0; i < 30_000; i++) {
      const from = createRandomPose(random, 5);
      let [to, drivenLength] = [from, 0];
      for (let segmentCount = 1 + random.nextInt(5); segmentCount > 0; segmentCount--) {
        const distance = random.next() < 0.2 ? PI / 2 : random.next() * (i % 2 ? 0.7 : 4);
        to = integrateArc(to, distance * directions[random.nextInt(directions.length)], random.nextInt(3) - 1);
        drivenLength += distance;
      }
      if (solveCurve(from, to, 1).length > drivenLength + 1e-7)
        expect.fail(JSON.stringify({ from, to, driven: drivenLength }));
    }
  });

  it('integrates to the goal, and has optimal suffixes', () => {
    const random = new Random(4);
    for (let i = 0; i < 1500; i++) {
      const radius = random.nextInRange(0.3, 3);
      const span = radius * [0.2, 1.5, 5][i % 3];
      const [from, to] = [createRandomPose(random, span), createRandomPose(random, span)];
      const path = solveCurve(from, to, radius);
      let end = from;
      for (const { length, direction, rotation } of path.segments) {
        expect(directions).toContain(direction);
        end = integrateArc(end, direction * length, (direction * Math.sign(rotation)) / radius);
      }
      expect(Math.hypot(end.x - to.x, end.y - to.y, computeAngleDifference(end.theta, to.theta))).toBeLessThan(1e-9);
      expect(path.sample(random.nextInRange(0.01, 9)).at(-1)).toMatchObject(to);
      expectDrivable(path, radius, radius / 4);
      for (const s of [random.next() * path.length, path.segments[0].length, path.length]) {
        expect(solveCurve(path.at(s), to, radius).length).toBeCloseTo(path.length - s, 6);
      }
    }
  });

  it('integrates to every goal reachable by up to three moves with round parameters', () => {
    const moves = directions.flatMap((direction) => [
      ...[0.5, 2, 3].map((length) => [direction * length, 0]),
      ...[1, -1].flatMap((side) => [PI / 6, PI / 4, PI / 2, PI].map((angle) => [direction * angle, side])),
    ]);
    const from = { x: 1, y: -2, theta: PI / 3 };
    const checkGoal = (to, drivenLength, depth) => {
      const path = solveCurve(from, to, 1);
      const end = path.segments.reduce(
        (pose, { length, direction, rotation }) =>
          integrateArc(pose, direction * length, direction * Math.sign(rotation)),
        from,
      );
      const error = Math.hypot(end.x - to.x, end.y - to.y, computeAngleDifference(end.theta, to.theta));
      if (!(error < 1e-8 && path.length < drivenLength + 1e-7))
        expect.fail(JSON.stringify({ to, miss: error, driven: drivenLength }));
      if (depth === 3) return;
      for (const [distance, side] of moves)
        checkGoal(integrateArc(to, distance, side), drivenLength + Math.abs(distance), depth + 1);
    };
    checkGoal(from, 0, 0);
  });

  it('adds no loop far from the origin', () => {
    const random = new Random(5);
    for (let i = 0; i < 500; i++) {
      const [from, to] = [0, 1]
        .map(() => createRandomPose(random, 10))
        .map((pose) => ({ ...pose, x: pose.x + 8e9, y: pose.y - 3e9 }));
      const path = solveCurve(from, to, 3);
      const s = random.next() * path.length;
      expect(solveCurve(path.at(s), to, 3).length).toBeLessThan(path.length - s + 0.02);
    }
  });

  it('rejects invalid arguments and names them', () => {
    const pose = { x: 0, y: 0 };
    for (const radius of [0, -1, NaN, Infinity, '1'])
      expectRoadspanError(() => solveCurve(pose, pose, radius), 'invalid-argument', /`radius`/);
    expectRoadspanError(() => solveCurve({ x: NaN, y: 0 }, pose, 1), 'invalid-argument', /`from.x`.*NaN/);
    expectRoadspanError(() => solveCurve(pose, { ...pose, theta: Infinity }, 1), 'invalid-argument', /`to.theta`/);
    expectRoadspanError(() => solveCurve([0, 0], pose, 1), 'invalid-argument', /`from` must be \{ x, y, theta \}/);
  });
});
