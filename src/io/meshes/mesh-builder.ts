// Collects parsed faces, and computes the reference point as OMPL.app does.
import { describeValue, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { ensureCapacity } from '../../structures/arrays.js';
import { hasArea, type Triangles } from '../../world/mesh/triangles.js';
import { toNumber } from '../text/numbers.js';
import { createFileError } from '../text/text.js';
import { triangulateFace } from './triangulate.js';

export type Vector = readonly [x: number, y: number, z: number];

export interface Mesh {
  readonly triangles: Triangles;
  /** OMPL.app's reference point: the mean of the distinct pairs of position and normal in each block of faces. */
  readonly centre: Vector;
}

export interface Corner {
  readonly position: Vector;
  readonly normal?: Vector;
}

export class MeshBuilder {
  private triangles = new Float64Array(0);
  private triangleCount = 0;
  private work = 0;
  private readonly sum = [0, 0, 0];
  private vertexCount = 0;
  private readonly seenVertices = new Set<string>();
  private transform = (position: Vector): Vector => position;

  constructor(private readonly file: string | undefined) {}

  /** Corners are merged within a block, not across blocks. `transform` maps the block's positions to the mesh frame. */
  beginBlock(transform = this.transform): void {
    this.seenVertices.clear();
    this.transform = transform;
  }

  /** Counts `triangles`, or equivalent work, against `LIMITS.triangles`. */
  countWork(triangles: number, line?: number): void {
    checkLimit('triangles', (this.work += triangles), LIMITS.triangles, { file: this.file, line });
  }

  /** A face of one or two corners adds no triangle, but moves the reference point. */
  addFace(corners: readonly Corner[], line?: number): void {
    const source = { file: this.file, line };
    checkLimit('corners of one face', corners.length, LIMITS.faceCorners, source);
    this.countWork(Math.max(1, corners.length - 2), line);
    const points = corners.map(({ position, normal = [] }) => {
      const point = this.transform(position);
      for (const value of point) {
        if (!Number.isFinite(value)) throw createFileError(`a corner has the coordinate ${value}`, source);
        checkLimit('units from the origin', Math.abs(value), LIMITS.coordinate, source);
      }
      const key = [...position, ...normal].map(Math.fround).join();
      if (!this.seenVertices.has(key)) {
        this.seenVertices.add(key);
        this.vertexCount++;
        point.forEach((value, axis) => (this.sum[axis] += value));
      }
      return point;
    });
    const order = triangulateFace(points, source);
    this.triangles = ensureCapacity(this.triangles, 9 * this.triangleCount + 3 * order.length);
    order.forEach((corner, index) => this.triangles.set(points[corner], 9 * this.triangleCount + 3 * index));
    this.triangleCount += order.length / 3;
  }

  buildMesh(): Mesh {
    const triangles = this.triangles.slice(0, 9 * this.triangleCount);
    if (!hasArea(triangles))
      throw createFileError('the mesh is empty: it has no face with an area', { file: this.file });
    const [x, y, z] = this.sum.map((total) => total / this.vertexCount);
    return { triangles, centre: [x, y, z] };
  }
}

/** Parses three numbers from `tokens`. A normal may be NaN, which exporters write for a degenerate face. */
export function readVector(
  tokens: readonly string[],
  from: number,
  kind: 'corner' | 'normal',
  source: ErrorSource,
): Vector {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const token = tokens[from + axis];
    if (token === undefined) throw createFileError(`a ${kind} must have three numbers`, source);
    const value = toNumber(token) ?? (kind === 'normal' ? 0 : undefined);
    if (value === undefined)
      throw createFileError(`a corner must be three finite numbers, not ${describeValue(token)}`, source);
    return value;
  });
  return [x, y, z];
}
