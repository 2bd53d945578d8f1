// The public interface of a streaming spanner.

export const SPANNER_NAMES = ['none', 'elkin', 'wss-paper', 'wss', 'directed-paper', 'directed', 'greedy'] as const;
export type SpannerName = (typeof SPANNER_NAMES)[number];

/**
 * Thins a stream of edges between vertices numbered from 0. Ask `wants` first, do any costly check, and call `add`
 * only for an edge that passed. For every edge that is not wanted, the added edges hold a path of at most
 * `stretch` times its length.
 */
export interface Spanner {
  readonly name: SpannerName;
  /** The effective bound, never above the requested one. */
  readonly stretch: number;
  readonly directed: boolean;
  /** Whether the bound needs this edge. */
  wants(from: number, to: number, length: number): boolean;
  /** Records a kept edge. */
  add(from: number, to: number, length: number): void;
  /** @internal */
  prefetch?(vertices: Int32Array, count: number): void;
  /**
   * The detour length of the last rejected edge, if known.
   * @internal
   */
  readonly detour?: number;
}

export interface SpannerOptions {
  /** The bound to keep, at least 1. Default: 1.5 for `greedy`, 5.5 for the directed spanners, 12.1 for the rest. */
  readonly stretch?: number;
  /** Whether an edge leads one way only. Default: true for `directed` and `directed-paper`, false for the rest. */
  readonly directed?: boolean;
  /** How many vertices to expect. More may come; only the paper's geometric radii depend on it. */
  readonly vertices?: number;
  /** Cluster radii of `elkin`, `wss-paper` and `directed-paper`. `uniform` is the paper's simplified WSS. */
  readonly radii?: 'geometric' | 'uniform';
  readonly seed?: number;
}

/** Benchmark baselines: another spanner is better for the same task. */
export const BASELINE_SPANNERS: readonly SpannerName[] = ['elkin', 'wss-paper', 'directed-paper'];
