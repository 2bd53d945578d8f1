import { expect, test } from 'vitest';
import { createRatioAxis } from '../../src/render/svg/plot.js';
import { computeEnclosingTicks } from '../../src/render/svg/scale.js';

test.each([2, 4, 5])('about %i ticks enclose any range', (count) => {
  for (const min of [0, -0.013, -0.4, -1, -37])
    for (let max = 0.01; max < 1000; max *= 1.3) {
      const ticks = computeEnclosingTicks(min, max, count);
      expect([ticks[0] <= min, ticks.at(-1)! >= max], `${min} to ${max}`).toEqual([true, true]);
    }
});

test.each([1, 1.3, 2.9, 3.7, 4.1, 12, 90, 600, 1e9, 1e300])('a ratio axis spans 1 to %d', (max) => {
  const { ticks } = createRatioAxis('stretch', max);
  expect(ticks[0]).toBe(1);
  expect(ticks.at(-1)).toBeGreaterThanOrEqual(max);
  expect(ticks.length).toBeLessThanOrEqual(10);
});
