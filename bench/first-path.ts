// Single queries on real maps: our planners interleaved with OMPL's RRT-Connect, on the queries of Nav2's Smac.
import { existsSync, readFileSync } from 'node:fs';
import { checkPath, type OccupancyWorld, type Pose } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { compileOmpl, startOmpl, type QueryOutcome } from './first-path-ompl.js';
import { COMPETITORS, RADIUS, TURNING_RADIUS, type Competitor } from './first-path-rows.js';
import { formatMetric, printTable, runParts, formatRatio, expandPath, type Suite } from './harness.js';

const MAPS = ['depot', '100by100_20'];
/** Warm-up queries. They are reversed, so that they differ from the measured ones. */
const WARM_UP = 30;

interface SmacQuery {
  readonly start: Pose;
  readonly goal: Pose;
  readonly length?: number;
}

interface Runner {
  readonly title: string;
  readonly smac: readonly SmacQuery[];
  readonly setUpMs?: number;
  readonly results: QueryOutcome[];
  plan(start: Pose, goal: Pose): QueryOutcome | Promise<QueryOutcome>;
}

/** Its parts are the keys of `COMPETITORS`. FIRST_PATH_MAPS names fewer maps, and FIRST_PATH_QUERIES caps the queries. */
export const runFirstPathSuite: Suite = async (data, parts) => {
  const chosen: Competitor[] = [];
  const choices = Object.entries(COMPETITORS).map(([name, each]) => [name, () => void chosen.push(each)]);
  await runParts(Object.fromEntries(choices), parts);
  const program = compileOmpl();
  for (const map of process.env.FIRST_PATH_MAPS?.split(',') ?? MAPS) await runMap(data, map, chosen, program);
};

async function runMap(data: string, map: string, chosen: Competitor[], program: string | undefined): Promise<void> {
  const runners: Runner[] = [];
  for (const competitor of chosen) runners.push(await createRunner(competitor, data, map));
  const queries = loadSmacQueries(data, map, 'reeds-shepp');
  const peer = program && startOmpl(program, await loadMap(data, map), RADIUS, TURNING_RADIUS);
  if (peer)
    runners.unshift({ title: 'OMPL RRT-Connect, Reeds–Shepp, simplified', smac: queries, results: [], ...peer });
  for (const { start, goal } of queries) {
    for (const runner of runners) runner.results.push(await runner.plan(start, goal));
  }
  if (peer) peer.close();
  const header = ['Planner', 'Set-up', 'Solved', "Misses of Smac's", 'Median', '95th', 'Search, median'];
  const comparisonColumns = ["Median over OMPL's", "95th over OMPL's", "Length over Smac's", "Length over OMPL's"];
  const rows = runners.map((runner) => createRow(runner, peer ? runners[0].results : []));
  printTable(`${queries.length} queries on ${map}, in ms of CPU time`, [...header, ...comparisonColumns], rows);
}

/** Each planner gets a separate world, so that its setup, which includes one query, starts with cold caches. */
async function createRunner({ title, smac: kind, prepare }: Competitor, data: string, map: string): Promise<Runner> {
  const world = await loadMap(data, map);
  const smac = loadSmacQueries(data, map, kind);
  const elapsed = createStopwatch();
  const runQuery = await prepare(world, data);
  runQuery(smac[0].goal, smac[0].start, {});
  const setUpMs = elapsed();
  for (const { start, goal } of smac.slice(1, WARM_UP)) runQuery(goal, start, {});
  const plan = (start: Pose, goal: Pose): QueryOutcome => {
    const profile = { connectMs: 0, searchMs: 0, refineMs: 0 };
    const elapsed = createStopwatch();
    const path = expandPath(runQuery(start, goal, { profile }));
    const ms = elapsed();
    if (path && !checkPath(world, path, { robot: { radius: RADIUS } }).free) throw new Error(`${title} collides`);
    return { ms, searchMs: Math.min(ms, profile.searchMs), length: path?.length };
  };
  return { title, smac, setUpMs, results: [], plan };
}

/** Wall time includes other processes and CPU time includes the JIT's threads, so the minimum is used. */
function createStopwatch(): () => number {
  const [wall, processor] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(processor);
    return Math.min(performance.now() - wall, (user + system) / 1000);
  };
}

async function loadMap(data: string, map: string): Promise<OccupancyWorld> {
  return (await loadWorld(`${data}/ros/nav2/${map}.yaml`)) as OccupancyWorld;
}

export function loadSmacQueries(data: string, map: string, kind: Competitor['smac']): SmacQuery[] {
  const file = [kind, 'dubins'].map((name) => `${data}/smac/${map}-${name}.csv`).find(existsSync);
  if (file === undefined) throw new Error(`${data}/smac has no queries on ${map}`);
  const rows = readFileSync(file, 'utf8').trim().split('\n').slice(1);
  return rows.slice(0, Number(process.env.FIRST_PATH_QUERIES ?? Infinity)).map((row) => {
    const cells = row.split(',');
    const getPose = (at: number): Pose => ({ x: +cells[at], y: +cells[at + 1], theta: +cells[at + 2] });
    return { start: getPose(0), goal: getPose(3), length: cells[6] === 'solved' ? +cells[9] : undefined };
  });
}

/** Times are over all queries, failed ones too. A ratio of lengths is the mean over the queries that both solved. */
function createRow({ title, smac, setUpMs, results }: Runner, ompl: readonly QueryOutcome[]): (string | number)[] {
  const formatLengthRatio = (others: readonly { length?: number }[]): string => {
    const ratios = results
      .map(({ length }, query) => Number(length) / Number(others[query]?.length))
      .filter(Number.isFinite);
    return ratios.length > 0 ? (ratios.reduce((sum, ratio) => sum + ratio) / ratios.length).toFixed(3) : '';
  };
  const quantiles = [0.5, 0.95];
  return [
    title,
    setUpMs === undefined ? '' : formatMetric(setUpMs),
    results.filter(({ length }) => length !== undefined).length,
    results.filter(({ length }, query) => length === undefined && smac[query].length !== undefined).length,
    ...quantiles.map((quantile) => formatMetric(computeQuantile(results, 'ms', quantile))),
    formatMetric(computeQuantile(results, 'searchMs', 0.5)),
    ...quantiles.map((quantile) =>
      ompl.length > 0
        ? formatRatio(computeQuantile(results, 'ms', quantile) / computeQuantile(ompl, 'ms', quantile))
        : '',
    ),
    formatLengthRatio(smac),
    formatLengthRatio(ompl),
  ];
}

function computeQuantile(results: readonly QueryOutcome[], key: 'ms' | 'searchMs', quantile: number): number {
  return results.map((runQuery) => runQuery[key] ?? 0).sort((a, b) => a - b)[Math.ceil(quantile * results.length) - 1];
}
