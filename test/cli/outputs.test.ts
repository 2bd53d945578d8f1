// The command never overwrites an input, and a closed pipe loses neither its exit code nor its output file.
import { spawnSync } from 'node:child_process';
import { existsSync, linkSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runProgram } from '../../src/cli/program.js';
import { runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
function writeMap(name: string, grayLevels: string): string {
  createTempFile(`${name}.pgm`, `P2 3 1 255 ${grayLevels}\n`);
  const thresholds = 'negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196';
  return createTempFile(`${name}.yaml`, `image: ${name}.pgm\nresolution: 2\norigin: [0, 0, 0]\n${thresholds}\n`);
}
const map = writeMap('map', '254 0 254');
const mask = writeMap('mask', '254 0 254');
const image = createTempFile('map.pgm');
const vehicle = createTempFile(
  'vehicle.txt',
  '{"drive": "differential", "radius": 0.1, "maxSpeed": 1, "maxAcceleration": 1}',
);
const collidingPath = createTempFile('path.csv', 'x,y\n1,1\n5,1\n');
const queries = createTempFile('queries.csv', 'x0,y0,x1,y1\n1,1,1.5,1\n');
const query = '--from 1,1,0 --to 1.5,1,0';

describe('an output that is also an input', () => {
  symlinkSync(image, createTempFile('symlink.json'));
  linkSync(image, createTempFile('hardlink'));
  const mesh = createTempFile('part.obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n');
  const endpoints = ['start', 'goal']
    .flatMap((endpoint) => ['x', 'y', 'z'].map((axis) => `${endpoint}.${axis}=3\n`))
    .join('');
  const problem = createTempFile('problem.cfg', `[problem]\nrobot=part.obj\nworld=part.obj\n${endpoints}`);
  const primitives = createTempFile('set.txt', 'resolution_m: 2');

  it.each([
    ['plan', `plan ${map} ${query} -o`, image],
    ['drive', `drive ${map} ${query} --vehicle ${vehicle} -o`, image],
    ['check', `check ${map} ${collidingPath} -o`, image],
    ['build', `build ${map} -o`, image],
    ['compare', `compare ${map} -o`, image],
    ['bench', `bench ${map} --planner astar -o`, image],
    ['merge', `merge ${queries} -o`, queries],
    ['primitives', `primitives ${primitives} -o`, primitives],
    ['a symbolic link', `build ${map} --graph`, createTempFile('symlink.json')],
    ['a hard link', `plan ${map} ${query} -o`, createTempFile('hardlink')],
    ['another spelling', `plan ${map} ${query} -o`, image.replace('map.pgm', './/map.pgm')],
    ["a keepout mask's image", `plan ${map} ${query} --keepout ${mask} -o`, createTempFile('mask.pgm')],
    ["a speed mask's image", `plan ${map} ${query} --speed-mask ${mask} -o`, createTempFile('mask.pgm')],
    ['a mesh', `plan ${problem} -o`, mesh],
    ['a second vehicle file', `plan ${map} ${query} --vehicle small-robot --vehicle ${vehicle} -o`, vehicle],
    ["one planner's control set", `bench ${map} --planner lattice:primitives=${primitives} -o`, primitives],
  ])('is rejected and left intact: %s', async (_, command, output) => {
    const before = readFileSync(output);
    const { code, err } = await runCli(command, output);
    expect([code, err]).toEqual([2, `error: ${output}: is also an input, and would be lost; write to another file\n`]);
    expect(readFileSync(output)).toEqual(before);
  });

  it('is rejected if it is a saved planner', async () => {
    const saved = createTempFile('saved.bin');
    await runCli('build', map, '--planner astar -o', saved);
    expect((await runCli('plan', saved, query, '-o', saved)).err).toMatch(/is also an input/);
  });

  it('is rejected if it is redirected to stdin', () => {
    const command = `"${process.execPath}" dist/cli/main.js plan ${map} --planner astar --queries - -o ${queries} < ${queries}`;
    expect(spawnSync(command, { shell: true, encoding: 'utf8' }).stderr).toMatch(/is also an input/);
  });
});

describe('with stdout and stderr closed', () => {
  function throwBrokenPipe(): never {
    throw Object.assign(new Error('broken pipe'), { code: 'EPIPE', syscall: 'write' });
  }
  const runWithClosedOutput = (command: string, read?) =>
    runProgram(command.split(' '), { out: throwBrokenPipe, err: throwBrokenPipe, read, interactive: false });

  it.each([
    [`check ${map} ${collidingPath}`, 1],
    [`plan ${map} --planner astar --from 1,1 --to 5,1`, 1],
    [`plan ${map} --planner astar --from 1,1 --to 5,1 --format csv`, 1],
    [`plan ${map} --unknown-flag`, 2],
    [`plan ${createTempFile('missing.json')}`, 2],
  ])('keeps the exit code: %#', async (command, code) => {
    expect(await runWithClosedOutput(command)).toBe(code);
  });

  it('writes the output file after a warning', async () => {
    expect(
      await runWithClosedOutput(`plan ${map} --planner astar --from 1,1,90 --to 1.5,1 -o ${createTempFile('out.csv')}`),
    ).toBe(0);
    expect(existsSync(createTempFile('out.csv'))).toBe(true);
  });

  it.each([
    [`serve ${map} --planner astar`, '{"op":"info"}\n'],
    [`plan ${map} --planner astar --queries -`, '1,1,1.5,1\n'],
  ])('stops reading an endless stdin: %#', async (command, line) => {
    let readCount = 0;
    const read = (buffer: Uint8Array) => (++readCount > 100 ? 0 : new TextEncoder().encodeInto(line, buffer).written);
    expect([await runWithClosedOutput(command, read), readCount]).toEqual([0, 1]);
  });
});
