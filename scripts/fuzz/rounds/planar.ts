// Rounds for the planners of polygon worlds and maps, and for curves on their own.
import {
  checkPath,
  createPlanner,
  deserializePlanner,
  plannerInfo,
  serializePlanner,
  timePath,
} from '../../../src/index.js';
import type {
  CheckOptions,
  Path,
  PlanarWorld,
  PlannerName,
  PlanResult,
  Pose,
  Robot,
  UpdatablePlanner,
} from '../../../src/index.js';
import type { Rng } from '../generate/rng.js';
import { OPTION_NAMES, QUERIES_PER_ROUND, sampleQueryOptions } from '../generate/options.js';
import { sampleEndpoints, sampleQuery, type Endpoints, type SamplingContext } from '../generate/poses.js';
import { sampleTurningRadius } from '../generate/vehicles.js';
import { createPreviousWorld, sampleObstacle, sampleRobot, sampleScenario, type Scenario } from '../generate/worlds.js';
import { addZones, sampleZones } from '../generate/zones.js';
import { findResultFaults, type OracleQuery } from '../oracle/result.js';
import { Clearance, computeCircumscribedRadius } from '../oracle/clearance.js';
import { isAboveLimit, createFault, type Faults } from '../oracle/fault.js';
import { computeRoundingError } from '../oracle/kinematics.js';
import { findCollisions, findDrivingFaults, sampleFaults, type Driving } from '../oracle/path.js';
import { createAllowedRegion, createObstacleSet, createShapeObstacleSet } from '../oracle/obstacle-set.js';
import { findCompositeQueryFaults } from '../oracle/composite-query.js';
import { findBackwardSlides, findPostProcessingFaults, findMarginFaults } from '../oracle/vehicle.js';
import { findSpeedZoneFaults } from '../oracle/zones.js';
import { computeCheckerMargin, SPACES, WITHOUT_OBSTACLES, type Family } from './families.js';
import { checkFaults, createTrial, type Subject } from './round.js';

/** The interval between composite queries, among those not needed for pairwise option coverage. */
const COMPOSITE_QUERY_INTERVAL = 7;
/** Trajectory samples that are checked against speed zones. */
const TRAJECTORY_SAMPLES = 100;

export function createPlanarSubject(planner: PlannerName, family: Family): Subject {
  const optionNames = plannerInfo(planner).extraObstacles ? OPTION_NAMES : WITHOUT_OBSTACLES;
  return {
    planner,
    space: family.space,
    round(rng) {
      const unzoned = sampleScenario(rng, family.side);
      const zones = sampleZones(rng, unzoned);
      const scenario = { ...unzoned, world: addZones(unzoned.world, zones) };
      const { world, cell } = scenario;
      const robot = sampleRobot(rng, cell);
      const { options: ownOptions, guarantees, margin, traits = [] } = family.recipe(rng, scenario, robot);
      const { vehicle } = ownOptions as CheckOptions;
      const options = vehicle ? ownOptions : { ...ownOptions, robot };
      const checked = vehicle ? { vehicle } : { robot, margin: margin?.distance, ...getCarOptions(guarantees) };
      const extraObstacles = rng.sampleArray(1, 3, () => sampleObstacle(rng, scenario));
      const reloaded = rng.sampleBoolean(0.5);
      const body = guarantees.plansHeadings ? robot : { radius: computeCircumscribedRadius(robot) };
      const worldClearances = [new Clearance(createAllowedRegion(world), body)];
      // A map's keepouts are rasterized by the library, so their exact shapes are checked as well.
      if (world.kind === 'occupancy' && zones?.keepouts?.length)
        worldClearances.push(new Clearance(createShapeObstacleSet(zones.keepouts), body));
      const extraClearance = new Clearance(createShapeObstacleSet(extraObstacles), body);
      const bounds = createBoundsOracle(unzoned);
      const samplingContext = createSamplingContext(scenario, body, guarantees.turningRadius ?? 2 * cell);
      const previousWorld = rng.sampleBoolean(0.3)
        ? addZones(createPreviousWorld(rng, unzoned), rng.pickItem([zones, sampleZones(rng, unzoned)]))
        : undefined;
      const warmUp = previousWorld && sampleQuery(rng, samplingContext);
      const history = [...(previousWorld ? ['updated'] : []), ...(reloaded ? ['saved and loaded'] : [])];
      return {
        setup: { world, options, reloaded, previousWorld },
        traits: [...traits, ...getTraits(scenario, robot), ...history],
        build() {
          const first: UpdatablePlanner = createPlanner(planner, previousWorld ?? world, options);
          // A query fills caches, which the update must not leave stale.
          let previous = warmUp && getPath(first.plan(warmUp.start, warmUp.goal));
          const built = previousWorld ? first.updated(world) : first;
          const used = reloaded ? deserializePlanner(serializePlanner(built)) : built;
          return (rng, queryIndex) => {
            if (queryIndex >= QUERIES_PER_ROUND / 2 && queryIndex % COMPOSITE_QUERY_INTERVAL === 0) {
              return createTrial(
                used,
                built,
                queryIndex,
                sampleCompositeQuery(rng, samplingContext, previous),
                function* (query, result) {
                  previous = getPath(result) ?? previous;
                  yield* findCompositeQueryFaults(query, result, guarantees, { clearances: worldClearances, bounds });
                },
              );
            }
            const options = sampleQueryOptions(rng, queryIndex, optionNames, { cell, obstacles: extraObstacles });
            return createTrial(
              used,
              built,
              queryIndex,
              { ...sampleQuery(rng, samplingContext), options },
              function* (query, result) {
                const { obstacles } = options;
                const clearances = obstacles?.length ? [...worldClearances, extraClearance] : worldClearances;
                const found = [...findResultFaults(query, result, guarantees, { clearances, bounds })];
                if (result.status !== 'solved') return yield* found;
                if (!guarantees.reverses) found.push(...findBackwardSlides(result.path));
                if (margin) found.push(...findMarginFaults(query, result, margin, clearances));
                yield* found;
                yield* sampleFaults(result.path, rng.next());
                yield* findTimingFaults(result.path, world, cell);
                const reduced = vehicle &&
                  result.margin !== undefined && { vehicle: { ...vehicle, margin: result.margin } };
                yield* checkFaults(checkPath(world, result.path, { ...checked, ...reduced, obstacles }), found);
                if (vehicle && options.smooth !== false && (query.options.timeLimit ?? Infinity) > 1)
                  yield* findPostProcessingFaults(
                    result,
                    used.plan(query.start, query.goal, { ...options, smooth: false }),
                  );
              },
            );
          };
        },
      };
    },
  };
}

function* findTimingFaults(path: Path, world: PlanarWorld, cell: number): Faults {
  if (!world.speedZones) return;
  const maxSpeed = 5 * cell;
  const trajectory = timePath(path, { maxSpeed, maxAcceleration: 3 * cell, world });
  const points = trajectory.sample(trajectory.duration / TRAJECTORY_SAMPLES || 1);
  yield* findSpeedZoneFaults(points, world.speedZones, maxSpeed);
}

const getPath = (result: PlanResult): Path | undefined => (result.status === 'solved' ? result.path : undefined);

/** Half of the queries with a `previous` path run from a pose on it to its end. */
function sampleCompositeQuery(rng: Rng, samplingContext: SamplingContext, previous: Path | undefined): OracleQuery {
  const via = rng.sampleArray(0, 2, () => sampleQuery(rng, samplingContext).start);
  const options = { closest: rng.sampleBoolean(0.5), previous, ...(rng.sampleBoolean(0.5) && { via }) };
  if (previous === undefined || rng.sampleBoolean(0.5)) return { ...sampleQuery(rng, samplingContext), options };
  const { x, y, theta } = rng.pickItem(previous.sample(previous.length / 8 || 1));
  return { start: { x, y, theta }, goal: previous.end, options };
}

/** A curve ignores the world, so this tests `checkPath` on paths that do collide. */
export function createCurveSubject(
  curve: (from: Pose, to: Pose, radius: number) => Path,
  space: 'dubins' | 'reeds-shepp',
): Subject {
  return {
    planner: curve.name,
    space,
    round(rng) {
      const scenario = sampleScenario(rng, 24);
      const robot = sampleRobot(rng, scenario.cell);
      const turningRadius = sampleTurningRadius(rng, scenario.cell);
      const driving = { ...SPACES[space], turningRadius };
      const clearance = new Clearance(createAllowedRegion(scenario.world), robot);
      const samplingContext = createSamplingContext(scenario, robot, turningRadius);

      function* findFaults(path: Path, { start, goal, knownPath }: Endpoints): Faults {
        const { segments, length } = path;
        const found = [...findDrivingFaults({ segments, length, start, end: goal }, driving)];
        yield* found;
        // The length needed to correct a lateral error grows with its square root.
        const tolerance = 4 * Math.sqrt(computeRoundingError(start) * turningRadius);
        if (
          knownPath &&
          (driving.reverses || !knownPath.reverses) &&
          isAboveLimit(length, knownPath.length + tolerance)
        )
          yield createFault('detour', `the curve is ${length} long, and a known path ${knownPath.length}`);
        const touches = [...findCollisions(path, [clearance])];
        const grazes =
          touches.length === 0 && !findCollisions(path, [clearance], computeCheckerMargin(scenario)).next().done;
        if (!grazes)
          yield* checkFaults(checkPath(scenario.world, path, { robot, ...getCarOptions(driving) }), [
            ...found,
            ...touches,
          ]);
      }
      return {
        setup: { world: scenario.world, robot, turningRadius },
        traits: getTraits(scenario, robot),
        build: () => (rng) => {
          const query = sampleEndpoints(rng, samplingContext);
          return {
            query,
            run() {
              const path = curve(query.start, query.goal, turningRadius);
              return {
                result: { status: 'solved', path },
                faults: [...findFaults(path, query), ...sampleFaults(path, rng.next())],
              };
            },
          };
        },
      };
    },
  };
}

/** In the library's checks, a turning radius also forbids turns in place. */
export function getCarOptions({
  kinds,
  reverses,
  turningRadius,
}: Driving): Pick<CheckOptions, 'turningRadius' | 'reverse'> {
  return { reverse: reverses, turningRadius: kinds.includes('turn') ? undefined : turningRadius };
}

function createSamplingContext(scenario: Scenario, robot: Robot, turningRadius: number): SamplingContext {
  return { ...scenario, clearance: new Clearance(createObstacleSet(scenario.world), robot), turningRadius };
}

function createBoundsOracle({ world }: Scenario): Clearance {
  const empty =
    world.kind === 'polygons' ? { ...world, obstacles: [] } : { ...world, blocked: world.blocked.map(() => 0) };
  return new Clearance(createObstacleSet(empty), { radius: 0 });
}

function getTraits({ world }: Scenario, robot: Robot): string[] {
  const shape = 'footprint' in robot ? 'footprint' : robot.radius > 0 ? 'disc' : 'point';
  const zoneKinds = (['keepouts', 'speedZones'] as const).filter((key) => world[key]?.length);
  return [`world ${world.kind}`, `robot ${shape}`, ...zoneKinds.map((key) => `${key} in ${world.kind}`)];
}
