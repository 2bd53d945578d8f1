import { expect, it } from 'vitest';
import { Maneuvers } from '../../src/state-space/steering/maneuvers.js';

it.each([-1e-7, -1e-8, 1e-8, 1e-7])('completes a turn in place of %f far from the origin', (turn) => {
  const maneuvers = new Maneuvers({ turningRadius: 0.03, reverses: true, turnsInPlace: true, slides: false });
  const from = { x: 500_001, y: 5_400_001.5, theta: 0 };
  for (const ahead of [0, 1e-9, 0.5, -0.5]) {
    for (const segments of maneuvers.getCandidateMotions(from, { ...from, x: from.x + ahead, theta: turn })) {
      const rotationError = segments.reduce((sum, { rotation }) => sum + rotation, -turn);
      expect(Math.abs(Math.sin(rotationError / 2))).toBeLessThan(1e-9);
    }
  }
});
