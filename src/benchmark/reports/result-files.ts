// The CSV and JSON that the results of `compare` and `bench` share.
import type { SavedShard, ShardRecord } from '../shards/shard.js';
import { formatCsvTable, type CsvCell } from '../../io/tables/csv.js';

interface BenchmarkResult<Row> {
  readonly settings: object;
  readonly rows: readonly Row[];
  readonly shard?: ShardRecord;
}

/**
 * One row per run. For a shard, each row also has the shard index, and the first has the metadata needed for merging.
 */
export function formatResultCsv<Column extends string>(
  command: SavedShard['study'],
  columns: readonly Column[],
  { settings, rows, shard }: BenchmarkResult<Partial<Record<Column, CsvCell>>>,
): string {
  const lines: CsvCell[][] = rows.map((row) => columns.map((column) => row[column] ?? null));
  if (shard === undefined) return formatCsvTable(columns, lines);
  const { index, count: shards, ...record } = shard;
  const study = JSON.stringify({ command, shards, ...record, settings });
  const shardLines = lines.map((cells, rowIndex) => [...cells, index, rowIndex === 0 ? study : null]);
  return formatCsvTable([...columns, 'shard', 'study'], shardLines);
}

/** JSON has no infinity and `null` means "not measured", so an infinite value is written as the string `"Infinity"`. */
export function formatResultJson(result: object): string {
  return `${JSON.stringify(result, (_, value: unknown) => (value === Infinity ? 'Infinity' : value), 2)}\n`;
}

/** Returns the note printed below a table that covers only one shard. */
export function getShardNotes(shard: ShardRecord | undefined): string[] {
  return shard === undefined ? [] : [`This is only shard ${shard.index} of ${shard.count}.`];
}
