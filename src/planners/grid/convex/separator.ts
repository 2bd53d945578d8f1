// The pipeline that looks for a small, balanced separator whose parts are convex.
import { ConvexityCheck, type Violation } from './convexity.js';
import { Outline } from './outline.js';
import { findShortestPathCuts, findTwoPathCuts } from './path-cuts.js';
import { ABSENT, splitRegion, extractSubregions, type Region, type Split } from './region.js';
import { RegionSearch } from './region-search.js';
import { findFlowCuts, findHoleCut, findLineCuts } from './straight-cuts.js';

export type SeparatorMethod = 'flow' | 'shortest-path' | 'two-paths' | 'line' | 'mended' | 'hole-cutting';

export interface Separation {
  readonly method: SeparatorMethod;
  readonly split: Split;
  readonly cost: number;
}

/** In a region of at most this size, paths are tried only if no flow cut, row or column is convex. */
const SMALL_REGION_SIZE = 400;
/** What a separator's vertex weighs in the middle of a row or column, against 1 anywhere else. */
const STRAIGHT_WEIGHT = 0.1;
/** Number of cheapest cuts to repair, and the maximum additional cuts for each. */
const MAX_REPAIRED_CUTS = 4;
const MAX_REPAIR_ROUNDS = 24;

/**
 * Returns the cheapest separator found, or undefined. `region` must be connected. `onProgress` is called periodically.
 */
export function findSeparator(region: Region, balance: number, onProgress: () => void): Separation | undefined {
  const maxPart = Math.floor(balance * region.size);
  const check = new ConvexityCheck(region, onProgress);
  const createBalancedCandidates = (method: SeparatorMethod, cuts: number[][]): Separation[] => {
    onProgress();
    const splits = cuts.map((cut) => splitRegion(region, cut)).filter(({ largest }) => largest <= maxPart);
    return splits.map((split) => ({ method, split, cost: computeSplitCost(region, split) }));
  };
  const findCheapestConvex = (candidates: Separation[]): Separation | undefined =>
    candidates.toSorted(compareCosts).find(({ split }) => check.findViolation(split) === undefined);

  const cuts = findFlowCuts(region, region.size - maxPart);
  const simple = [
    ...createBalancedCandidates('flow', cuts),
    ...createBalancedCandidates('line', findLineCuts(region, maxPart)),
  ].sort(compareCosts);
  let best = region.size <= SMALL_REGION_SIZE ? findCheapestConvex(simple) : undefined;
  if (best !== undefined) return best;

  const outline = new Outline(region);
  best = findCheapestConvex([
    ...(region.size <= SMALL_REGION_SIZE ? [] : simple),
    ...createBalancedCandidates('shortest-path', findShortestPathCuts(region, outline, maxPart, cuts)),
    ...createBalancedCandidates('two-paths', findTwoPathCuts(region, outline, maxPart)),
  ]);
  for (const { split } of simple.slice(0, MAX_REPAIRED_CUTS)) {
    best = repairSeparator(region, check, 'mended', split, best?.cost ?? Infinity) ?? best;
  }
  if (best !== undefined) return best;
  const [crosses] = createBalancedCandidates('hole-cutting', [findHoleCut(region, outline)]);
  return crosses && repairSeparator(region, check, 'hole-cutting', crosses.split, Infinity);
}

const compareCosts = (a: Separation, b: Separation): number => a.cost - b.cost;

/**
 * The separator's weight for each vertex that it splits off the largest part. Straight runs weigh little: routes
 * slide along them, so a hierarchy needs far fewer shortcuts to one than to a slanted cut.
 */
function computeSplitCost({ degree, neighbors }: Region, { separator, labels, largest }: Split): number {
  const isSeparatorNeighbor = (vertex: number, quarter: number): boolean => {
    const next = neighbors[degree * vertex + (quarter * degree) / 4];
    return next !== ABSENT && labels[next] === ABSENT;
  };
  let weight = 0;
  for (const vertex of separator) {
    const isStraight =
      (isSeparatorNeighbor(vertex, 0) && isSeparatorNeighbor(vertex, 2)) ||
      (isSeparatorNeighbor(vertex, 1) && isSeparatorNeighbor(vertex, 3));
    weight += isStraight ? STRAIGHT_WEIGHT : 1;
  }
  // A cut that splits nothing off counts as splitting off half a vertex, so that its cost is finite.
  return weight / Math.max(0.5, labels.length - largest - separator.length);
}

/** Cuts between two vertices that violate convexity, until there are none. Parts only shrink, so balance holds. */
function repairSeparator(
  region: Region,
  check: ConvexityCheck,
  method: SeparatorMethod,
  split: Split,
  maxCost: number,
): Separation | undefined {
  for (let round = 0; round <= MAX_REPAIR_ROUNDS && split.sizes.length > 0; round++) {
    const cost = computeSplitCost(region, split);
    if (cost >= maxCost) break;
    const violation = check.findViolation(split);
    if (violation === undefined) return { method, split, cost };
    split = splitRegion(region, [...split.separator, ...findCutBetween(region, split, violation)]);
  }
  return undefined;
}

/** Returns a row or column run spanning the part, across the middle of the path between the two violating vertices. */
function findCutBetween(region: Region, { labels, sizes }: Split, violation: Violation): number[] {
  const { region: part, members } = extractSubregions(region, labels, sizes)[labels[violation[0]]];
  const [from, to] = violation.map((vertex) => members.indexOf(vertex));
  const search = new RegionSearch(part);
  for (search.restart(from); !search.isSettled(to);) search.settleNext();
  const path = search.tracePath(to);
  const middle = path[path.length >> 1];
  const [row, column] = [0, 1].map((quarter) => {
    const run = [middle];
    for (const direction of [quarter, quarter + 2].map((turns) => (turns * part.degree) / 4)) {
      const getNext = (vertex: number): number => part.neighbors[part.degree * vertex + direction];
      for (let vertex = getNext(middle); vertex !== ABSENT; vertex = getNext(vertex)) run.push(vertex);
    }
    return run;
  });
  // The run that overlaps the path less is the one that crosses it.
  const pathVertices = new Set(path);
  const countOverlap = (run: number[]): number => run.filter((vertex) => pathVertices.has(vertex)).length;
  const across = (countOverlap(row) - countOverlap(column) || row.length - column.length) <= 0 ? row : column;
  return across.map((vertex) => members[vertex]);
}
