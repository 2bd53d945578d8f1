// How the paper's spanners split a stretch.
import { describe, expect, it } from 'vitest';
import { WeightClasses } from '../../../../src/planners/roadmap/spanners/weight-classes.js';

describe('WeightClasses', () => {
  it("finds the paper's m at the paper's stretches, and the next one down just below", () => {
    const stretches = [3.3, 5.5, 7.7, 9.9, 12.1];
    expect(stretches.map((stretch) => new WeightClasses(stretch).radius + 1)).toEqual([2, 3, 4, 5, 6]);
    expect(stretches.map((stretch) => new WeightClasses(stretch - 1e-6).radius + 1)).toEqual([1, 2, 3, 4, 5]);
  });

  it.each([1, 1.0001, 2, 3.3, 12.1, 1e9])('never puts lengths too far apart in one class at %d', (stretch) => {
    const classes = new WeightClasses(stretch);
    const ratio = stretch / (2 * classes.radius + 1);
    for (let power = -40; power < 40; power++) {
      for (const ulps of [-4, -1, 0, 1, 4]) {
        const light = ratio ** power * (1 + ulps * Number.EPSILON);
        expect(classes.getClass(light * ratio * (1 + 2 * Number.EPSILON))).toBeGreaterThan(classes.getClass(light));
      }
    }
    expect(classes.getClass(0)).toBeLessThan(classes.getClass(Number.MIN_VALUE));
  });
});
