// Seeded random queries that a planner can solve.
import { RoadspanError } from '../../core/errors.js';
import type { Planner } from '../../core/planner.js';
import { reportProgress, type BuildControl } from '../../core/progress.js';
import { Random } from '../../core/random.js';
import { fromFrame, type Point, type PoseInput } from '../../geometry/pose.js';
import { plansHeadings } from '../../planners/table.js';
import { FREE } from '../../world/occupancy-world.js';
import type { PlanarWorld } from '../../world/world.js';
import type { RobotSettings } from '../../robot/driving-options.js';
import { getPlannerTraits } from './bench-reference.js';

export interface BenchQuery {
  readonly start: PoseInput;
  readonly goal: PoseInput;
  /** The query's line number in its file. */
  readonly line?: number;
  /** From a scenario: the length of the shortest 8-connected path, or `Infinity`. */
  readonly optimalLength?: number;
}

interface QueryGenerator {
  sampleRandomQueries?(count: number, seed: number): BenchQuery[];
}

/** RNG stream that makes the queries independent of the samples of a roadmap with the same seed. */
const QUERY_STREAM = 0x9e37;
/** Sampling stops after this many consecutive failures. */
const MAX_CONSECUTIVE_FAILURES = 200_000;
/**
 * The number of failures that an unsuccessful search counts as. A blocked endpoint or a connected-component test is
 * nearly free.
 */
const FAILED_SEARCH_WEIGHT = 500;

export function sampleQueries(
  world: PlanarWorld,
  planner: Planner & QueryGenerator & Partial<RobotSettings>,
  count: number,
  seed: number,
  control: BuildControl,
): BenchQuery[] {
  // A vehicle plans to exact poses, and lattice states as endpoints would omit the cost of connecting to them.
  const plannerQueries = planner.objective?.isPostProcessed ? undefined : planner.sampleRandomQueries?.(count, seed);
  const queries = plannerQueries ?? sampleSolvableQueries(world, planner, count, seed, control);
  if (queries.length === count) return queries;
  const message = `${planner.name} solves too few random queries in this world; use a smaller robot, or give \`queries\``;
  throw new RoadspanError('invalid-argument', message);
}

// Endpoints are not graph vertices, which would omit the cost of connecting to a subgoal graph or a roadmap.
function sampleSolvableQueries(
  world: PlanarWorld,
  planner: Planner,
  count: number,
  seed: number,
  control: BuildControl,
): BenchQuery[] {
  if (world.kind === 'occupancy' && !world.blocked.includes(FREE)) return [];
  const random = new Random(seed, QUERY_STREAM);
  const { family, options } = getPlannerTraits(planner);
  const hasHeadings = family ? plansHeadings({ name: planner.name, options }) : (options.space ?? 'r2') !== 'r2';
  const samplePose = (): PoseInput => {
    const point = samplePoint(world, random, options.vehicle === undefined);
    return hasHeadings ? { ...point, theta: random.nextInRange(-Math.PI, Math.PI) } : point;
  };

  const queries: BenchQuery[] = [];
  for (let failures = 0; queries.length < count && failures < MAX_CONSECUTIVE_FAILURES;) {
    reportProgress(control, 'drawing queries', queries.length, count);
    const [start, goal] = [samplePose(), samplePose()];
    const result = planner.plan(start, goal);
    if (result.status === 'solved' && result.path.cost > 0) {
      queries.push({ start, goal });
      failures = 0;
    } else {
      failures += result.status === 'no-path' && !result.proven ? FAILED_SEARCH_WEIGHT : 1;
    }
  }
  return queries;
}

/** Samples a point in a free cell, or anywhere in the bounds of a polygon world. */
function samplePoint(world: PlanarWorld, random: Random, atCenter: boolean): Point {
  if (world.kind === 'polygons') {
    const { minX, minY, maxX, maxY } = world.bounds;
    return { x: random.nextInRange(minX, maxX), y: random.nextInRange(minY, maxY) };
  }
  const { blocked, width, resolution, origin } = world;
  let cell = random.nextInt(blocked.length);
  while (blocked[cell] !== FREE) cell = random.nextInt(blocked.length);
  const sampleCellOffset = (): number => (atCenter ? 0.5 : random.next());
  const { x, y } = fromFrame(
    origin,
    ((cell % width) + sampleCellOffset()) * resolution,
    (Math.floor(cell / width) + sampleCellOffset()) * resolution,
  );
  return { x, y };
}
