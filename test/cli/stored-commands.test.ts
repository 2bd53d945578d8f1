import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { worldToJson } from '../../src/index.js';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';
import { smallPolygonWorld, createSmallQueries } from '../support/small-planners.js';

const COMMAND = 'dist/cli/main.js';
const createTempFile = createTempDirectory();
const world = createTempFile('world.json', worldToJson(smallPolygonWorld));
const rows = createSmallQueries(40).map(({ start, goal }) => [start, goal].flatMap(Object.values).join());
const queries = createTempFile('queries.csv', `x0,y0,theta0,x1,y1,theta1\n${rows.join('\n')}`);
const parseWithoutTimes = (text) => parseJsonLines(text).map((result) => ({ ...result, timeMs: 0 }));

it.each([
  '--planner prm --space dubins --samples 200',
  '--planner lattice-scsg --resolution 0.4',
  '--planner hub-labels --exact-ends',
])('returns the same results from a saved file as from the world, also on two threads: %s', async (flags) => {
  const built = createTempFile('built');
  expect((await runCli('build', [world], flags, '--robot-radius 0.2 -o', [built])).code).toBe(0);
  const expected = parseWithoutTimes(
    (await runCli('plan', [world], flags, '--robot-radius 0.2 --format json --queries', [queries])).out,
  );
  const { out } = await runCli('plan', [built], '--format json --queries', [queries]);
  const threaded = spawnSync(
    process.execPath,
    [COMMAND, 'plan', built, '--format', 'json', '--queries', queries, '--threads', '2'],
    { encoding: 'utf8', maxBuffer: 1e8 },
  );
  expect([parseWithoutTimes(out), parseWithoutTimes(threaded.stdout)]).toEqual([expected, expected]);
  expect((await runCli('check', [built, createTempFile('paths.json', out)])).code).toBe(0);
});

it('rejects build-time flags for a saved planner, and names a corrupt file', async () => {
  const built = createTempFile('yard.roadspan');
  await runCli('build', [world], '--samples 50 -o', [built]);
  const getStderr = async (path, flags) => (await runCli('plan', [path], flags)).err;
  expect(await getStderr(built, '--to 5,10 --no-smooth --planner prm')).toBe('');
  expect(await getStderr(built, '--robot-radius 1')).toMatch(/--robot-radius was fixed/);
  expect(await getStderr(built, '--planner ssg')).toMatch(/holds a built prm/);
  expect(await getStderr(createTempFile('cut.bin', readFileSync(built).subarray(0, 900)), '--to 1,2')).toMatch(
    /cut\.bin: .*truncated/,
  );
});

it('exits on SIGINT during a build, and leaves the old file intact', async () => {
  const built = createTempFile('old.roadspan', 'the old file');
  const child = spawn(process.execPath, [
    COMMAND,
    'build',
    world,
    '--space',
    'dubins',
    '--samples',
    '5000000',
    '-o',
    built,
  ]);
  setTimeout(() => child.kill('SIGINT'), 1000);
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(readFileSync(built, 'utf8')).toBe('the old file');
});

it.each(['1', '2'])('exits silently when a real pipe closes (%s threads)', async (threads) => {
  const child = spawn(process.execPath, [
    COMMAND,
    'plan',
    world,
    '--samples',
    '50',
    '--queries',
    queries,
    '--format',
    'csv',
    '--step',
    '0.001',
    '--threads',
    threads,
  ]);
  let err = '';
  child.stderr.on('data', (text) => (err += text));
  child.stdout.once('data', () => child.stdout.destroy());
  expect((await once(child, 'close'))[0]).toBe(0);
  expect(err).not.toMatch(/error/i);
});
