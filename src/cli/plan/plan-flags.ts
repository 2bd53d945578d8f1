// The flags of `roadspan plan`, other than planner options.
import type { Option } from 'commander';
import {
  createAngleFlag,
  createMetricsFlags,
  createFlag,
  createFormatFlag,
  groupFlags,
  createNumberFlag,
  createOutputFlag,
} from '../flags.js';
import { parsePoseArgument } from '../values.js';

export const PLAN_FORMATS = ['text', 'json', 'csv', 'svg', 'ros1', 'ros2', 'path'] as const;

export function createObstaclesFlag(): Option {
  return createFlag('--obstacles <file>', "a JSON list of obstacles besides the world's");
}

/** Flags that map to options of `plan()`. */
export function createQueryFlags(): Option[] {
  return groupFlags('Query:', [
    createNumberFlag('--goal-tolerance <d>', 'how far from the goal the path may end'),
    createAngleFlag('--heading-tolerance <a>', "how far from the goal's heading it may end"),
    createFlag('--goal-heading <rule>', 'exact (default), either (also its opposite) or any'),
    createNumberFlag('--start-tolerance <d>', 'how far from a blocked start the path may begin'),
    createNumberFlag('--time-limit <s>', 'seconds per query; a roadmap with no path grows until then'),
  ]);
}

export function createLimitFlags(): Option[] {
  return groupFlags('Trajectory (the first two, or a vehicle that has them, turn the poses into one):', [
    createNumberFlag('--max-speed <v>', 'world units per second'),
    createNumberFlag('--max-acceleration <a>', 'world units per second squared'),
    createNumberFlag('--max-reverse-speed <v>', 'default: --max-speed'),
    createNumberFlag('--max-braking <a>', 'default: --max-acceleration'),
    createNumberFlag('--max-lateral-acceleration <a>', 'default: no limit'),
    createAngleFlag('--max-turn-rate <w>', 'radians per second (default: no limit, but 1 in place)'),
    createNumberFlag('--wheelbase <l>', 'adds the steering angle'),
    createAngleFlag('--max-steering-rate <w>', "radians per second of a car's front wheels; needs a wheelbase"),
    createAngleFlag('--max-angular-acceleration <a>', 'radians per second squared'),
    createNumberFlag('--max-jerk <j>', 'world units per second cubed'),
  ]);
}

function appendPose(text: string, previous: unknown[] = []): unknown[] {
  return [...previous, parsePoseArgument(text)];
}

export function createCompositeQueryFlags(): Option[] {
  return [
    createFlag('--via <x,y[,θ]>', 'a waypoint to pass through; repeat it for several, in order').argParser(appendPose),
    createFlag('--closest', 'if the goal cannot be reached, go to the nearest reachable position'),
  ];
}

export function createPlanSpecificFlags(): Option[] {
  const goals = createFlag('--to <x,y[,θ]>', "the goal (default: the world's); repeat it for the best of several");
  return [
    ...groupFlags('Query:', [
      createFlag(
        '--from <x,y[,θ]>',
        "the start (default: the world's); in 3-D, x,y,z[,qx,qy,qz,qw]",
        parsePoseArgument,
      ),
      goals.argParser(appendPose),
      ...createCompositeQueryFlags(),
      createFlag('--previous <file>', 'an earlier path, to keep unless a new one is clearly cheaper'),
      createFlag(
        '--queries <file>',
        'a CSV of x0,y0,theta0,x1,y1,theta1, or a Moving AI .scen; - is stdin, a row at a time',
      ).conflicts(['from', 'to']),
      createNumberFlag('--threads <n>', 'threads that share the queries of a file (default: 1)'),
      createObstaclesFlag(),
    ]),
    ...createQueryFlags(),
    ...groupFlags('Output:', [
      createFormatFlag(PLAN_FORMATS),
      createOutputFlag(),
      createNumberFlag('--step <s>', 'maximum distance between poses (default: one map cell, or about 0.1)'),
      createNumberFlag('--time-step <s>', "seconds between a trajectory's poses, instead of --step").conflicts('step'),
      createFlag('--no-poses', 'omit the poses'),
      ...createMetricsFlags(),
      createFlag('--show-graph', "svg: draw the planner's graph under the path"),
      createNumberFlag('--stamp <s>', 'ros1, ros2: seconds since the epoch (default: 0)'),
    ]),
    ...createLimitFlags(),
  ];
}
