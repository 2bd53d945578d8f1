// Runs lattice queries whose optimal costs are known, and summarizes the results.
import type { Planner, QueryProfile } from '../src/core/planner.js';
import type { Pose } from '../src/geometry/pose.js';
import { DijkstraSearch } from '../src/planners/lattice/search/dijkstra.js';
import type { LatticePlanner, LatticeSettings } from '../src/planners/lattice/lattice-planner.js';
import { Lattice, type LatticeSections } from '../src/planners/lattice/lattice.js';
import { expandPath } from './harness.js';

export interface Query {
  readonly start: Pose;
  readonly goal: Pose;
  readonly optimalCost: number;
}

/** Times are means over the queries, in milliseconds. */
export interface Run extends QueryProfile {
  readonly ms: number;
  readonly meanRatio: number;
  readonly p95Ratio: number;
  readonly worstRatio: number;
}

const ROUND_COUNT = 10;
const WARM_UP_MS = 300;

export function runQueries(planner: Planner, queries: readonly Query[]): Run {
  const warmUpEnd = performance.now() + WARM_UP_MS;
  for (const { start, goal } of queries) if (performance.now() < warmUpEnd) planner.plan(start, goal);
  const profile = { connectMs: 0, searchMs: 0, refineMs: 0 };
  const startTime = performance.now();
  const ratios = queries.map(({ start, goal, optimalCost }) => {
    const cost = computeCost(planner, start, goal, profile);
    return optimalCost === 0 ? 1 : cost / optimalCost;
  });
  const ms = performance.now() - startTime;
  if (Math.min(...ratios) < 1 - 1e-6) throw new Error(`${planner.name} found a path below the least cost`);
  const computeMean = (total: number): number => total / queries.length;
  return {
    ms: computeMean(ms),
    connectMs: computeMean(profile.connectMs),
    searchMs: computeMean(profile.searchMs),
    refineMs: computeMean(profile.refineMs),
    meanRatio: computeMean(ratios.reduce((sum, ratio) => sum + ratio)),
    p95Ratio: ratios.toSorted((a, b) => a - b)[Math.ceil(0.95 * ratios.length) - 1],
    worstRatio: Math.max(...ratios),
  };
}

function computeCost(planner: Planner, start: Pose, goal: Pose, profile?: QueryProfile): number {
  const result = planner.plan(start, goal, { profile });
  if (result.status !== 'solved') throw new Error(`${planner.name}: ${result.reason}`);
  return expandPath(result)!.cost;
}

/** Returns the speedup of `planner`. The runs are interleaved, so that drift in machine speed affects both. */
export function measureInterleavedSpeedup(planner: Planner, baseline: Planner, queries: readonly Query[]): number {
  const totals = [0, 0];
  const size = Math.ceil(queries.length / ROUND_COUNT);
  for (let first = 0; first < queries.length; first += size) {
    [baseline, planner].forEach((runner, index) => {
      const startTime = performance.now();
      for (const { start, goal } of queries.slice(first, first + size)) computeCost(runner, start, goal);
      totals[index] += performance.now() - startTime;
    });
  }
  return totals[0] / totals[1];
}

/** Random queries in the largest component, solved by A*, and its mean time. */
export function solveByAStar(aStar: LatticePlanner, count: number): { queries: Query[]; baselineMs: number } {
  const pairs = aStar.sampleRandomQueries(count, 1);
  for (const { start, goal } of pairs.slice(0, 5)) computeCost(aStar, start, goal);
  const startTime = performance.now();
  const queries = pairs.map((pair) => ({ ...pair, optimalCost: computeCost(aStar, pair.start, pair.goal) }));
  return { queries, baselineMs: (performance.now() - startTime) / count };
}

/**
 * Random queries for a lattice on which A* is too slow to solve them all. Each has one of a few random hubs as its
 * start or its goal, so that one search of the whole lattice for each hub gives every optimal cost.
 */
export function solveFromHubs(aStar: LatticePlanner, count: number, hubCount: number): Query[] {
  const { settings, sections } = aStar.createSnapshot();
  const lattice = new Lattice((settings as LatticeSettings).layout, sections as LatticeSections);
  const getState = (pose: Pose): number => {
    const { x, y } = lattice.toCells(pose);
    return lattice.getState(Math.round(x), Math.round(y), lattice.findNearestHeading(pose.theta));
  };
  const pairs = aStar.sampleRandomQueries(count, 1);
  const dijkstra = new DijkstraSearch(lattice);
  const queries: Query[] = [];
  for (let hub = 0; hub < hubCount; hub++) {
    const { start: centre } = pairs[hub];
    const isGoal = hub % 2 === 1;
    dijkstra.resetToSource(getState(centre), isGoal);
    for (let state = dijkstra.popNearest(); state >= 0; state = dijkstra.popNearest()) dijkstra.expandState(state);
    for (let index = hub; index < count; index += hubCount) {
      const { goal: other } = pairs[index];
      const optimalCost = dijkstra.getCost(getState(other)) * lattice.resolution;
      queries[index] = { start: isGoal ? other : centre, goal: isGoal ? centre : other, optimalCost };
    }
  }
  return queries;
}
