// The input type of the comparison reports. The result of `compareSpanners` satisfies it.
import { isRecord, createValidator } from '../../core/options.js';
import type { ShardRecord } from '../shards/shard.js';
import type { Recommendation } from '../compare/recommend.js';
import type { SpannerMetrics } from '../compare/spanner-metrics.js';
import { formatSignificant } from '../../io/text/number-format.js';

export interface RunMetrics extends SpannerMetrics {
  readonly run: number;
  readonly seed: number;
}

export interface ComparisonData {
  readonly settings: object;
  readonly rows: readonly RunMetrics[];
  readonly summary: readonly SpannerMetrics[];
  readonly recommendation?: Recommendation;
  readonly shard?: ShardRecord;
}

export const validateComparison = createValidator(
  'what compareSpanners returns',
  (value) => isRecord(value) && isRecord(value.settings) && Array.isArray(value.rows) && Array.isArray(value.summary),
);

export function isBaseline({ spanner }: Pick<SpannerMetrics, 'spanner'>): boolean {
  return spanner === 'none';
}

export function formatRunName(metrics: Pick<SpannerMetrics, 'spanner' | 'stretch'>): string {
  return isBaseline(metrics) ? 'no spanner' : `${metrics.spanner} ${formatSignificant(metrics.stretch)}`;
}
