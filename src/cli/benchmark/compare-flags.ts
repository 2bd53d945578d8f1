// The flags of `roadspan compare` and `roadspan merge`.
import type { Option } from 'commander';
import {
  createCostFlags,
  createFlag,
  createFormatFlag,
  createNumberFlag,
  createOutputFlag,
  createSpaceFlags,
  BASELINE_SPANNERS_HELP,
  createWorldFlags,
} from '../flags.js';
import { createShardFlag } from './shard-flag.js';
import { parseNumberList, parseWordList } from '../values.js';

export const COMPARE_FORMATS = ['text', 'csv', 'json', 'svg', 'html', 'ompl'] as const;

export function createCompareFlags(): Option[] {
  return [
    createFlag(
      '--spanners <names>',
      `spanners to sweep (default: those that suit the space). ${BASELINE_SPANNERS_HELP}`,
      parseWordList,
    ),
    createFlag('--stretches <list>', "bounds to sweep (default: each spanner's usual ones)", parseNumberList),
    createFlag('--seeds <list>', 'seeds to sweep (default: 1)', parseNumberList),
    createFlag('--spanner <names>', 'the same as --spanners', parseWordList).conflicts('spanners'),
    createFlag('--stretch <list>', 'the same as --stretches', parseNumberList).conflicts('stretches'),
    createFlag('--seed <list>', 'the same as --seeds', parseNumberList).conflicts('seeds'),
    createNumberFlag('--pairs <n>', 'pairs of vertices on which stretch is measured (default: 2500)'),
    createNumberFlag('--timed-queries <n>', 'queries timed on each roadmap (default: 100)'),
    createNumberFlag('--max-mean-stretch <s>', 'recommend the sparsest roadmap within this (default: 1.05)'),
    createShardFlag('roadmaps'),
    createFormatFlag(COMPARE_FORMATS),
    createOutputFlag(),
    ...createWorldFlags(),
    ...createCostFlags(),
    ...createSpaceFlags(),
  ];
}

/** `roadspan merge` accepts the formats of `compare`. Shards of `bench` support a subset of them. */
export function createMergeFlags(): Option[] {
  return [createFormatFlag(COMPARE_FORMATS), createOutputFlag()];
}
