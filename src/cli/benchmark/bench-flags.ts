// The flags of `roadspan bench`.
import type { Option } from 'commander';
import {
  createMetricsFlags,
  createFlag,
  createFormatFlag,
  createNumberFlag,
  createOutputFlag,
  createPlannerFlags,
  createWorldFlags,
} from '../flags.js';
import { STUDY_PLANNERS } from '../planner-help.js';
import { createShardFlag } from './shard-flag.js';
import { parseWordList } from '../values.js';

export const BENCH_FORMATS = ['text', 'csv', 'json', 'ompl'] as const;

export function createBenchFlags(): Option[] {
  return [
    createFlag(
      '--planner <list>',
      `planners, each perhaps with options of its own: lattice,lattice:weight=2. ${STUDY_PLANNERS}`,
    )
      .argParser((text, previous: string[] = []) => [...previous, ...parseWordList(text)])
      .makeOptionMandatory(),
    createFlag(
      '--queries <file>',
      'a CSV of x0,y0,theta0,x1,y1,theta1, or a Moving AI .scen whose lengths are checked',
    ),
    createNumberFlag('--count <n>', 'random solvable queries to draw, by --seed (default: 100)').conflicts('queries'),
    createNumberFlag('--time-limit <s>', 'seconds a query'),
    ...createMetricsFlags(),
    createShardFlag('queries'),
    createFormatFlag(BENCH_FORMATS),
    createOutputFlag(),
    ...createWorldFlags(),
    ...createPlannerFlags(),
  ];
}
