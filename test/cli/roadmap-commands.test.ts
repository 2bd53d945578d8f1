import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runProgram } from '../../src/cli/program.js';
import { createPrm, polygonWorld } from '../../src/index.js';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
const spec = {
  bounds: { minX: -8, minY: 0, maxX: 8, maxY: 16 },
  obstacles: [
    { circle: [0, 8], radius: 2 },
    {
      polygon: [
        [-9, 14],
        [9, 14],
        [9, 14.1],
        [-9, 14.1],
      ],
    },
  ],
  start: [-6, 8, 0],
  goal: [6, 8, 0],
};
const world = createTempFile('world.json', JSON.stringify(spec));
const runPlan = (...args) => runCli('plan', [world], '--samples 400', ...args);

describe('plan', () => {
  it("prints the library's path as JSON", async () => {
    const { code, out, err } = await runPlan(
      '--planner prm --space dubins --turning-radius 0.5 --robot-radius 0.25 --from -6,2,0 --to 5,12,3.14 --format json --step 0.5 --no-smooth',
    );
    const options = { space: 'dubins', turningRadius: 0.5, robot: { radius: 0.25 }, samples: 400, smooth: false };
    const { path } = createPrm(polygonWorld(spec), options).plan({ x: -6, y: 2 }, { x: 5, y: 12, theta: 3.14 });
    expect([code, err]).toEqual([0, '']);
    expect(parseJsonLines(out)).toMatchObject([
      { status: 'solved', length: path.length, cost: path.cost, timeMs: expect.any(Number), poses: path.sample(0.5) },
    ]);
  });

  it("uses the world's default query, and infers the format from the file extension", async () => {
    expect((await runPlan()).out).toMatch(/^solved: length 12\.\d+, in/);
    expect(await runPlan('-o', [createTempFile('path.csv')])).toEqual({ code: 0, out: '', err: '' });
    expect(readFileSync(createTempFile('path.csv'), 'utf8')).toMatch(
      /^x,y,theta,curvature,direction\n-6,8,[^]*\n6,8,.*\n$/,
    );
    await runPlan('--show-graph', [
      '--footprint',
      '[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]',
      '-o',
      createTempFile('path.svg'),
    ]);
    expect(readFileSync(createTempFile('path.svg'), 'utf8')).toMatch(/^<svg[^]*edges/);
  });

  it('runs a batch in order, and exits 0 even if some queries fail', async () => {
    const queries = createTempFile('queries.csv', 'x0,y0,x1,y1\n1,1,4,5\n0,8,1,1\n1,1,1,15\n1,1,99,1\n');
    const { code, out } = await runPlan('--format json --no-poses --queries', [queries]);
    expect(code).toBe(0);
    expect(parseJsonLines(out)).toMatchObject([
      { status: 'solved', length: 5 },
      { status: 'start-blocked' },
      { status: 'no-path', proven: false },
      { status: 'out-of-bounds' },
    ]);
    expect(out).not.toContain('poses');
  });

  it('exits 1 when a single query fails, and suggests flags', async () => {
    expect(await runPlan('--to 1,15')).toMatchObject({
      code: 1,
      out: expect.stringMatching(/^no-path: .*--samples.*--time-limit/),
    });
    expect(await runPlan('--to 1,15 --time-limit 0.05 --format csv')).toMatchObject({
      code: 1,
      err: expect.stringMatching(/^timeout: /),
    });
  });

  it('grows under a time limit', async () => {
    const wall = {
      ...spec,
      obstacles: [
        {
          polygon: [
            [-1, -1],
            [1, -1],
            [1, 15.5],
            [-1, 15.5],
          ],
        },
      ],
    };
    const walled = createTempFile('wall.json', JSON.stringify(wall));
    expect((await runCli('plan', [walled], '--samples 2')).code).toBe(1);
    expect((await runCli('plan', [walled], '--samples 2 --time-limit 100')).code).toBe(0);
  });

  it.each([
    ['--from NaN,1', /--from.*finite/],
    ['--from 1e300,1', /--from must be/],
    ['--space dubins --turning-radius 0', /--turning-radius must be/],
    ['--robot-radius -1', /--robot-radius must be/],
    ['--stretch 0.5', /--stretch must be .* at least 1/],
    ['--space dubins --spanner wss', /wss/],
    ['--space r3', /--space must be one of/],
    ['--planner rrt', /no planner named "rrt"/],
    ['--sampels 5', /--sampels[^]*--samples/],
    ['--step 0', /--step must be/],
    ['--footprint 1,1', /three corners/],
    ['--format xml', /--format/],
    ['-o no/such/folder/x.svg', /directory does not exist/],
  ])('rejects %s with at most two lines of output', async (args, message) => {
    const { code, out, err } = await runPlan(args);
    expect([code, out]).toEqual([2, '']);
    expect(err).toMatch(message);
    expect(err.trim().split('\n').length).toBeLessThanOrEqual(2);
  });

  it('names a malformed or missing file, and never overwrites its input', async () => {
    expect((await runCli('plan', [createTempFile('cut.json', '{\n"bounds": {')])).err).toMatch(/cut\.json:2: /);
    expect((await runCli('plan', [createTempFile('absent.json')])).err).toMatch(/absent\.json: no such file/);
    expect((await runPlan('-o', [world])).err).toMatch(/also an input/);
    expect(JSON.parse(readFileSync(world, 'utf8'))).toEqual(spec);
  });

  it('exits silently when the pipe is closed', async () => {
    let err = '';
    const out = () => {
      throw Object.assign(new Error('broken pipe'), { code: 'EPIPE', syscall: 'write' });
    };
    expect([await runProgram(['plan', world], { out, err: (text) => (err += text), interactive: false }), err]).toEqual(
      [0, ''],
    );
  });
});

describe('build', () => {
  it.each(['r2', 'dubins'])('prints statistics that match the graph it writes (%s)', async (space) => {
    const { out } = await runCli('build', [world], `--samples 200 --space ${space} --format json --graph`, [
      createTempFile('graph.json'),
    ]);
    const [stats, graph] = [JSON.parse(out), JSON.parse(readFileSync(createTempFile('graph.json'), 'utf8'))];
    expect(stats).toMatchObject({
      planner: 'prm',
      vertices: 200,
      edges: graph.edges.length,
      bytes: expect.any(Number),
    });
    expect(stats.candidateEdges).toBeGreaterThan(stats.collisionChecks);
    expect([graph.directed, graph.vertices.length]).toEqual([space === 'dubins', 200]);
    await runCli('build', [world], `--samples 200 --space ${space} --graph`, [createTempFile('graph.graphml')]);
    expect(readFileSync(createTempFile('graph.graphml'), 'utf8').match(/<edge /g)).toHaveLength(stats.edges);
  });

  it('rejects an unknown graph file extension', async () => {
    expect(await runCli('build', [world], '--graph g.dot')).toMatchObject({
      code: 2,
      err: expect.stringContaining('.graphml'),
    });
  });
});

it('compares spanners in every format', async () => {
  const runCompare = async (format) =>
    (
      await runCli(
        'compare',
        [world],
        `--samples 150 --spanners greedy,wss --stretches 5.5 --seeds 1,2 --timed-queries 2 --pairs 50 --format ${format}`,
      )
    ).out;
  expect(JSON.parse(await runCompare('json')).rows.map(({ spanner }) => spanner)).toEqual([
    'none',
    'greedy',
    'wss',
    'none',
    'greedy',
    'wss',
  ]);
  expect((await runCompare('csv')).trim().split('\n')).toHaveLength(7);
  expect(await runCompare('text')).toMatch(/^spanner[^]*\ngreedy +5\.5/);
  expect(await runCompare('svg')).toMatch(/^<svg/);
  expect(await runCompare('html')).toMatch(/^<!doctype html>[^]*<figure/i);
});
