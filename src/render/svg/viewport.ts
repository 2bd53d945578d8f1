// Maps world coordinates to pixels. SVG viewers compute in float32, so the markup must contain no world coordinates.
import type { Bounds, Point, Vertex } from '../../geometry/pose.js';
import { renderElement, formatCoordinate } from '../../io/text/markup.js';

/** Shows `window` in a frame whose top left corner is the pixel (0, 0). */
export class Viewport {
  /** Pixels per world unit. */
  readonly scale: number;
  readonly width: number;
  readonly height: number;
  /** The sign of the change in pixel y when world y increases. */
  readonly ySign: 1 | -1;

  constructor(
    readonly window: Bounds,
    maxWidth: number,
    maxHeight: number,
    yDown = false,
  ) {
    const spanX = window.maxX - window.minX;
    const spanY = window.maxY - window.minY;
    this.scale = Math.min(maxWidth / spanX, maxHeight / spanY);
    this.width = spanX * this.scale;
    this.height = spanY * this.scale;
    this.ySign = yDown ? 1 : -1;
  }

  toPixelX(worldX: number): number {
    return (worldX - this.window.minX) * this.scale;
  }

  toPixelY(worldY: number): number {
    return (this.ySign === 1 ? worldY - this.window.minY : this.window.maxY - worldY) * this.scale;
  }

  toPixel({ x, y }: Point): Vertex {
    return [this.toPixelX(x), this.toPixelY(y)];
  }

  /** Formats a world point as pixel coordinates for path data. */
  formatPoint({ x, y }: Point, decimals?: number): string {
    return `${formatCoordinate(this.toPixelX(x), decimals)} ${formatCoordinate(this.toPixelY(y), decimals)}`;
  }

  /** Whether a box in world coordinates intersects `window`. */
  overlapsBounds({ minX, minY, maxX, maxY }: Bounds): boolean {
    const { window } = this;
    return maxX >= window.minX && minX <= window.maxX && maxY >= window.minY && minY <= window.maxY;
  }

  /** Renders `layers` at pixel (`left`, `top`). A nested `svg` clips its content without needing an id. */
  renderFrame(left: number, top: number, layers: readonly string[]): string {
    return renderElement('svg', { x: left, y: top, width: this.width, height: this.height }, layers);
  }
}
