import { describe, expect, it } from 'vitest';
import { DISTURBANCES, runDisturbedDrive, VEHICLES } from './disturbed-drive.js';

const SEEDS = [5, 6, 10];

it.each([
  ['misreads the nudge as a velocity', VEHICLES.omni, 62],
  ['creeps toward the wall', VEHICLES.car, 103],
  ['trusts its steering commands', VEHICLES.car, 146],
  ['trusts its steering commands under noise', VEHICLES.car, 237],
  ['brakes from a speed that the robot does not have', VEHICLES.omni, 1015],
  ['waits for steering that is overridden', VEHICLES.car, 1001],
])('recovers from a nudge after which a naive tracker %s', (_, vehicle, seed) => {
  const scenario = { controller: 'Navigator', disturbance: 'manual nudge', hasMeasuredMotion: false } as const;
  expect(runDisturbedDrive({ ...scenario, vehicle, seed }).outcome).toBe('arrived');
});

describe.each(['Navigator', 'Tracker'] as const)('%s', (controller) => {
  const cases = Object.keys(VEHICLES).flatMap((drive) => DISTURBANCES.map((disturbance) => ({ drive, disturbance })));

  it.each(cases)('keeps a $drive robot collision-free after: $disturbance', ({ drive, disturbance }) => {
    // A tracker cannot replan, so it may end at rest and `lost`.
    const expected = controller === 'Navigator' ? ['arrived'] : ['arrived', 'lost'];
    for (const hasMeasuredMotion of [true, false]) {
      const scenario = { vehicle: VEHICLES[drive], controller, disturbance, hasMeasuredMotion };
      const outcomes = SEEDS.map((seed) => runDisturbedDrive({ ...scenario, seed }).outcome);
      expect(outcomes.filter((outcome) => !expected.includes(outcome))).toEqual([]);
      expect(outcomes).toContain('arrived');
    }
  });
});
