// Roadmaps: build time and memory beside OMPL, edges kept, and the largest size.
import { compareSpanners, createPrm, type CompareOptions, type ComparisonRow, type PrmOptions } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import {
  compilePeer,
  formatMetric,
  formatMebibytes,
  findMedianRun,
  formatPercent,
  printTable,
  runForJson,
  runIsolated,
  runParts,
  formatSeconds,
  formatRatio,
  type Suite,
} from './harness.js';
import {
  compareFitWithSmac,
  runFitInOffice,
  runFitInSmallWorlds,
  runFitOnFloor,
  runFitOnTrack,
} from './roadmap-fit.js';
import { runDubinsOnThreads } from './roadmap-threads.js';

interface Build {
  readonly buildMs: number;
  readonly peakBytes: number;
  readonly edges: number;
  readonly collisionChecks?: number;
}

const REPEATS = 3;
const TABLE_6_STRETCHES = [5.5, 7.7, 9.9, 12.1];
/** Per cent of edges kept in the spanner paper's Table 6, by number of polygons. */
const TABLE_6 = { 5: [37.2, 29.3, 24.5, 20.6], 10: [53.3, 42.5, 33.1, 27.8], 20: [66.9, 51.1, 39.6, 32.2] };

export const runRoadmapSuite: Suite = (data, parts) => {
  const getWorldFile = (polygons: number | string): string => `${data}/fields/field-${polygons}.json`;
  return runParts(
    {
      'ompl-plane': () => compareWithOmpl(getWorldFile(10), createPlaneRows),
      'ompl-dubins': () => compareWithOmpl(getWorldFile(10), createDubinsRows),
      defaults: () => runEdgesByDefault(getWorldFile(10)),
      plane: () => runEdgesInThePlane(getWorldFile(10)),
      dubins: () => runEdgesForDubins(getWorldFile),
      footprint: () => runFootprintBuilds(`${data}/ros/nav2/depot.yaml`),
      'fit-track': () => runFitOnTrack(data),
      'fit-floor': runFitOnFloor,
      'fit-office': runFitInOffice,
      'fit-small': () => runFitInSmallWorlds(data),
      'fit-smac': () => compareFitWithSmac(data),
      threads: () => runDubinsOnThreads(getWorldFile(10)),
      million: () => runLargestBuild(getWorldFile(10)),
    },
    parts,
  );
};

function measureBuild(world: string, options: PrmOptions): Build {
  return runIsolated<Build>('build-once.js', { planner: 'prm', world, options });
}

/** The planners are interleaved, so that drift in machine speed affects all equally. */
function measureMedianBuilds(competitors: readonly (() => Build)[]): Build[] {
  const rounds = Array.from({ length: REPEATS }, () => competitors.map((run) => run()));
  return competitors.map((_, index) => findMedianRun(rounds, (round) => round[index].buildMs)[index]);
}

type Ompl = (space: string, samples: number) => Build | undefined;

async function compareWithOmpl(file: string, rowsOf: (file: string, ompl: Ompl) => string[][]): Promise<void> {
  const flags = ['-I/usr/include/ompl-1.5', '-I/usr/include/ompl-1.6', '-I/usr/include/eigen3', '-lompl', '-pthread'];
  const peerProgram = compilePeer('ompl-prm', flags, 'libompl-dev');
  const world = await loadWorld(file);
  if (peerProgram === undefined || world.kind !== 'polygons') return;
  const { minX, minY, maxX, maxY } = world.bounds;
  const polygons = world.obstacles.flatMap((obstacle) => ('polygon' in obstacle ? [obstacle.polygon] : []));
  const input = [minX, minY, maxX, maxY, ...polygons.flatMap((polygon) => [polygon.length, ...polygon.flat()])].join(
    ' ',
  );
  const rows = rowsOf(file, (space, samples) => runForJson(peerProgram, [space, String(samples)], input));
  printTable('Building beside OMPL', ['Work', 'roadspan', 'OMPL', 'Ratio', 'roadspan peak', 'OMPL peak'], rows);
}

function createOmplRow(work: string, ours: Build, peerResults: Build): string[] {
  return [
    work,
    formatSeconds(ours.buildMs),
    formatSeconds(peerResults.buildMs),
    formatRatio(peerResults.buildMs / ours.buildMs),
    formatMebibytes(ours.peakBytes),
    formatMebibytes(peerResults.peakBytes),
  ];
}

function createPlaneRows(file: string, ompl: Ompl): string[][] {
  return [20_000, 160_000].flatMap((samples) => {
    const [byDefault, plain, theirs] = measureMedianBuilds([
      () => measureBuild(file, { samples }),
      () => measureBuild(file, { samples, spanner: 'none' }),
      () => ompl('r2', samples)!,
    ]);
    return [
      createOmplRow(`Plane, ${formatMetric(samples)}, the default spanner`, byDefault, theirs),
      createOmplRow(`Plane, ${formatMetric(samples)}, no spanner`, plain, theirs),
    ];
  });
}

/** OMPL's Dubins space fails an assertion, more often in long runs. The peer program can skip that. */
function createDubinsRows(file: string, ompl: Ompl): string[][] {
  const measureRoadspanBuild = (samples: number): Build =>
    measureMedianBuilds([() => measureBuild(file, { samples, space: 'dubins' })])[0];
  const rows: string[][] = [];
  const withoutAssertion = ompl('dubins-patient', 20_000);
  if (withoutAssertion)
    rows.push(
      createOmplRow(
        "Dubins, 20,000, `directed`; OMPL's assertion stepped over",
        measureRoadspanBuild(20_000),
        withoutAssertion,
      ),
    );
  for (let samples = 20_000; samples > 1000; samples /= 2) {
    const peerResults = ompl('dubins', samples);
    if (peerResults === undefined) continue;
    rows.push(
      createOmplRow(
        `Dubins, ${formatMetric(samples)}, the largest that OMPL survives as it is`,
        measureRoadspanBuild(samples),
        peerResults,
      ),
    );
    break;
  }
  return rows;
}

/** Uses the default spanner, stretch and sample count. */
async function runEdgesByDefault(field: string): Promise<void> {
  const warehouse = 'environments/warehouse.json';
  const cases: [string, string, PrmOptions][] = [
    ["Warehouse, the README's example", warehouse, { space: 'dubins', turningRadius: 0.8, robot: { radius: 0.3 } }],
    ['Warehouse, `npm start`', warehouse, { space: 'dubins', turningRadius: 1 }],
    ...(['r2', 'se2', 'dubins', 'reeds-shepp'] as const).map((space): [string, string, PrmOptions] => [
      'Field',
      field,
      { space },
    ]),
  ];
  const rows: (string | number)[][] = [];
  for (const [label, file, options] of cases) {
    const { space, samples, spanner, stretch } = createPrm(await loadWorld(file), options).options;
    const [run] = await runSweep(file, { ...options, samples, spanners: [spanner], stretches: [stretch] });
    rows.push([label, space, formatMetric(samples), ...formatSpannerCells(run)]);
  }
  printTable('Edges kept with the defaults', ['World', 'Space', 'Samples', ...SPANNER_HEADER], rows);
}

const SPANNER_HEADER = ['Spanner', 'Guarantee', 'Edges kept', 'Mean length', 'Worst'];

function formatSpannerCells({
  spanner,
  stretch,
  edgeShare,
  meanStretch,
  worstStretch,
}: ComparisonRow): (string | number)[] {
  return [`\`${spanner}\``, stretch, formatPercent(edgeShare), meanStretch!.toFixed(3), worstStretch!.toFixed(2)];
}

async function runSweep(file: string, options: CompareOptions): Promise<ReturnType<typeof compareSpanners>['rows']> {
  return compareSpanners(await loadWorld(file), { samples: 20_000, timedQueries: 0, ...options }).rows.slice(1);
}

async function runEdgesInThePlane(file: string): Promise<void> {
  const runs = [
    ...(await runSweep(file, { spanners: ['greedy'], stretches: [1.5, 2] })),
    ...(await runSweep(file, { spanners: ['wss', 'wss-paper', 'elkin'], stretches: [12.1] })),
  ];
  printTable('Edges kept in the plane', SPANNER_HEADER, runs.map(formatSpannerCells));
}

async function runEdgesForDubins(field: (polygons: string) => string): Promise<void> {
  const rows: string[][] = [];
  for (const [polygons, published] of Object.entries(TABLE_6)) {
    const spanners = ['directed', 'directed-paper'] as const;
    const runs = await runSweep(field(polygons), { space: 'dubins', spanners, stretches: TABLE_6_STRETCHES });
    for (const spanner of spanners) {
      const spannerRuns = runs.filter((run) => run.spanner === spanner);
      rows.push([
        polygons,
        `\`${spanner}\``,
        ...spannerRuns.map((run) => `${formatPercent(run.edgeShare)}, ${run.meanStretch!.toFixed(2)}`),
      ]);
    }
    rows.push([polygons, "the paper's Table 6", ...published.map((ratio) => `${ratio}%`)]);
  }
  printTable('Edges kept and mean length, Dubins', ['Polygons', 'Spanner', ...TABLE_6_STRETCHES.map(String)], rows);
}

function runFootprintBuilds(file: string): void {
  const robot = {
    footprint: [
      [-0.4, -0.35],
      [0.9, -0.35],
      [0.9, 0.35],
      [-0.4, 0.35],
    ],
  } as const;
  const rows = (['se2', 'dubins'] as const).map((space) => {
    const spanner = space === 'se2' ? 'wss' : 'directed';
    const options = { space, robot, samples: 20_000 };
    const [plain, thinned] = measureMedianBuilds([
      () => measureBuild(file, { ...options, spanner: 'none' }),
      () => measureBuild(file, { ...options, spanner }),
    ]);
    const saved = formatPercent(1 - thinned.collisionChecks! / plain.collisionChecks!);
    return [
      space,
      `\`${spanner}\``,
      formatSeconds(plain.buildMs),
      formatSeconds(thinned.buildMs),
      formatRatio(plain.buildMs / thinned.buildMs),
      saved,
    ];
  });
  printTable('A footprint robot', ['Space', 'Spanner', 'Without', 'With', 'Ratio', 'Checks saved'], rows);
}

function runLargestBuild(file: string): void {
  const { buildMs, peakBytes, edges } = measureBuild(file, { samples: 1_280_000, spanner: 'greedy' });
  printTable(
    'The largest size',
    ['Work', 'Time', 'Peak', 'Edges'],
    [['Plane, 1,280,000, `greedy`', formatSeconds(buildMs), formatMebibytes(peakBytes), formatMetric(edges)]],
  );
}
