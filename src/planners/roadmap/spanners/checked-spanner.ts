// The public wrapper of every spanner: it validates each edge and delegates to a filter.
import { LIMITS } from '../../../core/limits.js';
import { createMinValidator, createIntegerValidator } from '../../../core/options.js';
import type { EdgeFilter } from '../../../structures/edge-filter.js';
import type { Spanner, SpannerName } from './spanner.js';

const VERTEX_LIMIT = LIMITS.samples;
const validateVertex = createIntegerValidator(0, VERTEX_LIMIT - 1);
const validateLength = createMinValidator(0);

export class CheckedSpanner implements Spanner {
  /** The filter is allocated for the vertices below this, and no added edge touches any other. */
  private capacity = 0;

  /** Without a `filter`, every edge is accepted. */
  constructor(
    readonly name: SpannerName,
    readonly stretch: number,
    readonly directed: boolean,
    private readonly filter?: EdgeFilter,
  ) {}

  get detour(): number | undefined {
    return this.filter?.detour;
  }

  prefetch(vertices: Int32Array, count: number): void {
    if (this.capacity > 0) this.filter!.prefetchVertices?.(vertices, count);
  }

  wants(from: number, to: number, length: number): boolean {
    if (!isEdge(from, to, length)) validateEdge(from, to, length);
    if (this.filter === undefined) return true;
    if (from === to) return false;
    return from >= this.capacity || to >= this.capacity || this.filter.shouldKeepEdge(from, to, length);
  }

  add(from: number, to: number, length: number): void {
    if (!isEdge(from, to, length)) validateEdge(from, to, length);
    if (this.filter === undefined || from === to) return;
    if (from >= this.capacity || to >= this.capacity) {
      this.capacity = Math.max(from, to) + 256;
      this.filter.reserveVertices(this.capacity);
    }
    this.filter.add(from, to, length);
  }
}

function isEdge(from: number, to: number, length: number): boolean {
  return isVertex(from) && isVertex(to) && typeof length === 'number' && length >= 0 && length < Infinity;
}

function isVertex(vertex: number): boolean {
  // The shift leaves only a non-negative integer unchanged.
  return typeof vertex === 'number' && vertex >>> 0 === vertex && vertex < VERTEX_LIMIT;
}

function validateEdge(from: number, to: number, length: number): void {
  validateVertex(from, 'from');
  validateVertex(to, 'to');
  validateLength(length, 'length');
}
