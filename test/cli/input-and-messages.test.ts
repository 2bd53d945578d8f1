import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createGuardedTerminal } from '../../src/cli/terminal.js';
import { parsePaths, parseWorld } from '../../src/index.js';
import { loadWorld } from '../../src/node/index.js';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
const YARD = JSON.stringify({ bounds: { minX: -5, minY: -5, maxX: 5, maxY: 5 }, obstacles: [] });
const yard = createTempFile('yard.json', YARD);
createTempFile('floor.pgm', `P2 8 8 255 ${'255 '.repeat(64)}`);
const writeRosMap = (name, { image = 'floor.pgm', yaw = 0, more: extraYaml = '' } = {}) =>
  createTempFile(
    name,
    `image: ${image}\nresolution: 0.5\norigin: [0, 0, ${yaw}]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n${extraYaml}`,
  );
const floor = writeRosMap('floor.yaml');
const PLANE = `plan ${yard} --samples 30`;
const getLastPose = ({ out }) => parsePaths(out).at(-1).at(-1);

describe("the goal's heading", () => {
  const TIMED = '--max-speed 1 --max-acceleration 1';
  test.each(['--samples 30', '--planner astar', '--planner ssg --exact-ends --smooth'])(
    'is the final heading of a path with %s',
    async (planner) => {
      for (const format of ['json', 'csv', 'path', 'ros1', 'ros2', `csv ${TIMED}`, `ros2 ${TIMED} --time-step 0.3`]) {
        for (const from of ['0.75,0.75', '3.25,2.25']) {
          const printed = await runCli(`plan ${floor} ${planner} --from ${from} --to 3.25,2.25,-2 --format ${format}`);
          expect(getLastPose(printed), format).toMatchObject({ x: 3.25, y: 2.25, theta: expect.closeTo(-2, 9) });
          expect((await runCli(`check ${floor} ${createTempFile('path.txt', printed.out)}`)).code).toBe(0);
        }
      }
    },
  );

  test.each([
    ['--to 3,0', 0],
    ['--to 3,0,2 --goal-heading any', 0],
    ['--to 3,0,2 --goal-heading either', 2 - Math.PI],
    ['--to 4,4,1 --to 3,0,2', 2],
  ])('follows %s', async (goal, theta) => {
    expect(getLastPose(await runCli(`${PLANE} --from 0,0 ${goal} --format csv`)).theta).toBeCloseTo(theta, 9);
  });

  test('is per query in a batch, and the final rotation adds to the duration', async () => {
    const queries = createTempFile('turns.csv', '0,0,0,3,0,0\n0,0,0,3,0,2');
    const results = parseJsonLines((await runCli(`${PLANE} --queries ${queries} --format json ${TIMED}`)).out);
    expect(results.map(({ poses }) => poses.at(-1).theta)).toEqual([0, 2]);
    // In-place rotation is limited to 1 rad/s.
    expect(results[1].duration - results[0].duration).toBeGreaterThanOrEqual(2 - 1e-9);
  });
});

describe('a pose in a flag', () => {
  test.each(['[-3, -2, 90deg]', '(-3,-2,90°)', '-3 -2 90 deg', ' -3; -2; 1.5707963267948966', '-3,-2,450deg'])(
    'is read as %j',
    async (text) => {
      const printed = await runCli(`${PLANE} --format csv --from`, ['[0, 0]', '--to', text]);
      expect(getLastPose(printed)).toMatchObject({ x: -3, y: -2, theta: expect.closeTo(Math.PI / 2, 9) });
      expect(printed.err).toBe('');
    },
  );

  test.each(['[1,2', '1,5 2,5', '1deg,2', '1,2,3mm', '[]'])('is rejected as %j', async (text) => {
    expect((await runCli(`${PLANE} --from 0,0 --to`, [text])).code).toBe(2);
  });

  test.each(['--from 0,0,90', '--to 1,1,90', '--heading-tolerance 90', '--max-turn-rate 90'])(
    'warns about %s unless it has a unit',
    async (flag) => {
      const command = `${PLANE} --space se2 --from 0,0 --to 2,2 --max-speed 1 --max-acceleration 1 ${flag}`;
      const warning = new RegExp(`^warning: .*${flag.split(' ')[0]} is 90, .* write 90deg\n$`);
      expect(await runCli(command)).toMatchObject({ code: 0, err: expect.stringMatching(warning) });
      expect(await runCli(`${command}deg`)).toMatchObject({ code: 0, err: '' });
    },
  );

  test('has a height, not an angle, in 3-D', async () => {
    const command = 'plan environments/window.cfg --samples 2 --from 0,0,900';
    expect((await runCli(command)).err).toBe('');
    expect(await runCli(`${command}deg`)).toMatchObject({ code: 2, err: expect.stringContaining('x,y,z') });
  });
});

describe('files', () => {
  test('in millimetres are converted on a map, and an error elsewhere', async () => {
    const path = createTempFile('mm.csv', 'x (mm),y (mm)\n1000,1000\n3000,1000');
    const queries = createTempFile('mm-queries.csv', 'x0_mm,y0_mm,x1_mm,y1_mm\n750,750,2750,750');
    expect(await runCli(`check ${floor} ${path}`)).toEqual({
      code: 0,
      out: expect.stringMatching(/^ok: free, length 2;/),
      err: '',
    });
    expect((await runCli(`plan ${floor} --planner astar --queries ${queries}`)).out).toMatch(/solved: length 2,/);
    expect((await runCli(`bench ${floor} --planner astar --queries ${queries} --format csv`)).out).toMatch(/solved,2,/);
    expect((await runCli(`check ${yard} ${path}`)).err).toMatch(/mm\.csv:1: .*"mm".*cannot be converted/);
  });

  test('with only the z and w of a quaternion reveal reverse motion', async () => {
    const path = createTempFile('zw.csv', 'x,y,z,w\n0,0,1,0\n2,0,1,0');
    expect((await runCli(`check ${yard} ${path} --no-reverse`)).out).toMatch(/reverses/);
  });

  test.each([
    [{ more: 'model: rover' }, /:7: "model" is not read/],
    [{ more: 'site: a\nfloor: 2' }, /:7: "site", "floor" are not read/],
    ...['D:\\maps\\floor.pgm', '/no/such/floor.pgm', 'maps/floor.pgm', 'package://site/floor.pgm'].map((image) => [
      { image },
      /:1: there is no .*, so "floor.pgm" beside this file is read/,
    ]),
  ])('of a map with %j are read, with a warning', async (changes, warning) => {
    const printed = await runCli(`build ${writeRosMap('odd.yaml', changes)} --planner astar`);
    expect(printed).toMatchObject({ code: 0, err: expect.stringMatching(warning) });
  });

  test('of a rotated map cause a warning only with ROS output', async () => {
    const command = `plan ${writeRosMap('turned.yaml', { yaw: 0.1 })} --planner astar --from 1,1 --to 2,2 --format`;
    expect((await runCli(`${command} ros1`)).err).toMatch(/^warning: .*ROS costmaps ignore that yaw/);
    expect((await runCli(`${command} csv`)).err).toBe('');
    expect((await runCli(`plan ${floor} --planner astar --from 1,1 --to 2,2 --format ros2`)).err).toBe('');
  });
});

describe.each(['\x1b[31m', '\x9b31m', '\x07', '\x7f', '\u202e', '\r', '\n'])(
  'the control characters in %j',
  (control) => {
    const word = `a${control}b`;
    const isEscaped = (text) => !text.includes(word) && !/[^\P{Cc}\n]|\p{Bidi_Control}/u.test(text);

    test('are escaped in output, from any argument or file', async () => {
      const problem = `[problem]\nrobot=${word}.obj\nworld=w.obj\nstart.x=0\nstart.y=0\ngoal.x=1\ngoal.y=1`;
      const commands = [
        [word],
        ['plan', word],
        ['plan', yard, `--${word}`],
        ['plan', yard, '--to', word],
        ['plan', yard, '--format', word],
        ['build', yard, '--planner', word],
        ['plan', createTempFile('problem.cfg', problem)],
        ['build', writeRosMap(`${word}.yaml`, { more: `${JSON.stringify(word)}: 1` }), '--planner', 'astar'],
        ['check', yard, createTempFile('titles.csv', `x (${word}),y\n1,1`)],
        ...['csv', 'json', 'text', 'ompl'].map((format) => [
          ...['compare', createTempFile(`${word}.json`, YARD), '--format', format],
          ...'--samples 8 --spanners greedy --stretches 2 --shard 1/2'.split(' '),
        ]),
      ];
      for (const command of commands) {
        const { out, err } = await runCli(command);
        expect(out + err).not.toBe('');
        expect(out + err, JSON.stringify(command)).toSatisfy(isEscaped);
      }
    });

    test('round-trip in JSON, on stdout and in a file', async () => {
      const command = `${PLANE} --from 0,0 --to 1,1 --format ros2 --frame`;
      await runCli(command, [word, '-o', createTempFile('frame.txt')]);
      for (const text of [(await runCli(command, [word])).out, readFileSync(createTempFile('frame.txt'), 'utf8')]) {
        expect(text).toSatisfy(isEscaped);
        expect(JSON.parse(text).header.frame_id).toBe(word);
      }
    });

    test('are escaped in error messages, but preserved in `file`', async () => {
      const error = await loadWorld(createTempFile(`${word}.gone`)).catch((thrown) => thrown);
      expect(error.file).toContain(word);
      expect(error.message + error.cause.message).toSatisfy(isEscaped);
      expect(error.stack + error.cause.stack).toSatisfy(isEscaped);
      expect(() => parseWorld(JSON.stringify({ [word]: 1 }))).toThrow(/"a\\\S+b"/);
    });

    test('are escaped in a progress line', () => {
      let printed = '';
      createGuardedTerminal({ out() {}, err: (text) => (printed += text), interactive: true }).redraw(word);
      expect(printed.slice('\r\x1b[K'.length)).toSatisfy(isEscaped);
    });
  },
);

test('numbers are printed without rounding noise', async () => {
  const world = createTempFile(
    'tenths.json',
    JSON.stringify({ bounds: { minX: 0.1, minY: 0.1, maxX: 0.4, maxY: 0.8 }, obstacles: [] }),
  );
  const scenario = createTempFile('other.scen', 'version 1\n0 a.map 9 9 0 0 1 1 1.41');
  expect((await runCli(`plan ${world} --queries ${scenario}`)).err).toContain('the world is 0.3 × 0.7;');
});

test("the log of compare has the columns that OMPL's views read", async () => {
  const lines = (await runCli(`compare ${yard} --samples 20 --spanners greedy --stretches 2 --format ompl`)).out.split(
    '\n',
  );
  const first = lines.findIndex((line) => line.endsWith('properties for each run')) + 1;
  const count = parseInt(lines[first - 1]);
  const values = lines[first + count + 1].split('; ');
  const run = Object.fromEntries(lines.slice(first, first + count).map((name, index) => [name, Number(values[index])]));
  expect(run['solved BOOLEAN']).toBe(1);
  expect(run['time REAL']).toBeGreaterThan(0);
});

test.each([
  ['plan', ['lattice-sg, ch, convex-ch', 'elkin, wss-paper, directed-paper']],
  ['build', ['lattice-sg, ch, convex-ch', 'elkin, wss-paper, directed-paper']],
  ['bench', ['lattice-sg, ch, convex-ch', 'elkin, wss-paper, directed-paper']],
  ['compare', ['elkin, wss-paper, directed-paper']],
])('the help of %s marks the study-only methods', async (command, lists) => {
  const help = (await runCli(`${command} --help`)).out.replace(/\s+/g, ' ');
  for (const list of lists) expect(help).toContain(`Baselines for comparison: ${list}`);
});
