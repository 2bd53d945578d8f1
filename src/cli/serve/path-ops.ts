// The ops `plan`, `trajectory` and `check`.
import { RoadspanError } from '../../core/errors.js';
import { validateFinite, validateBoolean, createEnumValidator } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import { planOptionSchema, type PlanOptions } from '../../core/planner.js';
import { toResultFields, type TimedResult } from '../../io/paths/query-results.js';
import { checkPath, type CheckOptions } from '../../trajectory/check.js';
import { pathThrough } from '../../trajectory/pose-list.js';
import type { RoadmapPlanOptions } from '../../planners/roadmap/query-options.js';
import { plansHeadings } from '../../planners/table.js';
import { renderSvg } from '../../render/world-svg.js';
import { shouldMeasureByDefault, createPathMeasurer } from '../../benchmark/planner-vehicle.js';
import { getMinMargin } from '../../robot/vehicle.js';
import { resolveGoalHeading, appendFinalTurn } from '../plan/goal-heading.js';
import { runTimedQuery, checkSupportsObstacles } from '../plan/plan.js';
import {
  skipValidation,
  checkFields,
  getField,
  pickFields,
  readGoal,
  readWaypoints,
  readPathPoses,
  readStart,
} from './fields.js';
import type { CachedPath } from './path-cache.js';
import { outputSchema, createPoseOutput } from './pose-output.js';
import { isId, type Request } from './request.js';
import type { Session } from './session.js';

const querySchema = {
  ...Object.fromEntries(Object.entries(planOptionSchema).filter(([name]) => name !== 'profile')),
  previous: skipValidation,
  obstacles: skipValidation,
};
const planSchema = {
  start: skipValidation,
  goal: skipValidation,
  figures: validateBoolean,
  ...querySchema,
  ...outputSchema,
  format: createEnumValidator(['json', 'ros1', 'ros2', 'svg']),
};

export function handlePlan(request: Request, session: Session): object {
  checkFields('plan', request, planSchema);
  const { world, planner, measurePath } = session.state;
  const throwMissing = (name: string): never =>
    getField(request, name).throwInvalid('is missing, and the world has none of its own');
  const start =
    getField(request, 'start').readOptional((pose) => readStart(pose, request)) ?? world.start ?? throwMissing('start');
  const goal =
    getField(request, 'goal').readOptional((pose) => readGoal(pose, request)) ?? world.goal ?? throwMissing('goal');
  const options = readQueryOptions(request, session);
  const output = createPoseOutput(request, session, { startSpeed: start.speed, startCurvature: start.curvature });

  const { result, timeMs } = runTimedQuery(planner, { start, goal }, options) as TimedResult;
  const path = result.status === 'solved' ? result.path : undefined;
  const endHeading =
    result.status === 'solved' && !plansHeadings(planner)
      ? resolveGoalHeading([goal].flat()[result.goalIndex], () => result.path.end.theta, options.goalHeading)
      : undefined;
  const measureQueryPath = options.obstacles ? createPathMeasurer(world, planner, options.obstacles) : measurePath;
  const shouldMeasure = request.fields.figures ?? session.flags.figures ?? shouldMeasureByDefault(planner);
  const computeMetrics = shouldMeasure
    ? (found: Path) => measureQueryPath(appendFinalTurn(found, endHeading))
    : undefined;
  const renderPlot = (): string =>
    renderSvg(world, {
      paths: path ? [appendFinalTurn(path, endHeading)] : [],
      robot: planner.robot,
      start,
      goal: Array.isArray(goal) ? undefined : goal,
      via: options.via,
      obstacles: options.obstacles,
      title: path ? planner.name : `${planner.name}, ${result.status}`,
    });
  const fields = {
    ...toResultFields({ result, timeMs, endHeading }, { ...output.sampling, computeMetrics }, false),
    ...output.createFields(() => (path ? output.sampling.samplePoses(path, endHeading) : [])),
    ...(request.fields.format === 'svg' && { svg: renderPlot() }),
  };
  // A reused id must no longer refer to the older path.
  if (request.id !== null && path) session.paths.set(request.id, { path, endHeading });
  else if (request.id !== null) session.paths.delete(request.id);
  return fields;
}

function readQueryOptions(request: Request, session: Session): RoadmapPlanOptions {
  const options = { ...session.queryDefaults, ...pickFields<RoadmapPlanOptions>(request.fields, querySchema) };
  if (options.obstacles !== undefined) checkSupportsObstacles(session.state.planner.name);
  const parsed: PlanOptions = {
    ...getField(request, 'via').readOptional((via) => ({ via: readWaypoints(via, request) })),
    ...getField(request, 'previous').readOptional(() => ({ previous: readPath('previous', request, session).path })),
  };
  return { ...options, ...parsed };
}

export function handleTrajectory(request: Request, session: Session): object {
  const startSchema = { startSpeed: validateFinite, startCurvature: validateFinite };
  checkFields('trajectory', request, { path: skipValidation, ...startSchema, ...outputSchema });
  const { sampling, createFields } = createPoseOutput(request, session, pickFields(request.fields, startSchema));
  if (sampling.computeDuration === undefined) {
    const message = 'a trajectory needs `maxSpeed` and `maxAcceleration`, or a vehicle that has them';
    throw new RoadspanError('invalid-argument', message);
  }
  const { path, endHeading } = readPath('path', request, session);
  const duration = sampling.computeDuration(path, endHeading);
  return { length: path.length, duration, ...createFields(() => sampling.samplePoses(path, endHeading)) };
}

const checkSchema = {
  turningRadius: skipValidation,
  reverse: skipValidation,
  margin: skipValidation,
  obstacles: skipValidation,
};

export function handleCheck(request: Request, session: Session): object {
  checkFields('check', request, { path: skipValidation, ...checkSchema });
  const { world, planner, vehicle } = session.state;
  const entry = getField(request, 'path');
  const cached = isId(entry.value) ? session.paths.get(entry.value, 'path') : undefined;
  const path = cached ? appendFinalTurn(cached.path, cached.endHeading) : readPathPoses(entry, request);
  const margin = getMinMargin(planner.options);
  const overrides = pickFields<CheckOptions>(request.fields, checkSchema);
  return checkPath(world, path, { vehicle, robot: planner.robot, margin, ...overrides });
}

function readPath(name: string, request: Request, { paths }: Session): CachedPath {
  const entry = getField(request, name);
  return isId(entry.value) ? paths.get(entry.value, name) : { path: pathThrough(readPathPoses(entry, request)) };
}
