// `roadspan bench`: compares the time, memory and path quality of planners.
import { basename } from 'node:path';
import { RoadspanError } from '../../core/errors.js';
import type { Shard } from '../../benchmark/shards/shard.js';
import { checkQueriesFit } from '../../io/tables/queries.js';
import { loadQueries } from '../../node/load.js';
import { getPlannerDescriptor } from '../../planners/table.js';
import { benchPlanners, type BenchEntry } from '../../benchmark/bench/bench.js';
import { BENCH_FORMATS } from './bench-flags.js';
import { listPlanners } from './bench-planners.js';
import { createPlannerFlags } from '../flags.js';
import { runWithProgress } from '../progress-bar.js';
import { buildFromOptions, loadWorldAndVehicle, pickOptions, getRobotFromFlags, type WorldFlags } from '../setup.js';
import { createProvenance, chooseBenchmarkFormat, writeBench, type BenchOutput } from './benchmark-output.js';
import { createWarningHandler, type Terminal } from '../terminal.js';

interface BenchFlags extends WorldFlags, BenchOutput {
  readonly planner: string[];
  readonly queries?: string;
  readonly count?: number;
  readonly seed?: number;
  readonly timeLimit?: number;
  readonly shard?: Shard;
  readonly figures?: boolean;
}

export async function runBenchCommand([file]: string[], flags: BenchFlags, terminal: Terminal): Promise<number> {
  const { count, seed, timeLimit, shard, figures } = flags;
  chooseBenchmarkFormat(flags, BENCH_FORMATS, shard !== undefined);
  const { world, vehicle } = await loadWorldAndVehicle(file, flags, terminal);
  if (world.kind === 'meshes') {
    throw new RoadspanError('invalid-argument', 'only plan, build, compare and check take a world of meshes', { file });
  }
  const sharedOptions = { ...pickOptions(flags, createPlannerFlags()), robot: getRobotFromFlags(flags), vehicle };
  const planners = listPlanners(flags.planner, sharedOptions, flags.queries === undefined ? ['seed'] : []);
  const provenance = createProvenance(basename(file));
  const queries =
    flags.queries === undefined
      ? undefined
      : await loadQueries(flags.queries, { world, onWarning: createWarningHandler(terminal) });
  if (queries) checkQueriesFit(queries, world, { file: flags.queries });

  const entries = planners.map(({ label, name, options }): BenchEntry => ({
    label,
    build: () => buildFromOptions(name, world, options, terminal),
    // `threads` does not affect the built planner, so shards may use different values.
    options: { ...options, threads: undefined },
  }));
  // A lattice needs headings and turning clearance, so queries that it solves also suit the other planners.
  const drawFrom = planners.find(({ name }) => getPlannerDescriptor(name).headings === 'always')?.label;
  const source = queries ? { queries } : { count, seed, drawFrom };
  const result = await runWithProgress(terminal, (onProgress) =>
    benchPlanners(world, entries, { ...source, timeLimit, shard, figures, onProgress }),
  );
  return writeBench(terminal, flags, result, provenance);
}
