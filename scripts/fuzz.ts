// Fuzzes every planner with seeded, mostly degenerate queries, and checks the results with an independent oracle.
import { describeCase, FuzzStatistics } from './fuzz/report.js';
import { replayCase, generateCases } from './fuzz/run.js';

const USAGE =
  'Usage: npm run fuzz -- SEED COUNT [PATTERN], or npm run fuzz -- SEED --case INDEX, with non-negative integers';
/** The maximum number of cases printed per planner and fault kind. The rest are only counted. */
const MAX_PRINTED = 3;
const PROGRESS_INTERVAL = 50_000;

function main(args: readonly string[]): number {
  const replays = args[1] === '--case';
  const numbers = replays ? args.toSpliced(1, 1) : args.slice(0, 2);
  if (args.length > 3 || numbers.length !== 2 || !numbers.every((argument) => /^\d{1,9}$/.test(argument))) {
    console.error(USAGE);
    return 2;
  }
  const [seed, number] = numbers.map(Number);
  return replays ? showCase(seed, number) : fuzzPaths(seed, number, new RegExp(args[2] ?? '.'));
}

function showCase(seed: number, index: number): number {
  const found = replayCase(seed, index);
  console.log(found ? describeCase(seed, found) : "There is no such case: its round's planner could not be built.");
  return found?.faults.length === 0 ? 0 : 1;
}

function fuzzPaths(seed: number, count: number, pattern: RegExp): number {
  const statistics = new FuzzStatistics();
  for (const each of generateCases(seed, count, pattern)) {
    const sameFaultCount = statistics.add(each);
    if (sameFaultCount > 0 && sameFaultCount <= MAX_PRINTED) console.log(`${describeCase(seed, each)}\n`);
    if (each.result.status === 'solved' && statistics.paths % PROGRESS_INTERVAL === 0)
      console.error(`${statistics.paths} paths, ${statistics.faulty} cases with a fault`);
  }
  const { user, system } = process.cpuUsage();
  console.log(`${statistics}; seed ${seed}; ${Math.round((user + system) / 1e6)} s of CPU time`);
  return statistics.faulty === 0 ? 0 : 1;
}

process.exitCode = main(process.argv.slice(2));
