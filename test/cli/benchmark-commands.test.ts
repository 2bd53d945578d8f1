import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { listPlanners } from '../../src/cli/benchmark/bench-planners.js';
import { createProvenance, writeBench } from '../../src/cli/benchmark/benchmark-output.js';
import { parseShardCsv } from '../../src/benchmark/shards/shard-csv.js';
import { createAstar } from '../../src/planners/grid/search/astar.js';
import { benchTable } from '../../src/benchmark/reports/bench-text.js';
import { comparisonTable } from '../../src/benchmark/reports/comparison-text.js';
import { benchPlanners } from '../../src/benchmark/bench/bench.js';
import { mergeBenchResults, mergeComparisons } from '../../src/benchmark/shards/merge.js';
import { asciiWorld } from '../../src/world/occupancy-world.js';
import { expectMutationSafety, TEXT_ENCODINGS } from '../io/support.js';
import { runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
const MAP = 'type octile\nheight 3\nwidth 5\nmap\n.....\n.@@..\n.....\n';
const world = createTempFile('yard.map', MAP);

async function captureOutput(action) {
  const printed = { out: '', err: '' };
  const code = await action({ out: (text) => (printed.out += text), err: (text) => (printed.err += text) });
  return { code, ...printed };
}

/** The runner rejects with the error message on exit code 2. */
const createCommandRunner = (name: string) => async (inputs: string[], args: string) => {
  const printed = await runCli(name, inputs, args.split(' ').filter(Boolean));
  if (printed.code === 2) throw new Error(printed.err);
  return printed;
};
const commands = { bench: createCommandRunner('bench'), compare: createCommandRunner('compare') };
const runMerge = createCommandRunner('merge');
const parseWithoutTimes = (json: string) =>
  JSON.parse(json, (key, value) => (/Ms$|speedUp/.test(key) ? undefined : value));

describe('the list of planners', () => {
  test('applies the shared options, then per-planner overrides', () => {
    const labels = ['prm', 'prm:samples=9:turning-radius=2:no-smooth', 'prm:turningRadius=3:smooth=true:space=dubins'];
    expect(listPlanners(labels, { samples: 5, robot: undefined }, []).map(({ options }) => options)).toEqual([
      { samples: 5 },
      { samples: 9, turningRadius: 2, smooth: false },
      { samples: 5, turningRadius: 3, smooth: true, space: 'dubins' },
    ]);
  });

  test.each([
    ['prn', {}, 'did you mean prm?'],
    ['prm:sample=3', {}, 'prm does not take the option `sample`; did you mean `samples`?'],
    ['prm:samples=many', {}, 'samples cannot be "many"'],
    ['prm:', {}, 'must read name=value'],
    ['prm', { roots: 3 }, 'none of the planners (prm) takes the option `roots`'],
  ])('rejects %s with %j', (label, shared, message) => {
    expect(() => listPlanners([label], shared, [])).toThrow(message);
  });
});

test('bench passes each flag to the planners that accept it, and checks a scenario', async () => {
  const scenario = createTempFile('yard.scen', 'version 1\n0 a.map 5 3 0 0 4 1 4.41\n0 a.map 5 3 0 0 4 0 3\n');
  const { code, out } = await commands.bench(
    [world],
    `--planner astar,prm --samples 30 --queries ${scenario} --format json`,
  );
  expect(code).toBe(1);
  expect(JSON.parse(out)).toMatchObject({
    summary: [{ matched: 1 }, { vertices: 30, matched: null }],
    mismatches: [{ planner: 'astar', line: 3, cost: 4, referenceCost: 3 }],
  });
  await expect(commands.bench([world], '--planner astar --samples 30')).rejects.toThrow('takes the option --samples');
});

test('bench rejects a scenario for another map', async () => {
  const scenario = createTempFile('other.scen', 'version 1\n0 a.map 6 3 0 0 1 0 1\n');
  await expect(commands.bench([world], `--planner prm --queries ${scenario}`)).rejects.toThrow('other.scen:2:');
});

test('a mismatch exits 1 and reports its line, also after merging', async () => {
  const map = asciiWorld(['...']);
  const endpoints = { start: { x: 0, y: 0 }, goal: { x: 2, y: 0 } };
  const queries = [2, Infinity].map((optimalLength, index) => ({ ...endpoints, optimalLength, line: index + 2 }));
  const codes = [];
  for (const index of [1, 2]) {
    const entries = [{ label: 'astar', build: () => createAstar(map) }];
    const result = await benchPlanners(map, entries, { queries, shard: { index, count: 2 } });
    const output = createTempFile(`scen-${index}.csv`);
    codes.push(await captureOutput((terminal) => writeBench(terminal, { output }, result, createProvenance('a.map'))));
  }
  const line = 'mismatch at line 3: astar gives 2, but the scenario has no path\n';
  expect(codes).toEqual([
    { code: 0, out: '', err: '' },
    { code: 1, out: '', err: line },
  ]);
  const merged = await runMerge([createTempFile('scen-1.csv'), createTempFile('scen-2.csv')], '');
  expect(merged).toEqual({ code: 1, out: expect.stringContaining(line), err: '' });
});

test.each(['0/3', '4/3', '3', '1/2/3'])('rejects the shard %s', async (shard) => {
  await expect(commands.compare([world], `--shard ${shard}`)).rejects.toThrow('i from 1 to n');
});

describe.each([
  ['bench', '--planner prm,prm:spanner=none:no-smooth --count 5', { planners: 2, runs: 5 }],
  ['compare', '--spanners greedy --stretches 1.5,2 --seeds 1,2 --pairs 20 --timed-queries 2', { planners: 3, runs: 2 }],
])('shards of %s', (name, settings, { planners, runs }) => {
  const runCommand = async (args: string, input = world) =>
    (await commands[name]([input], `--samples 40 ${settings} ${args}`)).out;
  const shards = [1, 2, 3].map((index) => createTempFile(`${name}-${index}.csv`));
  const mergeShards = async (args: string) => (await runMerge(shards.toReversed(), args)).out;
  const readSecondShard = () => readFileSync(shards[1], 'utf8');
  const mergeWithSecondShard = (text: string | Uint8Array) =>
    runMerge(shards.with(1, createTempFile('changed.csv', text)), '--format json');
  beforeAll(async () => {
    for (const index of [1, 2, 3]) createTempFile(`${name}-${index}.csv`, await runCommand(`--shard ${index}/3`));
  }, 30_000);

  test('merge into the unsharded result, except for times', async () => {
    expect(parseWithoutTimes(await mergeShards('--format json'))).toEqual(
      parseWithoutTimes(await runCommand('--format json')),
    );
    const stripTimeColumns = (csv: string) => {
      const rows = csv.split('\n').map((line) => line.split(','));
      return rows.map((cells) => cells.filter((_, column) => !rows[0][column].endsWith('Ms')));
    };
    expect(stripTimeColumns(await mergeShards('--format csv'))).toEqual(
      stripTimeColumns(await runCommand('--format csv')),
    );
    const html = mergeShards('--format html');
    if (name === 'compare') expect(await html).toContain('Density against stretch: yard.map');
    else await expect(html).rejects.toThrow('cannot be written as html');
  });

  test('produce an OMPL log with correct counts, in which every value ends in "; "', async () => {
    const [preamble, body] = (await mergeShards('--format ompl')).split(`\n${planners} planners\n`);
    expect(preamble).toMatch(/^roadspan version \S+\nExperiment yard\.map\n/);
    const lines = body.split('\n');
    const readCountedLines = (label: string) =>
      lines.splice(0, Number(new RegExp(`^(\\d+) ${label}$`).exec(lines.shift())[1]));
    for (let planner = 0; planner < planners; planner++) {
      expect(lines.shift()).toMatch(/^prm\S*$/);
      readCountedLines('common properties');
      const { length } = readCountedLines('properties for each run');
      const values = expect.stringMatching(new RegExp(`^([-\\d.e]*; ){${length}}$`));
      expect(readCountedLines('runs')).toEqual(Array(runs).fill(values));
      expect(lines.shift()).toBe('.');
    }
    expect(lines).toEqual(['']);
  });

  test('are rejected if missing, duplicated, truncated or from other settings', async () => {
    await expect(runMerge([shards[1]], '')).rejects.toThrow('shards 1, 3 of 3 are missing');
    await expect(runMerge([...shards, shards[1]], '')).rejects.toThrow('shard 2/3 is given twice');
    await expect(mergeWithSecondShard(readSecondShard().replace(/.*\n$/, ''))).rejects.toThrow('cut short');
    await expect(mergeWithSecondShard(readSecondShard().slice(0, -30))).rejects.toThrow('columns, but this row has');
    await expect(mergeWithSecondShard(readSecondShard() + readSecondShard().split('\n')[2])).rejects.toThrow(
      'appears a second time',
    );
    await expect(mergeWithSecondShard(await mergeShards('--format csv'))).rejects.toThrow('not the CSV of a shard');
    await expect(mergeWithSecondShard(await runCommand('--shard 2/4'))).rejects.toThrow('differ in "number of shards"');
    await expect(mergeWithSecondShard(await runCommand('--shard 2/3 --samples 41'))).rejects.toThrow(
      /differ in "(samples|planners)"/,
    );
    const otherWorld = createTempFile('other.map', MAP.replace('.@@..', '..@@.'));
    await expect(mergeWithSecondShard(await runCommand('--shard 2/3', otherWorld))).rejects.toThrow(
      'differ in "world"',
    );
  }, 30_000);

  test('are parsed in any saved encoding or CSV dialect', async () => {
    const expected = await mergeShards('--format json');
    const retitled = `Job 7 started\n${readSecondShard().replace(/.*/, (header) => header.toUpperCase())}`;
    expect((await mergeWithSecondShard(retitled)).out).toBe(expected);
    for (const [, save] of TEXT_ENCODINGS)
      expect((await mergeWithSecondShard(save(readSecondShard()))).out).toBe(expected);
  });

  test('are parsed without crashing under mutation fuzzing', async () => {
    expectMutationSafety([await runCommand('--shard 1/1')], (bytes) => {
      const parsedShards = [parseShardCsv(bytes, 'a.csv')];
      return name === 'bench'
        ? benchTable(mergeBenchResults(parsedShards))
        : comparisonTable(mergeComparisons(parsedShards));
    });
  }, 30_000);
});

test('shards of different stretches are rejected', async () => {
  const writeShard = async (index: number, stretch: number) => {
    const args = `--samples 20 --spanners greedy --stretches ${stretch} --pairs 5 --shard ${index}/2`;
    return createTempFile(`stretch-${index}.csv`, (await commands.compare([world], args)).out);
  };
  await expect(runMerge([await writeShard(1, 2), await writeShard(2, 3)], '')).rejects.toThrow('differ in "stretches"');
});
