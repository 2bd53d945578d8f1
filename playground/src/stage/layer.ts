// One of the stage's canvases. It is painted at most once a frame.
import type { View } from './view.js';

/** A layer that took longer to paint is transformed with CSS while the view moves, instead of repainted. */
const SLOW_PAINT_MS = 12;
const REPAINT_DEBOUNCE_MS = 150;

export class Layer {
  #view: View | undefined;
  #paintedView: View | undefined;
  #isSlow = false;
  #isPaintScheduled = false;
  #timer = 0;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly paintContent: (context: CanvasRenderingContext2D, view: View) => void,
  ) {}

  requestRepaint(): void {
    clearTimeout(this.#timer);
    if (!this.#isPaintScheduled) requestAnimationFrame(() => this.#paintCanvas());
    this.#isPaintScheduled = true;
  }

  setView(view: View): void {
    const paintedView = this.#paintedView;
    this.#view = view;
    if (!this.#isSlow || paintedView?.width !== view.width || paintedView.height !== view.height)
      return this.requestRepaint();
    const { x, y } = paintedView.toWorldPoint(0, 0);
    const [left, top] = view.toPixel(x, y);
    this.canvas.style.transform = `translate(${left}px, ${top}px) scale(${view.scale / paintedView.scale})`;
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.requestRepaint(), REPAINT_DEBOUNCE_MS);
  }

  #paintCanvas(): void {
    const { canvas } = this;
    const view = (this.#paintedView = this.#view);
    this.#isPaintScheduled = false;
    if (view === undefined) return;
    const startTime = performance.now();
    const [width, height] = [view.width, view.height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.style.transform = '';
    const context = canvas.getContext('2d')!;
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    this.paintContent(context, view);
    // The browser fills the pixels after this call, and before the next task.
    setTimeout(() => (this.#isSlow = performance.now() - startTime > SLOW_PAINT_MS));
  }
}
