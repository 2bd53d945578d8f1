// The transform between world and canvas coordinates. A view is immutable: zooming and panning return a new one.
import type { Bounds, PlanarWorld, Point } from 'roadspan';
import { getBoundsCenter } from '../shapes.js';

export type Pixel = [left: number, top: number];

/** The padding around a fitted world in pixels, for the buttons above it and the scale bar below. */
const MARGINS = { top: 54, bottom: 32, side: 16 };

export class View {
  /** `scale` is pixels per world unit, and `ySign` is −1 if the world's y axis points up the screen. */
  constructor(
    readonly width: number,
    readonly height: number,
    readonly center: Point,
    readonly scale: number,
    readonly ySign: number,
  ) {}

  static fitBounds(world: PlanarWorld, bounds: Bounds, width: number, height: number): View {
    const { top, bottom, side } = MARGINS;
    const scale = Math.min(
      Math.max(1, width - 2 * side) / (bounds.maxX - bounds.minX),
      Math.max(1, height - top - bottom) / (bounds.maxY - bounds.minY),
    );
    const ySign = world.kind === 'occupancy' && world.yDown ? 1 : -1;
    return new View(width, height, getBoundsCenter(bounds), scale, ySign).toPanned(0, (top - bottom) / 2);
  }

  toResized(width: number, height: number): View {
    return new View(width, height, this.center, this.scale, this.ySign);
  }

  /** Shifts the content by `right` and `down` pixels. */
  toPanned(right: number, down: number): View {
    const { width, height } = this;
    return new View(width, height, this.toWorldPoint(width / 2 - right, height / 2 - down), this.scale, this.ySign);
  }

  /** The world point at the given pixel stays fixed. */
  toZoomed(scale: number, [left, top]: Pixel): View {
    const { width, height } = this;
    return new View(width, height, this.toWorldPoint(left, top), scale, this.ySign).toPanned(
      left - width / 2,
      top - height / 2,
    );
  }

  /** Computed in float64, since the canvas transform is too imprecise far from the origin. */
  toPixel(x: number, y: number): Pixel {
    return [
      this.width / 2 + (x - this.center.x) * this.scale,
      this.height / 2 + this.ySign * (y - this.center.y) * this.scale,
    ];
  }

  toWorldPoint(left: number, top: number): Point {
    return {
      x: this.center.x + (left - this.width / 2) / this.scale,
      y: this.center.y + (this.ySign * (top - this.height / 2)) / this.scale,
    };
  }

  /** The number of decimals that distinguishes adjacent pixels. */
  get decimals(): number {
    return Math.min(12, Math.max(0, Math.ceil(Math.log10(this.scale))));
  }
}
