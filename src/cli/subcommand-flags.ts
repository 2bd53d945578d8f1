// The flags of `plan`, `build` and `check`.
import type { Option } from 'commander';
import {
  createFlag,
  createFormatFlag,
  createNumberFlag,
  createOutputFlag,
  createPlannerNameFlag,
  createPlannerFlags,
  createQueryPlannerFlag,
  createWorldFlags,
} from './flags.js';
import { createObstaclesFlag, createPlanSpecificFlags } from './plan/plan-flags.js';
import { describePlanners } from './planner-help.js';

export function createPlanFlags(): Option[] {
  return [createQueryPlannerFlag(), ...createPlanSpecificFlags(), ...createWorldFlags(), ...createPlannerFlags()];
}

export function createBuildFlags(): Option[] {
  return [
    createPlannerNameFlag(),
    createOutputFlag('save the planner, for `roadspan plan FILE`'),
    createNumberFlag(
      '--threads <n>',
      `${describePlanners((row) => row.buildInJobs ?? row.buildWithHelp)}: threads to build on (default: all, for a large build)`,
    ),
    createFlag('--graph <file>', 'write the graph as .json or .graphml'),
    createFlag('--format <format>', 'default: text').choices(['text', 'json']),
    ...createWorldFlags(),
    ...createPlannerFlags(),
  ];
}

export function createCheckFlags(): Option[] {
  return [
    createNumberFlag('--turning-radius <r>', "the path must be a car's, and never turn tighter"),
    createFlag('--reverse', 'the path may reverse, whatever the vehicle says'),
    createFlag('--no-reverse', 'the path must not reverse'),
    createNumberFlag(
      '--margin <d>',
      "the clearance that the path must keep (default: the vehicle's, or else 0); a planner's automatic margin is not required",
    ),
    createObstaclesFlag(),
    createFormatFlag(['text', 'json']),
    createOutputFlag(),
    ...createWorldFlags(),
  ];
}
