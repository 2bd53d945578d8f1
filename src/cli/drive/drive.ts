// `roadspan drive`: plans a path, times it, drives it in the simulator, and checks the motion that results.
import { basename } from 'node:path';
import { RoadspanError } from '../../core/errors.js';
import { createRangeValidator, validateOptions, validatePositive, validateSeed } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import type { PoseInput } from '../../geometry/pose.js';
import { checkPath } from '../../trajectory/check.js';
import { resolveLimits } from '../../trajectory/limits.js';
import { simulateDrive } from '../../control/tracking/simulated-drive.js';
import { Simulator } from '../../control/tracking/simulator.js';
import { Tracker } from '../../control/tracking/tracker.js';
import { timePath } from '../../trajectory/trajectory.js';
import { renderSimulationSvg } from '../../render/simulation-svg.js';
import { toEffectiveVehicle } from '../../robot/driving-options.js';
import { pickMotionLimits, getVehicleRobot, type Vehicle } from '../../robot/vehicle.js';
import type { PlanarWorld } from '../../world/world.js';
import { createPathFlags } from '../flags.js';
import { chooseFormat, writeOutput, type OutputFlags } from '../output.js';
import { createQueryFlags } from '../plan/plan-flags.js';
import { runTimedQuery, checkSupportsObstacles } from '../plan/plan.js';
import { readCompositeQueryOptions, type CompositeQueryFlags } from '../plan/composite-query-options.js';
import { toPlanarPose } from '../plan/world-io.js';
import { loadObstacles, pickOptions, loadPlannerSource, type PlannerFlags } from '../setup.js';
import type { Terminal } from '../terminal.js';
import type { PoseArgument } from '../values.js';
import { replaceOptionNames } from '../messages.js';
import { DRIVE_FORMATS } from './drive-flags.js';
import { describeDrive, formatDriveCsv, createDriveReport } from './drive-output.js';

interface DriveFlags
  extends Omit<CompositeQueryFlags, 'previous'>, PlannerFlags, OutputFlags<(typeof DRIVE_FORMATS)[number]> {
  readonly from?: PoseArgument;
  readonly to?: PoseArgument;
  readonly obstacles?: string;
  readonly timeStep?: number;
  readonly latency?: number;
  readonly positionNoise?: number;
  readonly headingNoise?: number;
  readonly noiseSeed?: number;
  readonly maxError?: number;
}

export async function runDriveCommand([file]: string[], flags: DriveFlags, terminal: Terminal): Promise<number> {
  const options: PlanOptions = pickOptions(flags, [...createQueryFlags(), ...createPathFlags()]);
  validateOptions('drive', options, planOptionSchema);
  const format = chooseFormat(flags, DRIVE_FORMATS);
  const { timeStep = 0.02, latency, positionNoise, headingNoise, noiseSeed, maxError } = flags;
  createRangeValidator(1e-4, 1)(timeStep, 'timeStep');
  if (noiseSeed !== undefined) validateSeed(noiseSeed, 'noiseSeed');
  if (maxError !== undefined) validatePositive(maxError, 'maxError');
  const source = await loadPlannerSource(file, flags, terminal, true);
  const { world } = source;
  if (world.kind === 'meshes')
    throw new RoadspanError('invalid-argument', 'drive takes a map or a world of polygons, not meshes', { file });
  if (source.vehicle === undefined) {
    throw new RoadspanError('invalid-argument', 'drive needs `vehicle`, or a planner that was built with one');
  }
  const applyLimitFlags = (vehicle: Vehicle): Vehicle => ({ ...vehicle, ...pickMotionLimits(flags) });
  const noise = { latency, positionNoise, headingNoise, seed: noiseSeed };
  const [start, goal] = [
    resolveEndpoint('start', flags.from, world, terminal),
    resolveEndpoint('goal', flags.to, world, terminal),
  ];
  // Both calls validate their options, so bad input fails before the long build.
  resolveLimits({ vehicle: applyLimitFlags(source.vehicle) });
  new Simulator(start, { vehicle: applyLimitFlags(source.vehicle), ...noise });
  const compositeOptions = readCompositeQueryOptions(world, flags, terminal);
  const obstacles = loadObstacles(flags.obstacles);
  if (obstacles) checkSupportsObstacles(source.name);

  const planner = await source.getPlanner();
  const { result } = runTimedQuery(
    planner,
    { start, goal },
    { ...options, ...compositeOptions, ...(obstacles && { obstacles }) },
  );
  if (result.status !== 'solved') {
    const reason = replaceOptionNames(result.reason);
    if (format === 'json')
      writeOutput(
        terminal,
        flags.output,
        `${JSON.stringify({ status: result.status, reason, planner: planner.name })}\n`,
      );
    else terminal.err(`${result.status}: ${reason}\n`);
    return 1;
  }
  const path = result.path as Path;
  const vehicle = applyLimitFlags(toEffectiveVehicle(planner) ?? source.vehicle);
  const robot = getVehicleRobot(vehicle);
  const trajectory = timePath(path, { vehicle, world });
  const tracker = new Tracker(trajectory, { vehicle, latency, maxError });
  const run = simulateDrive(trajectory, tracker, new Simulator(path.start, { vehicle, ...noise }), timeStep);
  const check = checkPath(world, run.driven, { robot, obstacles });
  const report = { ...createDriveReport(trajectory, run, check), planner: planner.name, reached: result.reached };

  const summary = describeDrive(report);
  const svgOptions = {
    title: `${basename(file)}, ${planner.name}, ${summary}`,
    path,
    samples: run.samples,
    robot,
    obstacles,
    via: compositeOptions.via,
    contact: report.contact,
  };
  const formatters = {
    text: () => `${summary}\n`,
    json: () => `${JSON.stringify(report)}\n`,
    csv: () => formatDriveCsv(run.samples),
    svg: () => renderSimulationSvg(world, svgOptions),
  };
  writeOutput(terminal, flags.output, formatters[format]());
  const isToFile = flags.output !== undefined && flags.output !== '-';
  if (format === 'csv' || format === 'svg') (isToFile ? terminal.out : terminal.err)(`${summary}\n`);
  return report.status === 'arrived' ? 0 : 1;
}

function resolveEndpoint(
  name: 'start' | 'goal',
  input: PoseArgument | undefined,
  world: PlanarWorld,
  terminal: Terminal,
): PoseInput {
  const pose = input ? toPlanarPose(input, name, terminal) : world[name];
  if (pose !== undefined) return pose;
  throw new RoadspanError('invalid-argument', `the world has no ${name} of its own; give \`${name}\``);
}
