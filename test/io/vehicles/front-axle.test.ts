import { expect, test } from 'vitest';
import { parseVehicle } from '../../../src/index.js';
import { captureWarnings } from '../support.js';

const createBox = (minX, maxX) => [
  [minX, -0.2],
  [maxX, -0.2],
  [maxX, 0.2],
  [minX, 0.2],
];
const CAR = { drive: 'car', turningRadius: 1, wheelbase: 0.6 };
const getAxleWarnings = (input) =>
  captureWarnings((onWarning) => parseVehicle(input, { onWarning }))[1].filter((warning) => /front axle/.test(warning));

test.each([{ footprint: createBox(-0.4, 0.4) }, { radius: 0.4 }])(
  'warns that %j ends behind the front axle',
  (shape) => {
    expect(getAxleWarnings(JSON.stringify({ ...CAR, ...shape }))).toEqual([
      expect.stringMatching(/x = 0.4, and "wheelbase" is 0.6/),
    ]);
  },
);

test('accepts a shape that reaches the front axle', () => {
  expect(getAxleWarnings(JSON.stringify({ ...CAR, footprint: createBox(-0.1, 0.6) }))).toEqual([]);
});

test('checks a Nav2 shape against the wheelbase of a merged file', () => {
  const parameters = 'global_costmap:\n  global_costmap:\n    ros__parameters:\n      robot_radius: 0.3\n';
  expect(getAxleWarnings([parameters, JSON.stringify(CAR)])).toHaveLength(1);
});
