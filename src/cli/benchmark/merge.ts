// `roadspan merge`: joins the shards of `compare` or `bench`.
import { RoadspanError } from '../../core/errors.js';
import { parseShardCsv } from '../../benchmark/shards/shard-csv.js';
import { readBytes } from '../../node/files.js';
import { mergeBenchResults, mergeComparisons } from '../../benchmark/shards/merge.js';
import { COMPARE_FORMATS } from './compare-flags.js';
import { chooseFormat } from '../output.js';
import { createProvenance, writeBench, writeComparison, type CompareOutput } from './benchmark-output.js';
import type { Terminal } from '../terminal.js';

export async function runMergeCommand(files: string[], flags: CompareOutput, terminal: Terminal): Promise<number> {
  const shards = files.map((file) => parseShardCsv(readBytes(file), file));
  const [{ study, worldName = 'merged' }] = shards;
  // The shards may have run on different hosts.
  const provenance = { ...createProvenance(worldName), host: undefined, cpu: undefined };
  if (study === 'compare') {
    writeComparison(terminal, flags, mergeComparisons(shards), provenance);
    return 0;
  }
  const format = chooseFormat(flags, COMPARE_FORMATS);
  if (format === 'svg' || format === 'html') {
    const message = `shards of bench cannot be written as ${format}; set \`format\` to text, csv, json or ompl`;
    throw new RoadspanError('invalid-argument', message);
  }
  return writeBench(terminal, { ...flags, format }, mergeBenchResults(shards), provenance);
}
