// `roadspan compare`: density against stretch.
import { basename } from 'node:path';
import { RoadmapGallery } from '../../benchmark/reports/roadmap-gallery.js';
import type { SpannerName } from '../../planners/roadmap/spanners/spanner.js';
import { compareSpanners, type CompareOptions, type Comparison } from '../../benchmark/compare/compare.js';
import { formatBuildCommand } from '../../benchmark/compare/recommend.js';
import { COMPARE_FORMATS } from './compare-flags.js';
import { createCostFlags, createSpaceFlags, createWorldFlags } from '../flags.js';
import { runWithProgress } from '../progress-bar.js';
import { loadWorldAndVehicle, pickOptions, getRobotFromFlags, type WorldFlags } from '../setup.js';
import { createProvenance, chooseBenchmarkFormat, writeComparison, type CompareOutput } from './benchmark-output.js';
import type { Terminal } from '../terminal.js';

interface CompareFlags
  extends
    WorldFlags,
    CompareOutput,
    Pick<CompareOptions, 'spanners' | 'stretches' | 'seeds' | 'pairs' | 'timedQueries' | 'maxMeanStretch' | 'shard'> {
  // Singular aliases, as in `plan` and `build`.
  readonly spanner?: SpannerName[];
  readonly stretch?: number[];
  readonly seed?: number[];
}

export async function runCompareCommand([file]: string[], flags: CompareFlags, terminal: Terminal): Promise<number> {
  const { world, vehicle } = await loadWorldAndVehicle(file, flags, terminal);
  const format = chooseBenchmarkFormat(flags, COMPARE_FORMATS, flags.shard !== undefined);
  const provenance = createProvenance(basename(file));
  const gallery = format === 'html' && world.kind !== 'meshes' ? new RoadmapGallery(world) : undefined;
  const { spanners = flags.spanner, stretches = flags.stretch, seeds = flags.seed, pairs, timedQueries, shard } = flags;
  const options = {
    ...pickOptions(flags, [...createSpaceFlags(), ...createCostFlags()]),
    spanners,
    stretches,
    seeds,
    pairs,
    timedQueries,
    maxMeanStretch: flags.maxMeanStretch,
    shard,
  };
  const comparison = await runWithProgress(terminal, (onProgress) =>
    compareSpanners(world, { ...options, vehicle, robot: getRobotFromFlags(flags), onRun: gallery?.add, onProgress }),
  );
  // JSON output must be identical for merged and unsharded runs.
  const displayed = format === 'json' ? comparison : attachBuildCommand(comparison, file, flags);
  writeComparison(terminal, flags, displayed, provenance, gallery);
  return 0;
}

/** Rewrites the recommended command with the actual file names and only the options that the user specified. */
function attachBuildCommand(comparison: Comparison, file: string, flags: CompareFlags): Comparison {
  const { recommendation } = comparison;
  if (recommendation === undefined) return comparison;
  const { samples, spanner, stretch, seed } = recommendation.options;
  const inputOptions = pickOptions(flags, [...createWorldFlags(), ...createCostFlags(), ...createSpaceFlags()]);
  const command = formatBuildCommand(file, { ...inputOptions, radii: undefined, samples, spanner, stretch, seed });
  return { ...comparison, recommendation: { ...recommendation, command } };
}
