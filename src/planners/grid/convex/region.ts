// A set of grid cells as a small graph of its own.

export const ABSENT = -1;

/** Vertices are numbered row by row. */
export interface Region {
  readonly size: number;
  /** The number of directions. They go round in order from +x, so with 8 the odd ones are diagonal. */
  readonly degree: 4 | 8;
  readonly xs: Int32Array;
  readonly ys: Int32Array;
  /** At `degree * vertex + direction`, the vertex that the move leads to, or ABSENT. */
  readonly neighbors: Int32Array;
}

const STEP_X = [1, 1, 0, -1, -1, -1, 0, 1];
const STEP_Y = [0, 1, 1, 1, 0, -1, -1, -1];

/** The free cells of a rectangle. No diagonal move cuts a corner. */
export function createRegion(
  width: number,
  height: number,
  degree: 4 | 8,
  isFree: (x: number, y: number) => boolean,
): Region {
  const stride = width + 2;
  const vertexAt = new Int32Array(stride * (height + 2)).fill(ABSENT);
  let size = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) if (isFree(x, y)) vertexAt[(y + 1) * stride + x + 1] = size++;
  }
  const region = allocateRegion(size, degree);
  vertexAt.forEach((vertex, cell) => {
    if (vertex === ABSENT) return;
    region.xs[vertex] = (cell % stride) - 1;
    region.ys[vertex] = Math.floor(cell / stride) - 1;
    for (let direction = 0; direction < degree; direction++) {
      const dx = STEP_X[(8 / degree) * direction];
      const dy = STEP_Y[(8 / degree) * direction] * stride;
      const isOpen = vertexAt[cell + dx] !== ABSENT && vertexAt[cell + dy] !== ABSENT;
      region.neighbors[degree * vertex + direction] = isOpen ? vertexAt[cell + dx + dy] : ABSENT;
    }
  });
  return region;
}

/** Returns the induced subgraph of each label from 0 up to `sizes.length`, with its original vertex indices. */
export function extractSubregions(
  { size, degree, xs, ys, neighbors }: Region,
  labels: Int32Array,
  sizes: readonly number[],
): { region: Region; members: Int32Array }[] {
  const parts = sizes.map((count) => ({ region: allocateRegion(count, degree), members: new Int32Array(count) }));
  const filled = new Int32Array(sizes.length);
  const renumbered = labels.map((label) => (label === ABSENT ? ABSENT : filled[label]++));
  for (let vertex = 0; vertex < size; vertex++) {
    if (labels[vertex] === ABSENT) continue;
    const { region, members } = parts[labels[vertex]];
    const localIndex = renumbered[vertex];
    members[localIndex] = vertex;
    region.xs[localIndex] = xs[vertex];
    region.ys[localIndex] = ys[vertex];
    for (let direction = 0; direction < degree; direction++) {
      const next = neighbors[degree * vertex + direction];
      const stays = next !== ABSENT && labels[next] === labels[vertex];
      region.neighbors[degree * localIndex + direction] = stays ? renumbered[next] : ABSENT;
    }
  }
  return parts;
}

/** A separator, and the connected parts that are left without it. */
export interface Split {
  readonly separator: readonly number[];
  /** The part of each vertex, or ABSENT in the separator. */
  readonly labels: Int32Array;
  readonly sizes: readonly number[];
  /** The size of the largest part. */
  readonly largest: number;
}

/** `removed` may hold a vertex twice. */
export function splitRegion({ size, degree, neighbors }: Region, removed: Iterable<number>): Split {
  const UNSEEN = -2;
  const labels = new Int32Array(size).fill(UNSEEN);
  const separator: number[] = [];
  for (const vertex of removed) {
    if (labels[vertex] === UNSEEN) separator.push(vertex);
    labels[vertex] = ABSENT;
  }
  const queue = new Int32Array(size);
  const sizes: number[] = [];
  let largest = 0;
  for (let seed = labels.indexOf(UNSEEN); seed >= 0; seed = labels.indexOf(UNSEEN, seed)) {
    let count = 0;
    queue[count++] = seed;
    labels[seed] = sizes.length;
    for (let head = 0; head < count; head++) {
      for (let arc = degree * queue[head], end = arc + degree; arc < end; arc++) {
        const next = neighbors[arc];
        if (next === ABSENT || labels[next] !== UNSEEN) continue;
        labels[next] = sizes.length;
        queue[count++] = next;
      }
    }
    sizes.push(count);
    largest = Math.max(largest, count);
  }
  return { separator, labels, sizes, largest };
}

export function filterVertices({ size }: Region, predicate: (vertex: number) => boolean): number[] {
  const vertices: number[] = [];
  for (let vertex = 0; vertex < size; vertex++) if (predicate(vertex)) vertices.push(vertex);
  return vertices;
}

function allocateRegion(size: number, degree: 4 | 8): Region {
  return { size, degree, xs: new Int32Array(size), ys: new Int32Array(size), neighbors: new Int32Array(degree * size) };
}
