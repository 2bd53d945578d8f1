// Loading against building, two threads against one, and how the readers scale.
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../src/core/random.js';
import { createPlanner, type BuiltPlanner, type PlannerName } from '../src/index.js';
import { loadControlSet, loadWorld, planBatch, savePlanner, type BatchQuery } from '../src/node/index.js';
import {
  formatMetric,
  formatMebibytes,
  findMedianRun,
  printTable,
  runIsolated,
  runParts,
  formatSeconds,
  formatRatio,
  type Suite,
} from './harness.js';
import { SAMPLE_FILES } from './sample-files.js';

interface ReadMetrics {
  readonly ms: number;
  readonly firstQueryMs: number;
  readonly addedBytes: number;
}

type Case = [label: string, planner: PlannerName, world: string, options: object];

/** Seconds that a batch should take on one thread. */
const BATCH_SECONDS = 10;

export const runStorageSuite: Suite = async (data, parts) => {
  const scratch = mkdtempSync(join(tmpdir(), 'roadspan-bench-'));
  const primitives = await loadControlSet(`${data}/sbpl/mprim/unicycle_noturninplace.mprim`);
  const cases: Case[] = [
    [
      'Dubins, depot, 20,000',
      'prm',
      'ros/nav2/depot.yaml',
      { space: 'dubins', turningRadius: 0.5, robot: { radius: 0.25 }, samples: 20_000 },
    ],
    ['plane, field-10, 160,000', 'prm', 'fields/field-10.json', { samples: 160_000 }],
    ['the same, no spanner', 'prm', 'fields/field-10.json', { samples: 160_000, spanner: 'none' }],
    ['arena2', 'lattice-scsg', 'movingai/dao/arena2.map', { primitives }],
    ['brc202d', 'ch', 'movingai/dao/brc202d.map', {}],
    ['random512-25-0', 'hub-labels', 'movingai/random/random512-25-0.map', {}],
    ['Aurora', 'tree-cache', 'movingai/sc1/Aurora.map', {}],
  ];
  try {
    await runParts(
      {
        load: () => measureLoading(data, cases, scratch),
        threads: () =>
          measureThreads(
            data,
            [0, 3, 5].map((index) => cases[index]),
          ),
        readers: () => measureReaders(scratch),
      },
      parts,
    );
  } finally {
    rmSync(scratch, { recursive: true });
  }
};

function readFresh(request: object): ReadMetrics {
  return findMedianRun(
    Array.from({ length: 5 }, () => runIsolated<ReadMetrics>('storage-once.js', request)),
    ({ ms }) => ms,
  );
}

/** Between vertices of the planner's graph, which are free. */
function generateQueries(planner: BuiltPlanner, count: number): BatchQuery[] {
  const graph = planner.graph();
  const random = new Random(1);
  const samplePose = (): BatchQuery['start'] => {
    const [x, y, theta] = graph.vertex(random.nextInt(graph.vertexCount));
    return { x, y, theta };
  };
  return Array.from({ length: count }, () => ({ start: samplePose(), goal: samplePose() }));
}

async function measureLoading(data: string, cases: readonly Case[], scratch: string): Promise<void> {
  const rows = [];
  const file = join(scratch, 'built');
  for (const [label, name, world, options] of cases) {
    const planner = createPlanner(name, await loadWorld(`${data}/${world}`), options);
    await savePlanner(file, planner);
    const [{ start, goal }] = generateQueries(planner, 1);
    const { ms, firstQueryMs } = readFresh({ reader: 'planner', file, query: [start, goal] });
    const { buildMs } = planner.stats;
    rows.push([
      `\`${name}\`, ${label}`,
      formatMebibytes(statSync(file).size),
      formatSeconds(buildMs),
      `${formatMetric(ms)} ms`,
      formatRatio(buildMs / ms),
      `${formatMetric(firstQueryMs)} ms`,
    ]);
  }
  printTable('Loading', ['Planner', 'File', 'Build', 'Load', 'Ratio', 'First query'], rows);
}

async function measureThreads(data: string, cases: readonly Case[]): Promise<void> {
  const rows = [];
  for (const [label, name, world, options] of cases) {
    const planner = createPlanner(name, await loadWorld(`${data}/${world}`), options);
    const measureDuration = async (queries: BatchQuery[], threads: number): Promise<number> => {
      const started = performance.now();
      await planBatch(planner, queries, { threads });
      return performance.now() - started;
    };
    let count = 100;
    let trialMs;
    while ((trialMs = await measureDuration(generateQueries(planner, count), 1)) < 500) count *= 2;
    const queries = generateQueries(planner, Math.round((count * 1000 * BATCH_SECONDS) / trialMs));
    const rounds = [];
    for (let round = 0; round < 3; round++)
      rounds.push([await measureDuration(queries, 1), await measureDuration(queries, 2)]);
    const [one, two] = findMedianRun(rounds, ([first, second]) => first / second);
    rows.push([
      `\`${name}\`, ${label}`,
      formatMetric(queries.length),
      formatSeconds(one),
      formatSeconds(two),
      formatRatio(one / two),
    ]);
  }
  printTable('Threads', ['Planner', 'Queries', 'One', 'Two', 'Ratio'], rows);
}

function measureReaders(scratch: string): void {
  const rows = SAMPLE_FILES.map(({ kind, reader, make }) => {
    const [usual, large] = [1, 10].map((scale) => {
      const files = Object.entries(make(scale));
      for (const [name, content] of files) writeFileSync(join(scratch, name), content);
      const bytes = files.reduce((sum, [, { length }]) => sum + length, 0);
      return { bytes, ...readFresh({ reader, file: join(scratch, files[0][0]) }) };
    });
    return [
      kind,
      formatMebibytes(usual.bytes),
      `${formatMetric(usual.ms)} ms`,
      formatRatio(large.ms / usual.ms),
      formatRatio(large.addedBytes / usual.addedBytes),
    ];
  });
  printTable('Readers at ten times the size', ['Reader', 'Usual size', 'Usual time', 'Time', 'Memory'], rows);
}
