// Assertions that many tests share.
import { expect } from 'vitest';
import { RoadspanError } from '../../src/core/errors.js';

export const computeAngleDifference = (a: number, b: number) => Math.atan2(Math.sin(b - a), Math.cos(b - a));

export function expectRoadspanError(action: () => unknown, code: string, message: RegExp) {
  let thrown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(RoadspanError);
  expect(thrown.message).toMatch(message);
  expect(thrown.code).toBe(code);
}

/**
 * Expects each step between samples to be feasible for a car: along the heading, in the stated direction, and with a
 * turning radius of at least `radius`.
 */
export function expectDrivable(path, radius: number, step = 0.05) {
  const samples = path.sample(step);
  const violations = samples.slice(1).flatMap((to, i) => {
    const from = samples[i];
    const turn = computeAngleDifference(from.theta, to.theta);
    const [cos, sin] = [Math.cos(from.theta + turn / 2), Math.sin(from.theta + turn / 2)];
    const longitudinal = (to.x - from.x) * cos + (to.y - from.y) * sin;
    const lateral = (to.y - from.y) * cos - (to.x - from.x) * sin;
    const tolerance = 1e-8 * (1 + radius) + 1e-14 * Math.abs(from.x);
    const chord = 2 * radius * Math.sin(Math.abs(turn) / 2);
    const drivable =
      Math.abs(lateral) <= tolerance &&
      longitudinal * from.direction >= chord - tolerance &&
      Math.abs(longitudinal) <= step + tolerance &&
      Math.abs(2 * Math.sin(turn / 2) - from.curvature * longitudinal) <= tolerance / radius;
    return drivable ? [] : [{ from, to }];
  });
  expect(violations.slice(0, 1)).toEqual([]);
}
