// Dynamic scheduling of a batch: each thread claims the next chunk of queries from an atomic counter.
import { isRecord, findMisnamedHeadingKey } from '../core/options.js';
import { Path } from '../core/path.js';
import type { Planner, PlanOptions } from '../core/planner.js';
import type { PlanResult } from '../core/result.js';
import type { PoseInput } from '../geometry/pose.js';

export interface BatchQuery<State = PoseInput> {
  readonly start: State;
  readonly goal: State | readonly State[];
}

export interface BatchWork<Options = PlanOptions> {
  readonly queries: readonly BatchQuery[] | Float64Array;
  readonly options: Options;
  readonly threads: number;
  /** Shared counters: the number of claimed queries at `CLAIMED`, and of delivered results at `DELIVERED`. */
  readonly counters: Int32Array;
}

export const CLAIMED = 0;
export const DELIVERED = 1;

/** The results of consecutive queries, starting at index `first`. */
export interface Chunk<Results = PlanResult<unknown>[]> {
  readonly first: number;
  readonly results: Results;
  readonly timesMs: Float64Array;
}

export type AnyPlanner = Planner<PoseInput, unknown>;

/** Target duration of a chunk: long enough to amortize its message, short enough to keep the event loop responsive. */
export const CHUNK_MS = 20;
const QUERY_STRIDE = 6;
/** Keys that describe the motion state of a start pose. */
const MOTION_KEYS = ['speed', 'v', 'curvature'];
const POSE_KEYS = ['x', 'y', 'theta', 'z', 'qx', 'qy', 'qz', 'qw', ...MOTION_KEYS];

export function* runClaimedChunks(planner: AnyPlanner, work: BatchWork): Generator<Chunk, void> {
  const { queries, threads, counters } = work;
  const count = queries instanceof Float64Array ? queries.length / QUERY_STRIDE : queries.length;
  for (let size = 1, first; (first = Atomics.add(counters, CLAIMED, size)) < count;) {
    const startTime = performance.now();
    const chunk = runChunk(planner, work, first, Math.min(size, count - first));
    const sizeWithinBudget = (size * CHUNK_MS) / (performance.now() - startTime);
    yield chunk;
    // Chunks shrink toward the end, so that the threads finish together.
    const fairSize = (count - Atomics.load(counters, CLAIMED)) / (2 * threads);
    size = Math.max(1, Math.floor(Math.min(2 * size, sizeWithinBudget, fairSize)));
  }
}

export function runChunk(planner: AnyPlanner, { queries, options }: BatchWork, first: number, size: number): Chunk {
  const timesMs = new Float64Array(size);
  const results: PlanResult<unknown>[] = [];
  for (let index = 0, before = performance.now(); index < size; index++) {
    const { start, goal } = getQuery(queries, first + index);
    results.push(planner.plan(start, goal, options));
    const now = performance.now();
    timesMs[index] = now - before;
    before = now;
  }
  return { first, results, timesMs };
}

/**
 * Packs planar, single-goal queries that start at rest into shared memory, as x, y and theta (NaN if omitted) of each
 * endpoint. Other queries are copied.
 */
export function shareQueries(queries: readonly BatchQuery[]): BatchWork['queries'] {
  const isPlanarPose = (endpoint: PoseInput): boolean =>
    !Array.isArray(endpoint) && !('z' in endpoint) && !findMisnamedHeadingKey(endpoint);
  if (
    !queries.every(
      ({ start, goal }) =>
        isPlanarPose(start) && !MOTION_KEYS.some((key) => key in start) && isPlanarPose(goal as PoseInput),
    )
  ) {
    return queries.map(({ start, goal }) => ({
      start: copyPose(start),
      goal: Array.isArray(goal) ? goal.map(copyPose) : copyPose(goal as PoseInput),
    }));
  }
  const numbers = new Float64Array(new SharedArrayBuffer(8 * QUERY_STRIDE * queries.length));
  const writePose = ({ x, y, theta = NaN }: PoseInput, offset: number): void => {
    numbers[offset] = x;
    numbers[offset + 1] = y;
    numbers[offset + 2] = theta;
  };
  queries.forEach(({ start, goal }, index) => {
    writePose(start, QUERY_STRIDE * index);
    writePose(goal as PoseInput, QUERY_STRIDE * index + 3);
  });
  return numbers;
}

/** Options for `postMessage`. `previous` is JSON, because structured cloning would drop a path's segments. */
export type SerializedOptions = Omit<PlanOptions, 'previous'> & { readonly previous?: ReturnType<Path['toJSON']> };

export function serializeOptions({ previous, via, ...others }: PlanOptions): SerializedOptions {
  const copyWaypoint = (waypoint: PoseInput): PoseInput =>
    isRecord(waypoint) ? copyPose(waypoint) : ({} as PoseInput);
  return { ...others, via: via?.map(copyWaypoint), previous: previous?.toJSON() };
}

export function deserializeOptions({ previous, ...others }: SerializedOptions): PlanOptions {
  return { ...others, previous: previous && Path.fromSegments(previous.start, previous.segments, previous.cost) };
}

/** Copies the keys that a planner reads, dropping getters and methods, which cannot be cloned. */
function copyPose(pose: PoseInput): PoseInput {
  const copy: Record<string, unknown> = {};
  for (const key of [...POSE_KEYS, findMisnamedHeadingKey(pose) ?? 'theta']) {
    const value: unknown = Reflect.get(pose, key);
    if (value !== undefined) copy[key] = typeof value === 'number' ? value : NaN;
  }
  return copy as unknown as PoseInput;
}

function getQuery(queries: BatchWork['queries'], index: number): BatchQuery {
  if (!(queries instanceof Float64Array)) return queries[index];
  return { start: readPose(queries, QUERY_STRIDE * index), goal: readPose(queries, QUERY_STRIDE * index + 3) };
}

function readPose(numbers: Float64Array, offset: number): PoseInput {
  return {
    x: numbers[offset],
    y: numbers[offset + 1],
    theta: Number.isNaN(numbers[offset + 2]) ? undefined : numbers[offset + 2],
  };
}
