// Candidate separators that follow the axes: inertial flow, rows and columns, and crosses through holes.
import type { Outline } from './outline.js';
import { filterVertices, type Region } from './region.js';
import { findMinimumVertexCut, SINK, SOURCE } from './vertex-cut.js';

const AXES = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
] as const;

/** How many rows and columns are tried, at most. */
const MAX_LINE_COUNT = 24;

/**
 * Along each of four axes, the smallest cut between the first and the last `terminalCount` vertices ("inertial flow",
 * Schild and Sommer, 2015). Those are taken in whole lines, so that a cut through open space is straight.
 */
export function findFlowCuts(region: Region, terminalCount: number): number[][] {
  return AXES.map(([dx, dy]) => {
    const { lines, totals } = projectVertices(region, dx, dy);
    const lastSource = totals.findIndex((total) => total >= terminalCount);
    const firstSink = totals.findIndex((total) => total > region.size - terminalCount);
    const roles = new Uint8Array(region.size);
    for (let vertex = 0; vertex < region.size; vertex++) {
      roles[vertex] = (lines[vertex] <= lastSource ? SOURCE : 0) | (lines[vertex] >= firstSink ? SINK : 0);
    }
    return findMinimumVertexCut(region, roles);
  });
}

/**
 * Returns rows and columns with at most `maxPart` vertices on either side: if there are many, the shortest of each
 * group. If walls interrupt a line, its longest run is also a candidate.
 */
export function findLineCuts(region: Region, maxPart: number): number[][] {
  return AXES.slice(0, 2).flatMap(([dx, dy]) => {
    const { lines, totals } = projectVertices(region, dx, dy);
    const countBefore = (line: number): number => (line === 0 ? 0 : totals[line - 1]);
    const getLineLength = (line: number): number => totals[line] - countBefore(line);
    const balanced = [...totals.keys()].filter(
      (line) => Math.max(countBefore(line), region.size - totals[line]) <= maxPart,
    );
    const groupSize = Math.ceil(balanced.length / (MAX_LINE_COUNT / 2));
    const cuts: number[][] = [];
    for (let first = 0; first < balanced.length; first += groupSize) {
      const line = balanced
        .slice(first, first + groupSize)
        .reduce((a, b) => (getLineLength(b) < getLineLength(a) ? b : a));
      const cut = filterVertices(region, (vertex) => lines[vertex] === line);
      const run = findLongestRun(cut, dx === 1 ? region.ys : region.xs);
      cuts.push(cut);
      if (run.length < cut.length) cuts.push(run);
    }
    return cuts;
  });
}

function findLongestRun(line: number[], coordinates: Int32Array): number[] {
  let longest: number[] = [];
  for (let first = 0, end = 1; end <= line.length; end++) {
    if (end < line.length && coordinates[line[end]] === coordinates[line[end - 1]] + 1) continue;
    if (end - first > longest.length) longest = line.slice(first, end);
    first = end;
  }
  return longest;
}

/** The row and the column through the middle of every hole. */
export function findHoleCut(region: Region, { holes }: Outline): number[] {
  const columns = new Set(holes.map(({ minX, maxX }) => (minX + maxX) >> 1));
  const rows = new Set(holes.map(({ minY, maxY }) => (minY + maxY) >> 1));
  return filterVertices(region, (vertex) => columns.has(region.xs[vertex]) || rows.has(region.ys[vertex]));
}

/** Each vertex's line across the axis, counted from 0, and the number of vertices up to and including each line. */
function projectVertices({ size, xs, ys }: Region, dx: number, dy: number): { lines: Int32Array; totals: Int32Array } {
  const lines = new Int32Array(size);
  let [min, max] = [Infinity, -Infinity];
  for (let vertex = 0; vertex < size; vertex++) {
    lines[vertex] = dx * xs[vertex] + dy * ys[vertex];
    min = Math.min(min, lines[vertex]);
    max = Math.max(max, lines[vertex]);
  }
  const totals = new Int32Array(max - min + 1);
  for (let vertex = 0; vertex < size; vertex++) totals[(lines[vertex] -= min)]++;
  for (let line = 1; line < totals.length; line++) totals[line] += totals[line - 1];
  return { lines, totals };
}
