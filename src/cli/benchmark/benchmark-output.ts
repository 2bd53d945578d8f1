// Writes the results of `compare` and `bench`, whether measured directly or merged from shards.
import { cpus, hostname } from 'node:os';
import type { BenchResult } from '../../benchmark/bench/bench-result.js';
import type { ShardRecord } from '../../benchmark/shards/shard.js';
import { formatBenchCsv, formatBenchJson, benchTable, formatMismatches } from '../../benchmark/reports/bench-text.js';
import { renderComparisonChart } from '../../benchmark/reports/comparison-chart.js';
import { comparisonReport } from '../../benchmark/reports/comparison-report.js';
import {
  formatComparisonCsv,
  formatComparisonJson,
  comparisonTable,
  formatRecommendation,
} from '../../benchmark/reports/comparison-text.js';
import { sanitizeText } from '../../io/text/markup.js';
import { formatBenchOmplLog, formatComparisonOmplLog, type OmplLogOptions } from '../../benchmark/reports/ompl-log.js';
import type { RoadmapGallery } from '../../benchmark/reports/roadmap-gallery.js';
import type { Comparison } from '../../benchmark/compare/compare.js';
import { BENCH_FORMATS } from './bench-flags.js';
import { COMPARE_FORMATS } from './compare-flags.js';
import { chooseFormat, writeOutput, type OutputFlags } from '../output.js';
import type { Terminal } from '../terminal.js';
import { VERSION } from '../version.js';

export type CompareOutput = OutputFlags<(typeof COMPARE_FORMATS)[number]>;
export type BenchOutput = OutputFlags<(typeof BENCH_FORMATS)[number]>;

/** The origin of a result. `experiment` is the world's file name. */
export type Provenance = OmplLogOptions & { readonly experiment: string; readonly version: string };

/** Returns the provenance of a benchmark that starts now on this host. */
export function createProvenance(experiment: string): Provenance {
  const date = new Date().toISOString().slice(0, 19).replace('T', ' ');
  return { experiment, version: VERSION, host: hostname(), date, cpu: cpus()[0]?.model };
}

/** A shard is written as CSV by default, since only that can be merged. */
export function chooseBenchmarkFormat<Format extends string>(
  flags: OutputFlags<Format>,
  formats: readonly Format[],
  isShard: boolean,
): Format | 'csv' {
  return chooseFormat<Format | 'csv'>(flags, isShard ? ['csv', ...formats] : formats);
}

export function writeComparison(
  terminal: Terminal,
  flags: CompareOutput,
  result: Comparison,
  provenance: Provenance,
  gallery?: RoadmapGallery,
): void {
  const comparison = addProvenance(result, provenance);
  const title = `Density against stretch: ${provenance.experiment}`;
  const writers = {
    text: () => comparisonTable(comparison),
    csv: () => formatComparisonCsv(comparison),
    json: () => formatComparisonJson(comparison),
    svg: () => renderComparisonChart(comparison, { title }),
    html: () => comparisonReport(comparison, { title, gallery }),
    ompl: () => formatComparisonOmplLog(comparison, provenance),
  };
  const format = chooseBenchmarkFormat(flags, COMPARE_FORMATS, result.shard !== undefined);
  writeOutput(terminal, flags.output, writers[format]());
  if ((flags.output ?? '-') !== '-') terminal.err(formatRecommendation(comparison));
}

/** Returns the exit code. */
export function writeBench(
  terminal: Terminal,
  flags: BenchOutput,
  result: BenchResult,
  provenance: Provenance,
): number {
  const format = chooseBenchmarkFormat(flags, BENCH_FORMATS, result.shard !== undefined);
  const writers = {
    text: benchTable,
    csv: formatBenchCsv,
    json: formatBenchJson,
    ompl: () => formatBenchOmplLog(result, provenance),
  };
  writeOutput(terminal, flags.output, writers[format](addProvenance(result, provenance)));
  // A table on stdout already lists the mismatches.
  if (format !== 'text' || (flags.output ?? '-') !== '-') {
    for (const line of formatMismatches(result)) terminal.err(`${sanitizeText(line)}\n`);
  }
  return result.mismatches.length > 0 ? 1 : 0;
}

/** Adds the package version and the world's file name to the shard record, if there is one. */
function addProvenance<Result extends { readonly shard?: ShardRecord }>(
  result: Result,
  provenance: Provenance,
): Result {
  const { shard } = result;
  if (shard === undefined) return result;
  const inputs = { ...shard.inputs, version: provenance.version };
  return { ...result, shard: { ...shard, inputs, worldName: provenance.experiment } };
}
