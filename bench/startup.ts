// Command startup time, browser bundle size, and the playground's drag latency.
import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { formatMetric, findMedianRun, printTable, runParts, formatRatio, type Suite } from './harness.js';

export const runStartupSuite: Suite = (_, parts) =>
  runParts({ help: measureHelp, bundle: measureBundle, playground: measurePlayground }, parts);

function measureHelp(): void {
  const measureDuration = (...args: string[]): number => {
    const started = performance.now();
    spawnSync(process.execPath, args);
    return performance.now() - started;
  };
  const rounds = Array.from({ length: 41 }, () => [
    measureDuration('-e', '0'),
    measureDuration('dist/cli/main.js', '--help'),
  ]);
  const [bare, ours] = [0, 1].map((side) => findMedianRun(rounds, (round) => round[side])[side]);
  printTable(
    'Starting',
    ['`node -e 0`', '`roadspan --help`', 'Ratio'],
    [[`${formatMetric(bare)} ms`, `${formatMetric(ours)} ms`, formatRatio(ours / bare)]],
  );
}

function measureBundle(): void {
  const programs = {
    'Dubins roadmaps alone':
      "import { createPrm, polygonWorld } from 'roadspan'; console.log(createPrm(polygonWorld(globalThis.spec), { space: 'dubins' }));",
    'Every planar planner': "import { createPlanner } from 'roadspan'; console.log(createPlanner);",
    'All of `roadspan`': "import * as all from 'roadspan'; console.log(all);",
  };
  const rows = Object.entries(programs).map(([name, contents]) => {
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: '.' },
      bundle: true,
      minify: true,
      format: 'esm',
      write: false,
    });
    return [name, `${formatMetric(gzipSync(outputFiles[0].contents).length / 1000)} kB`];
  });
  printTable('Browser bundles', ['Program', 'Minified and gzipped'], rows);
}

function measurePlayground(): void {
  spawnSync('npm', ['run', '--silent', 'playground:build', '--', '--logLevel', 'error'], { stdio: 'inherit' });
  spawnSync(process.execPath, ['playground/test/drag-times.js'], { stdio: 'inherit' });
}
