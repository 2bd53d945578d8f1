// `roadspan plan`: runs one query or a file of queries.
import { basename } from 'node:path';
import { RoadspanError } from '../../core/errors.js';
import { validateOptions } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import { planOptionSchema, type Planner, type PlanOptions } from '../../core/planner.js';
import type { PoseInput } from '../../geometry/pose.js';
import { streamBatch } from '../../node/batch-stream.js';
import { toFileName, readBytes } from '../../node/files.js';
import { validateThreads } from '../../node/worker-pool.js';
import type { TimedResult } from '../../io/paths/query-results.js';
import type { MeshPlanner } from '../../planners/roadmap/mesh-planners.js';
import type { RoadmapPlanOptions } from '../../planners/roadmap/query-options.js';
import { filterPlannerNames, plansHeadings, getPlannerDescriptor } from '../../planners/table.js';
import { renderSvg } from '../../render/world-svg.js';
import { shouldMeasureByDefault, createPathMeasurer } from '../../benchmark/planner-vehicle.js';
import type { World } from '../../world/any-world.js';
import type { WorldPlanner } from '../../world/world-planner.js';
import { createPathFlags } from '../flags.js';
import { readStdinQueries } from './stdin-queries.js';
import { resolveGoalHeading, appendFinalTurn } from './goal-heading.js';
import { chooseFormat, writeOutput, type OutputFlags } from '../output.js';
import { PLAN_FORMATS, createQueryFlags } from './plan-flags.js';
import { formatResults, getSolvedPaths, getRotatedMapWarning, type PlanFormat, type PoseFlags } from './plan-output.js';
import { loadObstacles, pickOptions, loadPlannerSource, type PlannerFlags } from '../setup.js';
import {
  getExtraResultFields,
  readCompositeQueryOptions,
  type CompositeQueryFlags,
} from './composite-query-options.js';
import { createPlanarIo, type AnyPath, type PlanQuery, type WorldIo } from './world-io.js';
import { createWarningHandler, type Terminal } from '../terminal.js';
import type { PoseArgument } from '../values.js';
import { replaceOptionNames } from '../messages.js';

interface PlanFlags extends CompositeQueryFlags, PlannerFlags, PoseFlags, OutputFlags<PlanFormat> {
  readonly from?: PoseArgument;
  readonly to?: PoseArgument[];
  readonly queries?: string;
  readonly obstacles?: string;
  readonly showGraph?: boolean;
  readonly figures?: boolean;
}

interface GrowingPlanner extends Planner<PoseInput, AnyPath> {
  growUntilSolved: Planner<PoseInput, AnyPath>['plan'];
}

export async function runPlanCommand([file]: string[], flags: PlanFlags, terminal: Terminal): Promise<number> {
  const options: PlanOptions = pickOptions(flags, [...createQueryFlags(), ...createPathFlags()]);
  validateOptions('plan', options, planOptionSchema);
  const format = chooseFormat(flags, PLAN_FORMATS);
  validateFormatFlags(format, flags);
  if (flags.threads !== undefined) validateThreads(flags.threads, 'threads');
  const isBatch = flags.queries !== undefined;
  const isStreaming = flags.queries === '-';
  if (isStreaming && (flags.threads ?? 1) !== 1)
    throw new RoadspanError('invalid-argument', '`queries` - answers a row at a time, so `threads` cannot share them');
  const source = await loadPlannerSource(file, flags, terminal, true);
  if (flags.showGraph && getPlannerDescriptor(source.name).family === 'tree') {
    throw new RoadspanError(
      'unknown-option',
      `${source.name} builds no graph for \`showGraph\`; use \`planner\` prm or lattice`,
    );
  }
  const { world } = source;
  const io: WorldIo =
    world.kind === 'meshes'
      ? (await import('./mesh-io.js')).createMeshIo(world, flags, format)
      : createPlanarIo(world, flags, source.vehicle);
  const hasQuery = (flags.from ?? flags.to ?? flags.queries ?? (world.start && world.goal)) !== undefined;
  if (!hasQuery && format === 'svg' && world.kind !== 'meshes') {
    const graph = flags.showGraph ? (await source.getPlanner()).graph() : undefined;
    const { start, goal } = world;
    const svgOptions = { title: basename(file), graph, start, goal, obstacles: loadObstacles(flags.obstacles) };
    writeOutput(terminal, flags.output, renderSvg(world, svgOptions));
    terminal.err('no query was given, so the picture shows only the world; for a path, give --from and --to\n');
    return 2;
  }
  const queries = readQueries(world, io, flags, terminal);
  const compositeOptions = readCompositeQueryOptions(world, flags, terminal);
  const warning = format === 'ros1' || format === 'ros2' ? getRotatedMapWarning(world) : undefined;
  if (warning !== undefined) createWarningHandler(terminal)({ message: warning });
  const obstacles = loadObstacles(flags.obstacles);
  if (obstacles) checkSupportsObstacles(source.name);
  const planner = await source.getPlanner();

  // JSON, and text on stdout, already include failures.
  const reportsFailures = format !== 'json' && (format !== 'text' || flags.output !== undefined);
  const turnsAtGoal = !plansHeadings(planner);
  const shouldMeasure = flags.figures ?? (!isBatch || shouldMeasureByDefault(planner));
  const measurePath =
    shouldMeasure && world.kind !== 'meshes' ? createPathMeasurer(world, planner, obstacles) : undefined;
  const sampling: WorldIo['sampling'] = {
    ...io.sampling,
    extraFields: getExtraResultFields(compositeOptions),
    computeMetrics: measurePath && ((path, endHeading) => measurePath(appendFinalTurn(path as Path, endHeading))),
  };
  const poseFlags = { ...flags, frame: world.kind === 'meshes' ? flags.frame : world.frame };
  let failureCount = 0;
  function* generateResults(): Generator<TimedResult<AnyPath>> {
    let index = -1;
    for (const { query, result, timeMs } of runQueries(
      planner,
      queries,
      { ...options, ...compositeOptions, obstacles },
      flags.threads ?? 1,
    )) {
      index++;
      if (result.status === 'solved') {
        const goal = [query.goal].flat()[result.goalIndex];
        const getArrivalHeading = (): number => (result.path as Path).end.theta;
        yield {
          result,
          timeMs,
          endHeading: turnsAtGoal ? resolveGoalHeading(goal, getArrivalHeading, options.goalHeading) : undefined,
        };
        continue;
      }
      failureCount++;
      const reason = replaceOptionNames(result.reason);
      if (reportsFailures) terminal.err(`${isBatch ? `query ${index}: ` : ''}${result.status}: ${reason}\n`);
      yield { result: { ...result, reason }, timeMs };
    }
  }

  // The exit code depends on a single query's result, so compute that even if the output is closed.
  const queryResults = isBatch ? generateResults() : [...generateResults()];

  if (format === 'svg') {
    const [singleQuery] = isBatch ? [] : queries;
    const svg = io.renderPlot(planner, {
      paths: getSolvedPaths(queryResults),
      graph: flags.showGraph ? planner.graph() : undefined,
      ...(obstacles && { obstacles }),
      ...(compositeOptions.via && { via: compositeOptions.via }),
      title: `${basename(file)}, ${planner.name}`,
      ...(singleQuery && {
        start: singleQuery.start,
        goal: Array.isArray(singleQuery.goal) ? undefined : singleQuery.goal,
      }),
    });
    writeOutput(terminal, flags.output, svg);
  } else if (format === 'path') {
    // Write nothing on failure: an empty file would look like a path, and overwrite an existing one.
    const content = [...formatResults(format, queryResults, sampling, poseFlags, isBatch)];
    if (failureCount === 0) writeOutput(terminal, flags.output, content);
  } else if (isStreaming && (flags.output ?? '-') === '-') {
    // The producer of the rows may be waiting for this result, so do not buffer.
    for (const chunk of formatResults(format, queryResults, sampling, poseFlags, isBatch)) {
      terminal.out(chunk);
      if (terminal.isOutClosed?.()) break;
    }
  } else {
    writeOutput(terminal, flags.output, formatResults(format, queryResults, sampling, poseFlags, isBatch));
  }
  return failureCount > 0 && !isBatch ? 1 : 0;
}

function validateFormatFlags(format: PlanFormat, flags: PlanFlags): void {
  if (flags.queries !== undefined && format === 'path') {
    throw new RoadspanError('invalid-argument', 'a .path file holds one path; for `queries`, use `format` csv or json');
  }
  const formatsByFlag = { showGraph: ['svg'], stamp: ['ros1', 'ros2'] };
  for (const [name, formats] of Object.entries(formatsByFlag)) {
    const value = flags[name as keyof typeof formatsByFlag];
    if (value === undefined || value === false || formats.includes(format)) continue;
    throw new RoadspanError('invalid-argument', `\`${name}\` is for \`format\` ${formats.join(' or ')}, not ${format}`);
  }
}

export function checkSupportsObstacles(name: string): void {
  if (getPlannerDescriptor(name).extraObstacles) return;
  const supportedPlanners = filterPlannerNames((row) => row.extraObstacles).join(' or ');
  throw new RoadspanError(
    'unknown-option',
    `${name} does not take the option \`obstacles\`; use the planner ${supportedPlanners}`,
  );
}

function readQueries(world: World, io: WorldIo, flags: PlanFlags, terminal: Terminal): Iterable<PlanQuery> {
  if (flags.queries === '-') return readStdinQueries(io, terminal);
  if (flags.queries !== undefined) {
    const file = toFileName(flags.queries);
    return io.parseQueries(readBytes(file), { file, onWarning: createWarningHandler(terminal) });
  }
  const start = flags.from ? io.toPose(flags.from, 'start', terminal) : world.start;
  const goals = flags.to?.map((goal) => io.toPose(goal, 'goal', terminal)) ?? (world.goal && [world.goal]);
  if (start === undefined || goals === undefined) {
    const missing = start === undefined ? 'start' : 'goal';
    throw new RoadspanError(
      'invalid-argument',
      `the world has no ${missing} of its own; give \`${missing}\` or \`queries\``,
    );
  }
  return [{ start, goal: goals.length === 1 ? goals[0] : goals }];
}

/** Computes results lazily, so that output streams. */
function* runQueries(
  planner: WorldPlanner | MeshPlanner,
  queries: Iterable<PlanQuery>,
  options: RoadmapPlanOptions,
  threads: number,
): Generator<TimedResult<AnyPath> & { query: PlanQuery }> {
  if (threads === 1 || !Array.isArray(queries) || queries.length === 1) {
    for (const query of queries) yield { query, ...runTimedQuery(planner, query, options) };
    return;
  }
  if (options.timeLimit !== undefined && canGrow(planner)) {
    throw new RoadspanError(
      'invalid-argument',
      'a roadmap grows under `timeLimit`, so `threads` cannot share it; leave one out',
    );
  }
  let queryIndex = 0;
  for (const { results, timesMs } of streamBatch(planner, queries, options, threads)) {
    for (const [index, result] of results.entries()) {
      yield { query: queries[queryIndex++], result: result as TimedResult<AnyPath>['result'], timeMs: timesMs[index] };
    }
  }
}

function canGrow(planner: { readonly name: string }): planner is GrowingPlanner {
  return getPlannerDescriptor(planner.name).grows === true;
}

export function runTimedQuery(
  planner: Planner<PoseInput, AnyPath>,
  { start, goal }: PlanQuery,
  options: RoadmapPlanOptions,
): TimedResult<AnyPath> {
  const { timeLimit } = options;
  const startTime = performance.now();
  const result =
    timeLimit !== undefined && canGrow(planner)
      ? planner.growUntilSolved(start, goal, { ...options, timeLimit })
      : planner.plan(start, goal, options);
  return { result, timeMs: performance.now() - startTime };
}
