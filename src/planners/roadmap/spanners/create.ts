// Makes a spanner from its name.
import { RoadspanError } from '../../../core/errors.js';
import { LIMITS } from '../../../core/limits.js';
import {
  createMinValidator,
  validateOptions,
  validateBoolean,
  createIntegerValidator,
  createEnumValidator,
  validateSeed,
  type Schema,
} from '../../../core/options.js';
import { CheckedSpanner } from './checked-spanner.js';
import { DirectedPaperFilter } from './directed-paper.js';
import { UndirectedFilter, type EdgeFilter } from '../../../structures/edge-filter.js';
import { GreedyFilter } from '../../../search/greedy-filter.js';
import { PaperClusterFilter } from './paper-clusters.js';
import { createGeometricRadii, createUniformRadii, type RadiusFunction } from './radii.js';
import { RootListFilter } from './directed.js';
import { SPANNER_NAMES, type Spanner, type SpannerName, type SpannerOptions } from './spanner.js';
import { WeightClasses } from './weight-classes.js';
import { WssFilter } from './wss.js';

interface Method {
  readonly defaultStretch: number;
  /** What the method is made for. One for arcs also takes undirected edges, but not the other way round. */
  readonly stream: 'edges' | 'arcs' | 'either';
  readonly hasRadii?: true;
  readonly createFilter: (settings: Required<SpannerOptions>) => EdgeFilter;
}

const METHODS: Record<Exclude<SpannerName, 'none'>, Method> = {
  elkin: {
    defaultStretch: 12.1,
    stream: 'edges',
    hasRadii: true,
    createFilter: (settings) => new PaperClusterFilter(...getPaperParameters(settings), false),
  },
  'wss-paper': {
    defaultStretch: 12.1,
    stream: 'edges',
    hasRadii: true,
    createFilter: (settings) => new PaperClusterFilter(...getPaperParameters(settings), true),
  },
  wss: {
    defaultStretch: 12.1,
    stream: 'edges',
    createFilter: ({ stretch }) => new WssFilter(stretch),
  },
  'directed-paper': {
    defaultStretch: 5.5,
    stream: 'arcs',
    hasRadii: true,
    createFilter: (settings) => new DirectedPaperFilter(...getPaperParameters(settings)),
  },
  directed: {
    defaultStretch: 5.5,
    stream: 'arcs',
    createFilter: ({ stretch }) => new RootListFilter(stretch),
  },
  greedy: {
    defaultStretch: 1.5,
    stream: 'either',
    createFilter: ({ stretch, directed }) => new GreedyFilter(stretch, directed),
  },
};

export const SPANNERS_WITH_RADII = SPANNER_NAMES.filter(
  (name): boolean => name !== 'none' && METHODS[name].hasRadii === true,
);

const spannerOptionSchema: Schema<SpannerOptions> = {
  stretch: createMinValidator(1),
  directed: validateBoolean,
  vertices: createIntegerValidator(0, LIMITS.samples),
  radii: createEnumValidator(['geometric', 'uniform']),
  seed: validateSeed,
};

/**
 * Creates a spanner for a stream of edges with integer vertices below 10,000,000 and finite, non-negative lengths.
 * @throws RoadspanError if `name` is unknown, or an option is invalid or unsupported by that spanner.
 */
export function createSpanner(name: SpannerName, options: SpannerOptions = {}): Spanner {
  createEnumValidator(SPANNER_NAMES)(name, 'spanner');
  validateOptions(`the ${name} spanner`, options, spannerOptionSchema);
  const method = name === 'none' ? undefined : METHODS[name];
  const directed = options.directed ?? method?.stream === 'arcs';
  if (options.radii !== undefined && !method?.hasRadii) {
    const message = `the ${name} spanner does not take \`radii\`; only elkin, wss-paper and directed-paper do`;
    throw new RoadspanError('unknown-option', message);
  }
  if (method === undefined) return new CheckedSpanner(name, 1, directed);
  if (directed && method.stream === 'edges') {
    const message = `the ${name} spanner needs undirected edges; for one-way edges use directed, directed-paper, greedy or none`;
    throw new RoadspanError('invalid-argument', message);
  }

  const { stretch = method.defaultStretch, vertices = 10_000, radii = 'geometric', seed = 1 } = options;
  const filter = method.createFilter({ stretch, directed, vertices, radii, seed });
  const needsBothArcs = method.stream === 'arcs' && !directed;
  return new CheckedSpanner(name, stretch, directed, needsBothArcs ? new UndirectedFilter(filter) : filter);
}

function getPaperParameters({
  stretch,
  vertices,
  radii,
  seed,
}: Required<SpannerOptions>): [WeightClasses, RadiusFunction] {
  const classes = new WeightClasses(stretch);
  return [
    classes,
    radii === 'uniform' ? createUniformRadii(classes.radius) : createGeometricRadii(classes.radius, vertices, seed),
  ];
}
