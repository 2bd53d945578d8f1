// The flags of `roadspan serve`.
import type { Option } from 'commander';
import {
  createMetricsFlags,
  createFlag,
  groupFlags,
  createNumberFlag,
  createPlannerFlags,
  createQueryPlannerFlag,
  createWorldFlags,
} from '../flags.js';
import { createLimitFlags, createQueryFlags } from '../plan/plan-flags.js';

export function createServeFlags(): Option[] {
  return [
    createQueryPlannerFlag(),
    createFlag('--end-with-parent', 'end when the process that started this one does, even during a build or a query'),
    ...groupFlags('Query (defaults for every request):', createQueryFlags()),
    ...groupFlags('Output (the same):', [
      createNumberFlag('--step <s>', 'maximum distance between poses (default: one map cell, or about 0.1)'),
      createNumberFlag('--time-step <s>', "seconds between a trajectory's poses, in place of --step").conflicts('step'),
      createFlag('--no-poses', 'leave the poses out'),
      ...createMetricsFlags(),
    ]),
    ...createLimitFlags(),
    ...createWorldFlags(),
    ...createPlannerFlags(),
  ];
}
