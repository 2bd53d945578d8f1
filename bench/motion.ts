// Benchmarks the parking cases and time parameterization.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { dubinsPath, pathThrough, timePath, type Path } from '../src/index.js';
import { formatMetric, findMedianRun, printTable, runParts, formatSeconds, type Suite } from './harness.js';

export const runMotionSuite: Suite = (data, parts) =>
  runParts({ parking: () => runParking(`${data}/tpcap`), timing: measureTiming }, parts);

const PUBLISHED_CASES = 20;

/** The whole command is timed, from the start of Node to the printed answer. */
function runParking(directory: string): void {
  const command = fileURLToPath(new URL('../dist/cli/main.js', new URL('..', import.meta.url)));
  const flags = '--space reeds-shepp --turning-radius 3 --time-limit 10 --format json --no-poses'.split(' ');
  const files = readdirSync(directory).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const cells = files.map((file) => {
    const started = performance.now();
    const { stdout } = spawnSync(process.execPath, [command, 'plan', `${directory}/${file}`, ...flags], {
      encoding: 'utf8',
    });
    const { status, length } = JSON.parse(stdout) as { status: string; length: number };
    return [formatSeconds(performance.now() - started), status === 'solved' ? `${formatMetric(length)} m` : status];
  });
  const rows = ['Time', 'Path'].map((label, row) => [label, ...cells.map((cell) => cell[row])]);
  const solved = cells.filter(([, path]) => path.endsWith(' m')).length;
  const title = `TPCAP parking: ${solved} solved of the ${files.length} here; ${PUBLISHED_CASES} are published`;
  printTable(title, ['Case', ...files.map((file) => file.replace(/\D/g, ''))], rows);
}

function measureTiming(): void {
  const limits = { maxSpeed: 2, maxAcceleration: 1, maxLateralAcceleration: 1, maxTurnRate: 1, wheelbase: 1 };
  const curve = dubinsPath({ x: 0, y: 0, theta: 2 }, { x: 90, y: 20, theta: -2 }, 3);
  const wave = Array.from({ length: 1000 }, (_, i) => ({
    x: i / 10,
    y: Math.sin(i / 10),
    theta: Math.atan(Math.cos(i / 10)),
  }));
  const cases: [string, Path, number][] = [
    ['A Dubins curve', curve, curve.length / 999],
    ['999 short segments', pathThrough(wave), 1],
  ];
  const rows = cases.map(([name, path, step]) => {
    let points = 0;
    const runs = Array.from({ length: 500 }, () => {
      const started = performance.now();
      points = timePath(path, limits).sampleByDistance(step).length;
      return performance.now() - started;
    });
    return [name, points, `${formatMetric(findMedianRun(runs, (ms) => ms))} ms`];
  });
  printTable('Timing a path', ['Path', 'Points', 'Time'], rows);
}
