// CLI tests of --vehicle, the cost flags and path metrics.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { asciiWorld, benchPlanners, compareSpanners, createPlanner, polygonWorld } from '../../src/index.js';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
const YARD = { bounds: { minX: 0, minY: 0, maxX: 12, maxY: 8 }, obstacles: [{ circle: [6, 4], radius: 1 }] };
const yard = createTempFile('yard.json', JSON.stringify(YARD));
const CAR = { drive: 'car', radius: 0.25, turningRadius: 1, reverse: true, margin: 0.1 };
const SPEEDS = { maxSpeed: 2, maxAcceleration: 1, wheelbase: 0.5 };
const car = createTempFile('car.json', JSON.stringify({ ...CAR, ...SPEEDS }));
const slowCar = createTempFile('untimed.json', JSON.stringify({ ...CAR, reverse: false, wheelbase: 0.5 }));
const nav2 = createTempFile(
  'nav2.yaml',
  '/**:\n  ros__parameters:\n    robot_radius: 0.2\n    max_velocity: [0.5, 0, 1]\n',
);
const QUERY = '--from 2,4,0 --to 10,4,0';
const METRICS = ['cusps', 'reverseLength', 'turning', 'clearance'];

const runJson = async (...args) => {
  const { out, err } = await runCli(...args, '--format json');
  expect(err).not.toMatch(/error/);
  return out.startsWith('{\n') ? JSON.parse(out) : parseJsonLines(out)[0];
};
const parseRows = (csv) =>
  csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));

describe('check', () => {
  // 3 forward and 1 in reverse, with a clearance of 0.15 from the boundary.
  const cuspPath = createTempFile('shunt.csv', 'x,y,theta\n2,0.4,0\n5,0.4,0\n4,0.4,0\n');

  it('measures a path, and times it for the vehicle', async () => {
    const checkResult = await runJson('check', yard, cuspPath, '--vehicle', car);
    expect(checkResult).toMatchObject({ ok: true, cusps: 1, reverseLength: 1, turning: 0 });
    // Neither leg reaches full speed, so each takes 2√(length / acceleration).
    expect([checkResult.clearance, checkResult.duration]).toEqual([
      expect.closeTo(0.15, 3),
      expect.closeTo(2 * Math.sqrt(3) + 2, 6),
    ]);
    expect((await runCli('check', yard, cuspPath, '--vehicle', car)).out).toBe(
      'ok: free and drivable, length 4; 1 gear change, 1 in reverse, turning 0 rad, clearance 0.15, 5.464 s to drive\n',
    );
  });

  it.each([
    [slowCar, [], 'reverse'],
    [car, ['--no-reverse'], 'reverse'],
    [car, ['--robot-radius', '0.5'], 'collision'],
  ])('fails the path for %s with %j', async (vehicle, flags, kind) => {
    expect((await runJson('check', yard, cuspPath, '--vehicle', vehicle, flags)).firstFault.kind).toBe(kind);
  });

  it('enforces --margin', async () => {
    const past = createTempFile('past.csv', 'x,y,theta\n1,2.6,0\n11,2.6,0\n');
    expect((await runJson('check', yard, past, '--vehicle', car)).ok).toBe(true);
    expect((await runJson('check', yard, past, '--vehicle', car, '--margin 0.2')).firstFault.kind).toBe('margin');
  });

  it('reports an invalid vehicle file, and does not overwrite a vehicle file', async () => {
    const bad = createTempFile('bad.json', '{ "drive": "car", "radius": 1 }');
    expect(await runCli('check', yard, cuspPath, '--vehicle', bad)).toMatchObject({
      code: 2,
      err: expect.stringMatching(/bad.json:1: .*"turningRadius"/),
    });
    expect((await runCli('check', yard, cuspPath, '--vehicle', car, '-o', car)).err).toMatch(/also an input/);
  });
});

describe('the path metrics of plan and bench', () => {
  const queries = createTempFile('queries.csv', 'x0,y0,x1,y1\n1.25,1.25,4.25,1.25\n6,4,1,1\n');
  const GRID = '--planner astar --resolution 0.5';

  it('follow the other fields in the output', async () => {
    const line = ['plan', yard, GRID, '--from 1.25,1.25 --to 4.25,1.25'];
    expect((await runCli(...line)).out).toMatch(
      /^solved: length 3, in \S+ ms; 0 gear changes, 0 in reverse, turning 0 rad, clearance 1.25\n$/,
    );
    expect((await runCli(...line, '--no-figures')).out).toMatch(/ ms\n$/);
    expect(Object.keys(await runJson(...line)).slice(-5)).toEqual(['poses', ...METRICS]);
  });

  it('are omitted from a batch on a grid unless requested', async () => {
    const runBatch = async (...flags) =>
      parseRows((await runCli('plan', yard, GRID, '--queries', queries, '--format csv --no-poses', ...flags)).out);
    const [before] = await runBatch();
    expect(before).toEqual(['query', 'status', 'length', 'cost', 'timeMs', 'reason']);
    const [header, solved, blocked] = await runBatch('--figures --max-speed 1 --max-acceleration 1');
    expect(header).toEqual([...before, ...METRICS, 'duration']);
    expect(solved.slice(6).map(Number)).toEqual([0, 0, 0, expect.closeTo(1.25, 2), expect.closeTo(4, 9)]);
    expect(blocked.slice(-5)).toEqual(['', '', '', '', '']);
  });

  it('are preserved by sharding, and shards without them still merge', async () => {
    const shards = [1, 2].map((index) => createTempFile(`shard-${index}.csv`));
    for (const [index, shard] of shards.entries()) {
      await runCli('bench', yard, GRID, '--figures --queries', queries, `--shard ${index + 1}/2 -o`, shard);
    }
    expect((await runJson('merge', ...shards)).summary[0]).toMatchObject({
      solved: 1,
      cusps: 0,
      clearance: expect.closeTo(1.25, 2),
      duration: null,
    });
    const older = shards.map((shard, index) => {
      const rows = parseRows(readFileSync(shard, 'utf8'));
      return createTempFile(
        `older-${index}.csv`,
        rows.map((row) => row.toSpliced(rows[0].indexOf('cusps'), 5).join(',')).join('\n'),
      );
    });
    expect((await runJson('merge', ...older)).summary[0]).toMatchObject({ solved: 1, cusps: null, clearance: null });
  });
});

describe.each([
  ['prm', '--samples 300'],
  ['lattice', '--resolution 0.25'],
])('%s with a vehicle', (planner, options) => {
  const runPlan = (...flags) => runJson('plan', yard, '--planner', planner, options, QUERY, ...flags);
  const getMaxAbs = (poses, key) => Math.max(...poses.map((pose) => Math.abs(pose[key])));
  const computeClearance = ({ poses }) => Math.min(...poses.map(({ x, y }) => Math.hypot(x - 6, y - 4) - 1));

  it('writes a trajectory that the vehicle can drive', async () => {
    const result = await runPlan('--vehicle', car);
    expect(result.poses.at(-1)).toMatchObject({ x: 10, y: 4, v: 0, t: result.duration, steering: expect.any(Number) });
    expect(getMaxAbs(result.poses, 'v')).toBeCloseTo(2, 9);
    expect(getMaxAbs(result.poses, 'curvature')).toBeLessThanOrEqual(1 + 1e-9);
    expect(result.clearance).toBeCloseTo(computeClearance(result) - 0.25, 1);
    const checkResult = await runJson(
      'check',
      yard,
      createTempFile('drive.json', JSON.stringify(result)),
      '--vehicle',
      car,
    );
    expect(checkResult).toMatchObject({ ok: true, cusps: result.cusps, turning: expect.closeTo(result.turning, 1) });
  });

  it('overrides a vehicle file value with the corresponding flag', async () => {
    const result = await runPlan(
      '--vehicle',
      car,
      '--max-speed 0.5 --turning-radius 2 --robot-radius 0.5 --margin 0.3 --inflation 0',
    );
    expect(getMaxAbs(result.poses, 'v')).toBeCloseTo(0.5, 9);
    expect(getMaxAbs(result.poses, 'curvature')).toBeLessThanOrEqual(0.5 + 1e-9);
    expect(computeClearance(result)).toBeGreaterThanOrEqual(0.8);
  });

  it('applies the reverse cost from the flags', async () => {
    const planReverse = (...flags) =>
      runJson('plan', yard, '--planner', planner, options, '--from 4,1.5,0 --to 2,1.5,0 --vehicle', ...flags);
    expect((await planReverse(car, '--reverse-cost 1')).reverseLength).toBeCloseTo(2, 6);
    expect((await planReverse(car, '--reverse-cost 100 --cusp-cost 50 --steering-cost 1')).reverseLength).toBe(0);
    expect((await planReverse(slowCar)).reverseLength).toBe(0);
    expect((await planReverse(slowCar, '--reverse')).reverseLength).toBeCloseTo(2, 6);
  });

  it('is time-parameterized only if the vehicle has speed limits', async () => {
    expect((await runPlan('--vehicle', slowCar)).poses[0]).not.toHaveProperty('t');
  });

  it('saves the vehicle with the planner', async () => {
    const built = createTempFile(`${planner}.roadspan`);
    await runCli('build', yard, '--planner', planner, options, '--vehicle', slowCar, '--robot-radius 0.3 -o', built);
    const timed = '--max-speed 1 --max-acceleration 1';
    const [saved, fresh] = [
      await runJson('plan', built, QUERY),
      await runPlan('--vehicle', slowCar, '--robot-radius 0.3'),
    ];
    expect({ ...saved, timeMs: 0 }).toEqual({ ...fresh, timeMs: 0 });
    expect((await runJson('plan', built, QUERY, timed)).poses[1]).toHaveProperty('steering');
    const backward = createTempFile('backward.csv', 'x,y,theta\n3,1,0\n2,1,0\n');
    expect(await runJson('check', built, backward)).toMatchObject({
      firstFault: { kind: 'reverse' },
      clearance: expect.closeTo(0.7, 2),
    });
    expect((await runCli('plan', built, QUERY, '--vehicle', car)).err).toMatch(/--vehicle was fixed/);
  });

  it("renders the vehicle's shape", async () => {
    const renderPlan = async (vehicle) =>
      (await runCli('plan', yard, '--planner', planner, options, QUERY, '--format svg --vehicle', vehicle)).out;
    const hasRobotLegend = async (vehicle) => /robot/i.test(await renderPlan(vehicle));
    expect([
      await hasRobotLegend(car),
      await hasRobotLegend(createTempFile('point.json', JSON.stringify({ ...CAR, radius: 0 }))),
    ]).toEqual([true, false]);
  });
});

describe("a Nav2 control set's motions in reverse", () => {
  const ahead = { trajectory_id: 0, start_angle_index: 0, end_angle_index: 0, poses: [[0.5, 0, 0]] };
  const west = { trajectory_id: 1, start_angle_index: 1, end_angle_index: 1, poses: [[-0.5, 0, Math.PI]] };
  const metadata = {
    grid_resolution: 0.5,
    num_of_headings: 2,
    heading_angles: [0, Math.PI],
    number_of_trajectories: 2,
  };
  const set = createTempFile('set.json', JSON.stringify({ lattice_metadata: metadata, primitives: [ahead, west] }));
  const planReverse = (...flags) =>
    runJson('plan', yard, '--planner lattice --from 4.25,1.75,0 --to 2.25,1.75,0 --primitives', set, ...flags);

  it('are added by --reverse-cost or by a vehicle, and their cost is applied once', async () => {
    expect((await planReverse()).status).toBe('no-path');
    expect((await planReverse('--reverse-cost 3')).cost).toBeCloseTo(6, 6);
    expect((await planReverse('--reverse-cost 3 --inflation 0 --vehicle', car)).cost).toBeCloseTo(6, 6);
    expect((await planReverse('--vehicle', slowCar)).status).toBe('no-path');
  });

  it('share --reverse-cost with the other planners of a benchmark', async () => {
    const flags = '--planner lattice,prm --space reeds-shepp --samples 50 --reverse-cost 3 --queries';
    const { settings } = await runJson(
      'bench',
      yard,
      flags,
      createTempFile('back.csv', 'x0,y0,x1,y1\n4,2,2,2\n'),
      '--primitives',
      set,
    );
    expect(settings.planners.map(({ options }) => options.reverseCost)).toEqual([3, 3]);
  });
});

describe('a grid planner', () => {
  const GRID = '--planner ssg --resolution 0.25';

  it('plans a Nav2 robot to the exact goal, and warns about assumed values', async () => {
    const { out, err } = await runCli('plan', yard, GRID, '--from 2,4,0 --to 10,4,2 --format json --vehicle', nav2);
    expect(err).toMatch(/^warning: .*nav2.yaml: .*assuming differential/);
    expect(parseJsonLines(out)[0].poses.at(-1)).toMatchObject({ x: 10, y: 4, theta: expect.closeTo(2, 9), v: 0 });
  });

  it('rejects a car', async () => {
    expect(await runCli('plan', yard, GRID, QUERY, '--vehicle', car)).toMatchObject({
      code: 2,
      err: expect.stringMatching(/car/),
    });
  });
});

describe('benchmarks', () => {
  it('compare measures the stretch of a vehicle in cost', async () => {
    const sweep = { samples: 150, spanners: ['greedy'], stretches: [1.5], pairs: 100, timedQueries: 0 };
    const flags = '--samples 150 --spanners greedy --stretches 1.5 --pairs 100 --timed-queries 0';
    const { settings, rows } = await runJson('compare', yard, flags, '--vehicle', slowCar, '--steering-cost 3');
    expect(settings).toMatchObject({
      space: 'dubins',
      turningRadius: 1,
      steeringCost: 3,
      margin: 0.1,
      vehicle: { drive: 'car' },
    });
    expect(rows[1].worstStretch).toBeGreaterThan(1);
    expect(rows[1].worstStretch).toBeLessThanOrEqual(1.5);
    const cheap = compareSpanners(polygonWorld(YARD), { ...sweep, vehicle: settings.vehicle, steeringCost: 1 });
    expect(cheap.rows[1].meanStretch).not.toBe(rows[1].meanStretch);
  });

  it('bench samples arbitrary poses, and compares only equal cost models', async () => {
    const planners = '--planner prm,lattice,prm:steering-cost=9 --samples 200 --resolution 0.25 --count 3';
    const [header, ...rows] = parseRows((await runCli('bench', yard, planners, '--format csv --vehicle', car)).out);
    const runs = rows.map((row) => Object.fromEntries(header.map((name, index) => [name, Number(row[index])])));
    expect(runs).toHaveLength(9);
    for (let first = 0; first < runs.length; first += 3) {
      const [roadmap, lattice, costly] = runs.slice(first);
      const best = Math.min(roadmap.cost, lattice.cost);
      expect([roadmap, lattice, costly].map((run) => run.referenceCost)).toEqual([best, best, costly.cost]);
      expect((lattice.x0 / 0.125) % 1).not.toBe(0);
      expect(lattice.duration).toBeGreaterThan(lattice.length / 2);
    }
  });

  it('bench passes a shared flag to every planner that accepts it', async () => {
    const { settings } = await runJson(
      'bench',
      yard,
      '--planner prm,astar --samples 100 --inflation 1 --resolution 0.5 --count 1',
    );
    expect(settings.planners.map(({ options }) => options.inflation)).toEqual([1, 1]);
  });

  it('benchPlanners passes its vehicle to each planner, and then ignores scenario lengths', async () => {
    const world = asciiWorld(['......', '......', '......'], { resolution: 1, origin: [-0.5, -0.5, 0] });
    const vehicle = { drive: 'differential', radius: 0, maxSpeed: 1, maxAcceleration: 1 };
    const queries = [{ start: { x: 1, y: 1 }, goal: { x: 4, y: 1 }, optimalLength: 3 }];
    const getSummary = async (options, plannerOptions = {}) => {
      const entries = [
        { label: 'a', build: (control) => createPlanner('astar', world, { ...control, ...plannerOptions }) },
      ];
      return (await benchPlanners(world, entries, { queries, ...options })).summary[0];
    };
    expect(await getSummary({})).toMatchObject({ reference: 'scenario', duration: null });
    expect(await getSummary({ vehicle }, { smooth: false })).toMatchObject({
      reference: 'best',
      duration: expect.closeTo(4, 6),
    });
  });
});

it('defaults to hybrid-astar for a vehicle, regardless of other flags', async () => {
  const getPlannerName = async (...flags) =>
    (await runCli('plan', yard, QUERY, '--format svg', ...flags)).out.match(/yard\.json, ([\w-]+)/)[1];
  expect(await getPlannerName('--vehicle', slowCar)).toBe('hybrid-astar');
  expect(await getPlannerName('--vehicle', slowCar, '--turning-radius 2 --reverse --margin 0.2 --time-limit 60')).toBe(
    'hybrid-astar',
  );
  expect(await getPlannerName('--vehicle', slowCar, '--seed 2')).toBe('hybrid-astar');
  expect(await getPlannerName('--planner astar --seed 2')).toBe('astar');
  const batch = await runCli(
    'plan',
    yard,
    '--format svg --vehicle',
    slowCar,
    '--queries',
    createTempFile('one.csv', 'x0,y0,x1,y1\n2,2,3,2\n'),
  );
  expect(batch.out).toContain('yard.json, hybrid-astar');
});

it.each([
  ['plan', '--samples 200', /hybrid-astar, does not take the option --samples; add --planner prm/],
  ['drive', '--primitives urban', /does not take the option --primitives; add --planner lattice/],
  ['serve', '--spanner none', /does not take the option --spanner; add --planner prm\n/],
  ['plan', '--format svg --show-graph', /no graph for --show-graph; use --planner prm/],
])('%s suggests a planner that accepts %s', async (command, flags, message) => {
  const result = await runCli(command, yard, '--vehicle', slowCar, flags);
  expect(result).toMatchObject({ code: 2, err: expect.stringMatching(message) });
});
