// Edge streams for the spanner tests, and a shortest-path oracle that shares no code with the spanners.
import { Random } from '../../../../src/core/random.js';
import type { Spanner, SpannerName, SpannerOptions } from '../../../../src/planners/roadmap/spanners/spanner.js';

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly length: number;
  /** Whether the collision check would reject it. */
  readonly blocked?: boolean;
}

export interface Variant {
  readonly name: SpannerName;
  readonly options: SpannerOptions & { readonly directed: boolean };
}

/** Every configuration of a spanner that drops edges. */
export const VARIANTS: readonly Variant[] = [
  ...(['geometric', 'uniform'] as const).flatMap((radii): Variant[] => [
    { name: 'elkin', options: { directed: false, radii } },
    { name: 'wss-paper', options: { directed: false, radii } },
    { name: 'directed-paper', options: { directed: false, radii } },
    { name: 'directed-paper', options: { directed: true, radii } },
  ]),
  { name: 'wss', options: { directed: false } },
  ...[false, true].flatMap((directed): Variant[] => [
    { name: 'directed', options: { directed } },
    { name: 'greedy', options: { directed } },
  ]),
];

/** Joins each random point of a square to its nearest earlier ones. When directed, going left costs more. */
export function createRoadmapStream(vertices: number, directed: boolean, seed: number, scale = 1): Edge[] {
  const random = new Random(seed);
  const points = Array.from({ length: vertices }, () => [random.next(), random.next()]);
  const createEdge = (from: number, to: number): Edge => {
    const [dx, dy] = [points[to][0] - points[from][0], points[to][1] - points[from][1]];
    const length = scale * Math.hypot(dx, dy) * (directed && dx < 0 ? 1.7 : 1);
    return { from, to, length, blocked: random.next() < 0.1 };
  };
  return points.flatMap((_, vertex) => {
    const findNearest = (toEdge: (earlier: number) => Edge): Edge[] =>
      Array.from({ length: vertex }, (_, earlier) => toEdge(earlier))
        .sort(compareByLength)
        .slice(0, Math.ceil(1.5 * Math.E * Math.log(vertex + 1)));
    const outgoing = findNearest((earlier) => createEdge(vertex, earlier));
    return directed
      ? [...outgoing, ...findNearest((earlier) => createEdge(earlier, vertex))].sort(compareByLength)
      : outgoing;
  });
}

export function compareByLength(a: Edge, b: Edge): number {
  return a.length - b.length;
}

/** Runs the stream as a roadmap would, and returns the edges that were added. */
export function sparsifyEdges(spanner: Spanner, edges: readonly Edge[]): Edge[] {
  return edges.filter(({ from, to, length, blocked }) => {
    if (!spanner.wants(from, to, length) || blocked) return false;
    spanner.add(from, to, length);
    return true;
  });
}

/** Distances between all pairs, brought up to date at each edge. */
export class AllPairsDistances {
  private readonly rows: Float64Array[];

  constructor(
    vertices: number,
    private readonly directed: boolean,
  ) {
    this.rows = Array.from({ length: vertices }, (_, v) => new Float64Array(vertices).fill(Infinity).fill(0, v, v + 1));
  }

  getDistance(from: number, to: number): number {
    return this.rows[from][to];
  }

  addEdge({ from, to, length }: Edge): void {
    this.addArc(from, to, length);
    if (!this.directed) this.addArc(to, from, length);
  }

  private addArc(from: number, to: number, length: number): void {
    const onward = this.rows[to];
    for (const row of this.rows) {
      const head = row[from] + length;
      if (head >= row[to]) continue;
      for (let v = 0; v < row.length; v++) row[v] = Math.min(row[v], head + onward[v]);
    }
  }
}

/** Returns the rejected edges for which the previously added edges had no path within the stretch. */
export function findWronglyDroppedEdges(spanner: Spanner, vertices: number, edges: readonly Edge[]): Edge[] {
  const kept = new AllPairsDistances(vertices, spanner.directed);
  return edges.filter((edge) => {
    const { from, to, length } = edge;
    if (!spanner.wants(from, to, length)) {
      const detour = kept.getDistance(from, to);
      // The tolerance covers only the order in which a path's lengths are summed.
      return detour === Infinity || detour > spanner.stretch * length * (1 + 1e-14);
    }
    if (!edge.blocked) {
      spanner.add(from, to, length);
      kept.addEdge(edge);
    }
    return false;
  });
}
