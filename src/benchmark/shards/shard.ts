// One part of a benchmark that is split into jobs, and the metadata needed to merge the parts.

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

export interface ShardRecord extends Shard {
  /** Total number of runs in all shards. */
  readonly runs: number;
  /** Values besides the settings that must match across shards, such as the world's fingerprint. */
  readonly inputs: Readonly<Record<string, string>>;
  /** For the titles of merged reports. */
  readonly worldName?: string;
}

/** A cell of a shard's CSV. An empty one is `null`. */
export type ShardCell = string | number | null;

/** A parsed shard CSV. */
export interface SavedShard extends ShardRecord {
  readonly file: string;
  readonly study: 'compare' | 'bench';
  readonly settings: Readonly<Record<string, unknown>>;
  /** `cells` is keyed by lowercase column name. */
  readonly rows: readonly { readonly line: number; readonly cells: Readonly<Record<string, ShardCell>> }[];
}
