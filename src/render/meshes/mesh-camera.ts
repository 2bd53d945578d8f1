// An orthographic camera, fitted to a panel of the image.
import { vec3 } from 'gl-matrix';
import { computePointBounds } from '../../world/mesh/triangles.js';
import { Viewport } from '../svg/viewport.js';

export type Direction3 = readonly [number, number, number];

export class Camera {
  readonly view: Viewport;
  private readonly right: vec3;
  private readonly up: vec3;
  private readonly toward: vec3;

  /** `toward` points at the viewer. All of `points` (x, y, z, x, …) come into view. */
  constructor(toward: Direction3, up: Direction3, points: Float64Array, maxWidth: number, maxHeight: number) {
    this.toward = vec3.normalize([0, 0, 0], toward);
    this.right = vec3.normalize([0, 0, 0], vec3.cross([0, 0, 0], up, toward));
    this.up = vec3.cross([0, 0, 0], this.toward, this.right);
    const { minX, minY, maxX, maxY } = computePointBounds(this.toCameraFrame(points));
    const padding = 0.03 * Math.max(maxX - minX, maxY - minY) || 1;
    const window = { minX: minX - padding, minY: minY - padding, maxX: maxX + padding, maxY: maxY + padding };
    this.view = new Viewport(window, maxWidth, maxHeight);
  }

  /** Returns each point's pixel coordinates and its depth toward the viewer, also in pixels. */
  project(points: Float64Array): Float64Array {
    const { view } = this;
    return this.toCameraFrame(points).map((value, index) =>
      index % 3 === 0 ? view.toPixelX(value) : index % 3 === 1 ? view.toPixelY(value) : value * view.scale,
    );
  }

  /** Rotates `points` into the camera frame: right, up, and toward the viewer. */
  toCameraFrame(points: Float64Array): Float64Array {
    const axes = [this.right, this.up, this.toward];
    return points.map((_, index) => {
      const first = index - (index % 3);
      const axis = axes[index % 3];
      return points[first] * axis[0] + points[first + 1] * axis[1] + points[first + 2] * axis[2];
    });
  }
}
