// Compares every grid planner with the npm peers, and convex with classic contraction hierarchies.
import assert from 'node:assert/strict';
import { loadQueries } from '../src/node/index.js';
import {
  formatMetric,
  formatMebibytes,
  printTable,
  runIsolated,
  runParts,
  formatSeconds,
  formatRatio,
  type Suite,
} from './harness.js';
import type { BenchmarkRequest, Outcome } from './hierarchies-once.js';

const PEER_MAPS = ['dao/brc202d', 'sc1/AcrosstheCape', 'random/random512-25-0'];
const CONVEX_MAPS = ['bg512/AR0011SR', 'bg512/AR0012SR'];

type Entry = readonly [competitor: BenchmarkRequest['competitor'], connectivity: 4 | 8, rowStride: number];

/** The peers come first. The hierarchies over all cells run 4-connected, where they build in seconds. */
const ENTRIES: readonly Entry[] = [
  ['l1-path-finder', 4, 1],
  ['pathfinding', 8, 40],
  ['astar', 8, 10],
  ['astar-dh', 8, 10],
  ['ssg', 8, 1],
  ['tsg', 8, 1],
  ['nlevel', 8, 1],
  ['tree-cache', 8, 1],
  ['ch', 4, 1],
  ['convex-ch', 4, 1],
  ['subgoal-ch', 8, 1],
  ['hub-labels', 4, 1],
  ['hub-labels', 8, 1],
];

export const runHierarchiesSuite: Suite = (data, parts) => {
  const getFile = (name: string): string => `${data}/movingai/${name}.map`;
  return runParts(
    {
      ...Object.fromEntries(
        PEER_MAPS.map((name) => [`peers-${name.split('/')[1]}`, () => compareWithPeers(name, getFile(name))]),
      ),
      labels: () => runHubLabels(getFile),
      convex: () => compareConvexWithClassic(getFile),
    },
    parts,
  );
};

function runContender(map: string, [competitor, connectivity, rowStride]: Entry, lengthOnly = false): Outcome {
  return runIsolated<Outcome>('hierarchies-once.js', {
    competitor,
    map,
    connectivity,
    rowStride,
    lengthOnly,
  } satisfies BenchmarkRequest);
}

/** The mean of `values` over the rows that `others` has too. */
function computeMean(values: readonly (number | null)[], others = values): number {
  const shared = values.filter((value, row): value is number => value !== null && others[row] !== null);
  return shared.reduce((sum, value) => sum + value, 0) / shared.length;
}

const computeRatio = (a: readonly (number | null)[], b: readonly (number | null)[]): number =>
  computeMean(a, b) / computeMean(b, a);

async function compareWithPeers(name: string, map: string): Promise<void> {
  const outcomes = ENTRIES.map((entry) => runContender(map, entry));
  const [l1, jps] = outcomes;
  const published = (await loadQueries(`${map}.scen`)).map(({ optimalLength }) => optimalLength ?? null);
  printTable(
    `${name}: mean query with its path's segments or corners, each ratio on the rows that both ran`,
    ['Planner', 'Moves', 'Rows', 'Build', 'Size', 'Query', 'Length', 'Over l1-path-finder', 'Over JPS'],
    outcomes.map(({ buildMs, bytes, micros, lengths }, index) => {
      const [competitor, connectivity] = ENTRIES[index];
      return [
        competitor === 'pathfinding' ? '`pathfinding`, JPS' : `\`${competitor}\``,
        connectivity,
        micros.filter((time) => time !== null).length,
        formatSeconds(buildMs),
        bytes === undefined ? '' : formatMebibytes(bytes),
        `${formatMetric(computeMean(micros))} µs`,
        computeRatio(lengths, connectivity === 8 ? published : l1.lengths).toFixed(4),
        formatRatio(computeRatio(l1.micros, micros)),
        formatRatio(computeRatio(jps.micros, micros)),
      ];
    }),
  );
  console.log('\nLength is against the scenario with 8 moves, and against l1-path-finder with 4.');
}

function runHubLabels(fileOf: (name: string) => string): void {
  const rows = PEER_MAPS.map((name) => {
    const [whole, lengthOnly] = [false, true].map((only) => runContender(fileOf(name), ['hub-labels', 8, 1], only));
    const queries = [whole, lengthOnly].map(({ micros }) => `${formatMetric(computeMean(micros))} µs`);
    return [
      name,
      formatSeconds(whole.buildMs),
      formatMebibytes(whole.bytes!),
      ...queries,
      formatRatio(computeRatio(whole.micros, lengthOnly.micros)),
    ];
  });
  printTable('`hub-labels` with its defaults', ['Map', 'Build', 'Size', 'With segments', 'Length only', 'Ratio'], rows);
}

function compareConvexWithClassic(fileOf: (name: string) => string): void {
  const rows = CONVEX_MAPS.map((name) => {
    const [decomposition, classic, convex] = (['decomposition', 'ch', 'convex-ch'] as const).map((competitor) =>
      runContender(fileOf(name), [competitor, 4, 1]),
    );
    assert.deepEqual(convex.lengths, classic.lengths);
    const formatPair = (show: (outcome: Outcome) => string): string => `${show(classic)} / ${show(convex)}`;
    return [
      name,
      formatSeconds(decomposition.buildMs),
      formatPair(({ buildMs }) => formatSeconds(buildMs)),
      formatPair(({ edges = 0 }) => formatMetric(edges)),
      formatPair(({ micros }) => `${formatMetric(computeMean(micros))} µs`),
      formatRatio(computeRatio(classic.micros, convex.micros)),
    ];
  });
  const header = ['Map', 'Decomposition', 'Whole build', 'Edges', 'Query', 'Speed-up (paper: 6.2×)'];
  printTable('`ch` / `convex-ch`, 4-connected, both stopping early', header, rows);
}
