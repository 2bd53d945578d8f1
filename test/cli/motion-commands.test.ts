import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
const world = createTempFile(
  'world.json',
  JSON.stringify({
    bounds: { minX: 0, minY: 0, maxX: 16, maxY: 16 },
    obstacles: [{ circle: [8, 8], radius: 2 }],
    robot: { radius: 0.3 },
  }),
);
const runPlan = (...args) =>
  runCli('plan', [world], '--samples 300 --space reeds-shepp --from 2,8,3 --to 14,8,1', ...args);
const runCheck = (...args) => runCli('check', [world], ...args);

it.each([
  [['-o', [createTempFile('path.png')]], /--output ends in .png, which this command does not write/],
  [['--show-graph'], /--show-graph is for --format svg, not text/],
  [['--format csv --stamp 1'], /--stamp is for --format ros1 or ros2, not csv/],
  [['--radius 1'], /Did you mean --robot-radius or --turning-radius/],
])('rejects an inapplicable or misleading flag: %#', async (args, message) => {
  expect(await runPlan(...args)).toMatchObject({ code: 2, out: '', err: expect.stringMatching(message) });
});

it('writes the check result in the format of the file extension', async () => {
  await runCheck([createTempFile('across.csv', '2,8\n14,8')], '-o', [createTempFile('verdict.json')]);
  expect(JSON.parse(readFileSync(createTempFile('verdict.json'), 'utf8'))).toMatchObject({ ok: false });
});

it.each(['json', 'csv', 'ros1', 'ros2'])('checks its own %s output, with and without timing', async (format) => {
  for (const timing of [[], ['--max-speed 1 --max-acceleration 1 --wheelbase 1']]) {
    const path = createTempFile(`path.${format}`, (await runPlan(`--format ${format}`, ...timing)).out);
    expect(await runCheck([path], '--turning-radius 1')).toMatchObject({
      code: 0,
      out: expect.stringMatching(/^ok: free and drivable/),
    });
    expect(await runCheck([path], '--turning-radius 1.1')).toMatchObject({
      code: 1,
      out: expect.stringMatching(/^failed: .*tighter/),
    });
    const { code, out } = await runCheck([path], '--robot-radius 0.6 --format json');
    expect([code, JSON.parse(out)]).toMatchObject([1, { free: false, firstFault: { kind: 'collision' } }]);
  }
});

it.each(['json', 'csv'])('checks each path of a batch in %s', async (format) => {
  const queries = createTempFile('queries.csv', 'x0,y0,x1,y1\n1,1,15,1\n8,8,1,1\n1,15,15,15\n');
  const paths = createTempFile(
    'paths',
    (await runCli('plan', [world], `--samples 50 --format ${format} --queries`, [queries])).out,
  );
  const obstacles = createTempFile('new.json', '[{ "circle": [8, 15], "radius": 0.5 }]');
  expect(await runCheck([paths, '--obstacles', obstacles])).toMatchObject({
    code: 1,
    out: expect.stringMatching(/^0: ok.*\n1: failed.*\(7\.2, 15, 0\)/),
  });
});

it('prints a trajectory sampled at --time-step', async () => {
  const { out } = await runPlan('--format csv --max-speed 2 --max-acceleration 1 --wheelbase 1 --time-step 0.5');
  expect(out).toMatch(/^t,x,y,theta,v,omega,curvature,direction,steering\n0,2,8,3,0,0,.*\n0\.5,/);
  expect((await runPlan('--max-speed 2')).err).toMatch(/--max-speed and --max-acceleration/);
  expect((await runPlan('--max-speed 2 --max-acceleration 1 --max-braking -1')).err).toMatch(/--max-braking must be/);
});

it('accepts several goals with tolerances, and extra obstacles', async () => {
  const obstacles = createTempFile('extra.json', '{ "obstacles": [{ "circle": [2, 14], "radius": 1 }] }');
  const [result] = parseJsonLines(
    (await runPlan('--to 2,14 --to 8,2 --goal-tolerance 0.5 --format json --obstacles', [obstacles])).out,
  );
  expect(result).toMatchObject({ goalIndex: 2, guarantee: { kind: 'none' } });
  expect(result.goalOffset.distance).toBeLessThanOrEqual(0.5);
});

it('reports the line number in a malformed path file', async () => {
  expect(await runCheck([createTempFile('bad.csv', 'x,y,theta\n1,1,0\n2,one,0\n')])).toMatchObject({
    code: 2,
    err: expect.stringContaining('bad.csv:3:'),
  });
  expect((await runCheck([createTempFile('bad.json', '{"poses":[[1,1]]}\n{"poses":[{"x":1}]}')])).err).toMatch(
    /bad\.json:2: .*y.* is missing/,
  );
});
