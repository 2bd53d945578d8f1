// Rigid bodies among meshes: OMPL.app's problems, the spanner paper's Table 1, and pose checks beside FCL.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createPrm, createRrtConnect, parsePaths, type RoadmapOptions, type SpannerName } from '../src/index.js';
import { checkMeshPath, parseSe3Paths, type Pose3, type SpatialMeshWorld } from '../src/mesh.js';
import { loadMeshWorld } from '../src/node/load.js';
import { measureRuns, type ComparisonRow } from '../src/benchmark/compare/measure-runs.js';
import { getValidationResolution } from '../src/collision/mesh/check-resolution.js';
import { MeshChecker } from '../src/collision/mesh/mesh-checker.js';
import { convertStateToPose3 } from '../src/world/mesh/pose3.js';
import {
  formatMetric,
  formatPercent,
  printTable,
  runParts,
  formatSeconds,
  formatRatio,
  type Suite,
} from './harness.js';
import { compileFcl, runPoseChecks, samplePosesAlong, sampleUniformPoses, type PoseChecker } from './mesh-poses.js';

type Method = readonly [spanner: SpannerName, stretch: number];

const WSS: Method = ['wss', 12.1];
const GREEDY: Method = ['greedy', 1.5];
const PUZZLE = 'environments/twisted-tubes.cfg';
const RESOURCES = process.env.OMPLAPP_RESOURCES;
const TIME_LIMIT = 60;
/** The time limit of alpha-1.5's own file. */
const ALPHA_SECONDS = 30;
const ALPHA_SEEDS = [1, 2, 3, 4, 5];
const TABLE1_MS = 1000 * Number(process.env.MESH_TABLE1_SECONDS ?? 180);
/** The approximate factor on build time when the sample count doubles. */
const DOUBLING_COST = 2.2;
const FCL_POSES = 50_000;
const FCL_PASSES = 3;

export const runMeshSuite: Suite = (_, parts) => {
  let compiled: { fcl?: PoseChecker } | undefined;
  const getFclChecker = (): PoseChecker | undefined => (compiled ??= { fcl: compileFcl() }).fcl;
  return runParts(
    {
      async omplapp() {
        if (RESOURCES === undefined) return reportSkipped("OMPL.app's problems");
        await solveProblems(getFclChecker());
        await checkSamplePaths();
      },
      alpha: () => (RESOURCES === undefined ? reportSkipped('The runs on alpha-1.5') : solveAlpha(getFclChecker())),
      puzzle: runPuzzle,
      fcl: () => compareWithFcl(getFclChecker()),
      table1: runTable1,
    },
    parts,
  );
};

function reportSkipped(what: string): void {
  console.log(`\n${what} were skipped: set OMPLAPP_RESOURCES to the resources directory of a copy of ompl/omplapp.`);
}

async function loadBenchmarkWorld(file: string): Promise<SpatialMeshWorld> {
  return (await loadMeshWorld(file)) as SpatialMeshWorld;
}

async function solveProblems(fcl: PoseChecker | undefined): Promise<void> {
  const rows: string[][] = [];
  for (const name of ['Easy', 'cubicles']) {
    const started = performance.now();
    const world = await loadBenchmarkWorld(`${RESOURCES}/3D/${name}.cfg`);
    const planner = createPrm(world);
    const result = planner.growUntilSolved(world.start!, world.goal!, { timeLimit: TIME_LIMIT });
    const row = [name, result.status, formatSeconds(performance.now() - started), formatMetric(planner.stats.vertices)];
    rows.push(row);
    if (result.status !== 'solved') continue;
    row.push(
      formatMetric(result.path.length),
      ...recheckPath(world, result.path.waypoints, planner.options.checkStep / 10, fcl),
    );
  }
  const header = [
    'Problem',
    'Result',
    'Time',
    'Samples',
    'Length',
    'Blocked at a tenth of `checkStep`',
    'Blocked in FCL',
  ];
  printTable("OMPL.app's problems, from reading the file to the path", header, rows);
}

/** Counts a path's colliding poses, by our finest check at every `step` and by FCL. */
function recheckPath(
  world: SpatialMeshWorld,
  waypoints: readonly Pose3[],
  step: number,
  fcl: PoseChecker | undefined,
): string[] {
  const checker = new MeshChecker(world, getValidationResolution(world));
  let [poses, blocked] = [0, 0];
  for (const state of samplePosesAlong(world, waypoints, step)) {
    poses++;
    if (!checker.isPoseFree(state, 0)) blocked++;
  }
  // FCL gets its poses as text, so it is given fewer.
  const fclPoses = [...samplePosesAlong(world, waypoints, step * Math.max(1, poses / FCL_POSES))];
  const peerResults = fcl?.(world, Float64Array.from(fclPoses.flatMap((state) => [...state])), 1).blocked;
  return [
    `${blocked} of ${formatMetric(poses)}`,
    peerResults ? `${peerResults.replaceAll('0', '').length} of ${formatMetric(peerResults.length)}` : '',
  ];
}

async function solveAlpha(fcl: PoseChecker | undefined): Promise<void> {
  const world = await loadBenchmarkWorld(`${RESOURCES}/3D/alpha-1.5.cfg`);
  const rows = ALPHA_SEEDS.map((seed) => {
    const profile = { connectMs: 0, searchMs: 0, refineMs: 0 };
    const started = performance.now();
    const planner = createRrtConnect(world, { seed });
    const result = planner.plan(world.start!, world.goal!, { timeLimit: ALPHA_SECONDS, profile });
    const row = [seed, result.status, formatSeconds(performance.now() - started), formatSeconds(profile.searchMs)];
    if (result.status !== 'solved') return row;
    const { waypoints, length } = result.path;
    return [
      ...row,
      formatMetric(result.expanded),
      formatMetric(length),
      ...recheckPath(world, waypoints, 10 * planner.options.checkStep, fcl),
    ];
  });
  const header = ['Seed', 'Result', 'Time', 'Search', 'Samples', 'Length', 'Blocked poses', 'Blocked in FCL'];
  printTable("`rrt-connect` on OMPL.app's alpha-1.5", header, rows);
}

async function checkSamplePaths(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const directory of [`${RESOURCES}/3D`, `${RESOURCES}/2D`]) {
    for (const name of readdirSync(directory).filter((file) => file.endsWith('.path'))) {
      const problem = `${directory}/${name.replace(/path$/, 'cfg')}`;
      if (!existsSync(problem)) continue;
      try {
        const world = await loadMeshWorld(problem);
        const [poses] = (world.planar ? parsePaths : parseSe3Paths)(readFileSync(`${directory}/${name}`));
        const { blockedPoses, blockedMotions } = checkMeshPath(world, poses);
        rows.push([name, poses.length, blockedPoses, blockedMotions]);
      } catch (error) {
        if ((error as { code?: string }).code !== 'file-not-found') throw error;
        rows.push([name, 'skipped: a mesh is missing from this copy', '', '']);
      }
    }
  }
  printTable("OMPL.app's sample paths", ['File', 'Poses', 'Blocked poses', 'Blocked motions'], rows);
}

/** The dense roadmap, then the spanners. `compare` would try every spanner at every stretch. */
function measureRun(world: SpatialMeshWorld, samples: number, thinned: readonly Method[]): ComparisonRow[] {
  const runs = [['none', 1] as const, ...thinned].map(([spanner, stretch], run) => ({
    run,
    seed: 1,
    spanner,
    stretch,
  }));
  const builder = { build: (options: RoadmapOptions) => createPrm(world, options), toState: convertStateToPose3 };
  return measureRuns<Pose3>(builder, runs, { samples, pairs: 2_500, timedQueries: 0 });
}

async function runPuzzle(): Promise<void> {
  const world = await loadBenchmarkWorld(PUZZLE);
  const runs = measureRun(world, 20_000, [WSS, ['wss-paper', 12.1], GREEDY, ['greedy', 2], ['greedy', 3]]);
  printTable(
    `20,000 samples on the twisted tubes, of ${world.robot.length / 9} triangles each`,
    ['Spanner', 'Guarantee', 'Build', 'Of plain', 'Checks', 'Edges', 'Edges kept', 'Mean length'],
    [
      ...runs.map((run) => [
        `\`${run.spanner}\``,
        run.guarantee,
        formatSeconds(run.buildMs),
        formatPercent(run.buildMs / runs[0].buildMs),
        formatMetric(run.collisionChecks),
        formatMetric(run.edges),
        formatPercent(run.edgeShare),
        run.meanStretch!.toFixed(3),
      ]),
      ["the paper's WSS, on the alpha puzzle", 12, '', '54%', '', '120,000', '24%', '1.17'],
    ],
  );
}

async function compareWithFcl(fcl: PoseChecker | undefined): Promise<void> {
  if (fcl === undefined) return;
  const upstreamFiles = RESOURCES
    ? ['alpha-1.5', 'cubicles', 'Apartment'].map((name) => `${RESOURCES}/3D/${name}.cfg`)
    : [];
  const rows: (string | number)[][] = [];
  for (const file of [PUZZLE, ...upstreamFiles]) {
    const world = await loadBenchmarkWorld(file);
    const states = sampleUniformPoses(world, FCL_POSES);
    const [ours, theirs] = [runPoseChecks, fcl].map((check) => check(world, states, FCL_PASSES));
    rows.push([
      file.replace(/.*\/|\.cfg$/g, ''),
      `${world.robot.length / 9} and ${world.obstacles.length / 9}`,
      formatPercent(theirs.blocked.replaceAll('0', '').length / FCL_POSES),
      ...[ours, theirs].map(({ cpuMs }) => formatMetric((1000 * FCL_POSES) / cpuMs)),
      formatRatio(ours.cpuMs / theirs.cpuMs),
      [...ours.blocked].filter((verdict, index) => verdict !== theirs.blocked[index]).length,
    ]);
  }
  const header = ['Problem', 'Triangles', 'Blocked', 'roadspan', 'FCL', "Time over FCL's", 'Disagreements'];
  printTable(`Pose checks per second, on ${formatMetric(FCL_POSES)} uniform poses`, header, rows);
  if (RESOURCES === undefined) reportSkipped("OMPL.app's meshes");
}

/** Doubles the sample count while that fits in MESH_TABLE1_SECONDS. MESH_MAX_SAMPLES caps the size. */
async function runTable1(): Promise<void> {
  const world = await loadBenchmarkWorld(RESOURCES ? `${RESOURCES}/3D/alpha-1.5.cfg` : PUZZLE);
  const started = performance.now();
  const cap = Number(process.env.MESH_MAX_SAMPLES ?? Infinity);
  const rows: string[][] = [];
  for (let samples = Math.min(20_000, cap); samples <= cap; samples *= 2) {
    const before = performance.now();
    const runs = measureRun(world, samples, [WSS, GREEDY]);
    rows.push([
      formatMetric(samples),
      ...runs.map(({ buildMs }) => formatSeconds(buildMs)),
      ...runs.map(({ edges }) => formatMetric(edges)),
      ...runs.slice(1).map(({ meanStretch }) => meanStretch!.toFixed(3)),
    ]);
    console.error(rows.at(-1)!.join(' | '));
    const now = performance.now();
    if (now - started + DOUBLING_COST * (now - before) > TABLE1_MS) break;
  }
  const createColumns = (what: string, from: number): string[] =>
    ['plain', '`wss` 12.1', '`greedy` 1.5'].slice(from).map((name) => `${what}, ${name}`);
  const header = [
    'Samples',
    ...createColumns('Time', 0),
    ...createColumns('Edges', 0),
    ...createColumns('Mean length', 1),
  ];
  printTable(
    `The spanner paper's Table 1, on ${RESOURCES ? "OMPL.app's alpha-1.5" : 'the twisted tubes'}`,
    header,
    rows,
  );
}
