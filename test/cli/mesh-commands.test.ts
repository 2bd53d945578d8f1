import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';
import { createBoxMesh, formatObj } from '../support/mesh-oracle.js';

const createTempFile = createTempDirectory();
createTempFile('rod.obj', formatObj(createBoxMesh([-1, -0.2, -0.2], [1, 0.2, 0.2])));
createTempFile('wall.obj', formatObj(createBoxMesh([-1, -9, -9], [1, 1, 9])));
const settings = `[problem]\nrobot = rod.obj\nworld = wall.obj\nstart.x = -4\nstart.y = 0\ngoal.x = 4\ngoal.y = 0
volume.min.x = -6\nvolume.min.y = -6\nvolume.max.x = 6\nvolume.max.y = 6\nvolume.min.z = -3\nvolume.max.z = 3\n`;
const planar = createTempFile('planar.cfg', settings);
const spatial = createTempFile('spatial.cfg', `${settings}start.z = 0\ngoal.z = 0\n`);

test.each([
  ['se3', spatial],
  ['se2', planar],
  ['dubins', planar],
])('%s: check accepts the path that plan writes', async (space, world) => {
  for (const name of ['a.path', 'a.csv', 'a.json']) {
    expect(await runCli(`plan ${world} --space ${space} --samples 300 -o ${createTempFile(name)}`)).toMatchObject({
      code: 0,
      err: '',
    });
    const { code, out } = await runCli(`check ${world} ${createTempFile(name)} --format json`);
    expect([code, JSON.parse(out)]).toMatchObject([0, { blockedPoses: 0, blockedMotions: 0 }]);
  }
  expect(readFileSync(createTempFile('a.path'), 'utf8')).toMatch(space === 'se3' ? /^-4 0 0 0 0 0 1\n/ : /^-4 0 0\n/);
  const { out } = await runCli(`plan ${world} --space ${space} --samples 300 --format svg --show-graph`);
  for (const layer of ['obstacles', 'solids', 'path', 'graph']) expect(out).toContain(`class="${layer}"`);
  expect(out).not.toMatch(/NaN|Infinity|undefined/);
});

test('check counts blocked poses and motions', async () => {
  const path = createTempFile(
    'bad.path',
    ['-4 0 0', '4 0 0', '1.5 0 0'].map((position) => `${position} 0 0 0 1\n`).join(''),
  );
  const { code, out } = await runCli(`check ${spatial} ${path} --format json`);
  expect([code, JSON.parse(out)]).toMatchObject([1, { blockedPoses: 1, blockedMotions: 1 }]);
});

test('runs queries on a saved roadmap, and grows it under a time limit', async () => {
  const built = createTempFile('built.roadspan');
  expect((await runCli(`build ${spatial} --samples 1 --check-step 0.01 -o ${built}`)).out).toMatch(
    /more than 0.01 world/,
  );
  const { out } = await runCli(`plan ${built} --from -4,-5,1 --to 4,-5,0,0,0,2,0 --time-limit 60 --format json`);
  const { poses } = JSON.parse(out);
  expect([poses[0], poses.at(-1)].map(Object.values)).toEqual([
    [-4, -5, 1, 0, 0, 0, 1],
    [4, -5, 0, 0, 0, 1, 0],
  ]);
  const queries = createTempFile('queries.csv', 'x0,y0,z0,x1,y1,z1\n-4,0,0,-4,3,0\n-4,0,0,2,0,0\n');
  const results = parseJsonLines((await runCli(`plan ${built} --queries ${queries} --format json`)).out);
  expect(results).toMatchObject([{ length: 3 }, { status: 'goal-blocked' }]);
});

test.each(['text', 'html', 'json'])('compare works in se3, as %s', async (format) => {
  const { code, out } = await runCli(
    `compare ${spatial} --samples 100 --spanners wss --timed-queries 2 --format ${format}`,
  );
  expect([code, out]).toEqual([0, expect.stringContaining('wss')]);
});

test.each([
  [`plan ${createTempFile('lost.cfg', settings.replace('wall', 'lost'))}`, /lost.cfg:3: .*lost.obj: no such file/],
  [`plan ${createTempFile('rod.obj')}`, /a mesh alone is not a world/],
  [`plan ${spatial} --planner lattice`, /lattice cannot plan in a world of meshes/],
  [`plan ${spatial} --from 1,2`, /--from must be x,y,z/],
  [`plan ${spatial} --robot-radius 1`, /has its own robot/],
  [`plan ${spatial} --format ros2`, /--format ros2 is for planar paths/],
  [`plan ${spatial} --max-speed 1`, /--max-speed is for planar paths/],
  [`plan ${planar} --from 1,2,3,0,0,0,1`, /--from must be x,y or x,y,theta/],
  [`plan ${planar} --space r2`, /must be se2, dubins or reeds-shepp/],
])('rejects invalid input, case %#', async (command, message) => {
  expect(await runCli(command)).toMatchObject({ code: 2, err: expect.stringMatching(message) });
});

/** Returns the files and packages that `entries` import statically, transitively. */
function collectStaticImports(entries) {
  const found = new Set(entries);
  for (const path of found) {
    if (!path.startsWith('src/')) continue;
    const source = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
    for (const { moduleSpecifier, isTypeOnly, importClause } of source.statements) {
      if (moduleSpecifier === undefined || isTypeOnly || importClause?.isTypeOnly) continue;
      const name = moduleSpecifier.text;
      found.add(name.startsWith('.') ? join(dirname(path), name.replace(/js$/, 'ts')) : name);
    }
  }
  return [...found];
}

test('the 2-D entry points do not import the 3-D code', () => {
  const isFor3d = (name) => /mesh(?!-hook)|se3|^(gl-matrix|sax|earcut)$/.test(name);
  const commands = [
    'main',
    'subcommand-flags',
    'plan/plan',
    'build',
    'check',
    'benchmark/compare',
    'benchmark/bench',
    'benchmark/merge',
  ].map((name) => `src/cli/${name}.ts`);
  expect(collectStaticImports(['src/index.ts', 'src/node/index.ts', ...commands]).filter(isFor3d)).toEqual([]);
  expect(collectStaticImports(['src/mesh.ts']).filter(isFor3d)).toContain('gl-matrix');
});
