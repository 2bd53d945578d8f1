// The serializable form of a built planner, for a file or another thread.

export type Section =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** These fields define the stored format: see docs/internals/stored-format.md before changing a name or a meaning. */
export interface Snapshot<Settings = object> {
  /** Resolved options and small metrics, JSON-serializable. It contains no timings. */
  readonly settings: Settings;
  /** The precomputed arrays. A restored planner only reads them, since threads may share them. */
  readonly sections: Readonly<Record<string, Section>>;
}
