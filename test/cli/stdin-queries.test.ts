import { expect, it } from 'vitest';
import { parseJsonLines, runCli, runCliWithStdin, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
const map = createTempFile('room.map', `type octile\nheight 3\nwidth 6\nmap\n......\n..@...\n......\n`);
const plan = `plan ${map} --planner astar`;
const parseWithoutTimes = (out: string) => parseJsonLines(out).map((result) => ({ ...result, timeMs: 0 }));

it.each(['json', 'text', 'ros2', 'csv --no-poses'])(
  'writes each result as %s before reading the next row',
  async (format) => {
    const linesSeen = [];
    function* generateRows(printed) {
      for (const row of ['0,0,5,0\n', '0,0,2,1\n', '0,1,5,1\n']) {
        yield row;
        linesSeen.push(printed.out.split('\n').length - 1);
      }
    }
    expect((await runCliWithStdin(generateRows, plan, `--queries - --format ${format}`)).code).toBe(0);
    expect(linesSeen).toEqual(format.startsWith('csv') ? [2, 3, 4] : [1, 2, 3]);
  },
);

it.each([
  '0,0,1,5,0,2\n\n# a remark\n0,1,0,5,1,-1',
  '\ufeffRun 7 of 2024 on 3 May, robot 12\r\ngoal_x,goal_y,x0,y0\r\n5,0,0,0\r\ngoal_x,goal_y,x0,y0\r\n5,1,0,1\r\n',
  '# x1 y1 x0 y0\n5 0 0 0\n5 1 0 1\n',
  'x0;y0;x1;y1;theta1\ncells;cells;cells;cells;deg\n0,25;0;5;0;90\n0;1;4,125;1;45\n',
  'label,note,more,x0,y0,x1,y1\nto the far wall of the room,a b c,d,0,0,5,0\nback,,,5,1,0,1\n',
  'version 1\n0\troom.map\t6\t3\t0\t0\t5\t0\t5\n0\troom.map\t6\t3\t0\t1\t5\t1\t5.8\n',
  '0,0,5,0\r0,1,5,1\r',
])('parses rows as in a file: %j', async (text) => {
  const fromFile = await runCli(plan, `--format json --queries ${createTempFile('queries.txt', text)}`);
  const fromStdin = await runCliWithStdin(() => text, plan, '--format json --queries -');
  expect(parseWithoutTimes(fromStdin.out)).toHaveLength(2);
  expect(parseWithoutTimes(fromStdin.out)).toEqual(parseWithoutTimes(fromFile.out));
});

it.each([
  ['x0,y0,x1,y1\n0,0,5,0\n0,0,4,0\n\n0,0,five,0\n0,0,3,0\n', 2, 'stdin:5: '],
  ['x0,y0,x1,y1\n0,0,five,0\n0,0,3,0\n', 0, 'stdin:2: '],
  ['0,0,5,0\n0,0,0,5,0,0\n', 1, 'stdin:2: the table has 4 columns'],
  ['x0,y0,x1\n0,0,5,0\n', 0, 'stdin:1: the header has no column "y1"'],
  ['x0,y0,x1,y1\n', 0, 'stdin: the file holds no queries'],
  ['', 0, 'stdin: the file is empty'],
  [`0,0,5,0\n${'1'.repeat(2 ** 21)}\n`, 1, 'stdin:2: the line is over the limit'],
  [Buffer.from('0,0,5,0\n', 'utf16le'), 0, 'stdin:1: this is not UTF-8'],
])('stops at an invalid row, and reports its line: %#', async (text, resultCount, message) => {
  const { code, out, err } = await runCliWithStdin(() => [text], plan, '--queries -');
  expect([code, out.split('\n').length - 1, err]).toEqual([2, resultCount, expect.stringContaining(message)]);
});

it.each(['0,0,five,0\n', 'x0,y0,x1,y1\nnone\n'])(
  'fails on an invalid first row without reading more: %j',
  async (text) => {
    function* generateRows() {
      yield text;
      expect.unreachable();
    }
    expect((await runCliWithStdin(generateRows, plan, '--queries -')).code).toBe(2);
  },
);

it('prints a repeated warning once, and rejects --threads', async () => {
  const { err } = await runCliWithStdin(
    () => '0,0,0,5,0,0\n0,0,0,5,0,1\n0,0,0,5,0,90\n0,0,0,5,0,45\n',
    plan,
    '--queries -',
  );
  expect(err).toMatch(/^warning: stdin:3: "theta1" is 90[^\n]*\n$/);
  expect((await runCli(plan, '--queries - --threads 2')).err).toContain('--threads cannot share');
});
