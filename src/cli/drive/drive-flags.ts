// The flags of `roadspan drive`.
import type { Option } from 'commander';
import {
  createAngleFlag,
  createFlag,
  createFormatFlag,
  groupFlags,
  createNumberFlag,
  createOutputFlag,
  createPlannerFlags,
  createQueryPlannerFlag,
  createWorldFlags,
} from '../flags.js';
import {
  createLimitFlags,
  createObstaclesFlag,
  createQueryFlags,
  createCompositeQueryFlags,
} from '../plan/plan-flags.js';
import { parsePoseArgument } from '../values.js';

export const DRIVE_FORMATS = ['text', 'json', 'csv', 'svg'] as const;

export function createDriveFlags(): Option[] {
  return [
    createQueryPlannerFlag(),
    ...groupFlags('Query:', [
      createFlag('--from <x,y[,θ]>', "the start (default: the world's)", parsePoseArgument),
      createFlag('--to <x,y[,θ]>', "the goal (default: the world's)", parsePoseArgument),
      ...createCompositeQueryFlags(),
      createObstaclesFlag(),
    ]),
    ...createQueryFlags(),
    ...groupFlags('Simulation:', [
      createNumberFlag('--time-step <s>', 'seconds between commands (default: 0.02)'),
      createNumberFlag('--latency <s>', 'seconds until a command takes effect (default: 0)'),
      createNumberFlag('--position-noise <d>', 'the standard deviation of the measured x and y (default: 0)'),
      createAngleFlag('--heading-noise <a>', 'the same for the heading (default: 0)'),
      createNumberFlag('--noise-seed <n>', 'default: 1'),
      createNumberFlag('--max-error <d>', 'a robot farther than this from the path is lost (default: 0.25)'),
    ]),
    ...groupFlags('Output:', [createFormatFlag(DRIVE_FORMATS), createOutputFlag()]),
    ...groupFlags("Limits (default: the vehicle's):", createLimitFlags()),
    ...createWorldFlags(),
    ...createPlannerFlags(),
  ];
}
