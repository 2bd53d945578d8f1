// The canvas stack: its content and its view.
import type { Bounds, PlanarWorld } from 'roadspan';
import { floorToNiceNumber } from '../../../src/render/svg/scale-bar.js';
import type { Layout } from '../layout.js';
import { page } from '../panel/page.js';
import type { PlanResponse, Underlay } from '../protocol.js';
import { computeRobotBox, type RobotBox } from '../shapes.js';
import { drawWorld } from './draw-world.js';
import { drawOverlay, type Overlay } from './draw-overlay.js';
import { drawExplored, drawUnderlay } from './draw-search.js';
import { Layer } from './layer.js';
import { View, type Pixel } from './view.js';

/** Relative to the scale at which the world fits. */
const ZOOM_RANGE = { min: 0.25, max: 2000 };
const SCALE_BAR_PIXELS = 110;

export class Stage {
  view!: View;
  world!: PlanarWorld;
  layout!: Layout;
  /** The bounds that the Fit button shows. */
  #initialBounds!: Bounds;
  #isFitted = true;
  #underlay: Underlay | undefined;
  #explored: PlanResponse['explored'];
  #overlay: Overlay = {
    robot: { radius: 0 },
    margin: 0,
    points: [],
    rawPath: [],
    trail: [],
    robotPose: undefined,
    pendingObstacle: undefined,
  };

  readonly #layers = {
    floor: new Layer(page.floor, (context, view) => {
      drawWorld(context, view, this.world);
      if (this.#underlay && page.showGraph.checked) drawUnderlay(context, view, this.world.bounds, this.#underlay);
    }),
    search: new Layer(page.search, (context, view) => {
      if (this.#explored && page.showExplored.checked) drawExplored(context, view, this.world.bounds, this.#explored);
    }),
    overlay: new Layer(page.overlay, (context, view) =>
      drawOverlay(context, view, this.layout, { ...this.#overlay, ...(!page.showRough.checked && { rawPath: [] }) }),
    ),
  };

  constructor() {
    page.showGraph.addEventListener('change', () => this.#layers.floor.requestRepaint());
    page.showExplored.addEventListener('change', () => this.#layers.search.requestRepaint());
    page.showRough.addEventListener('change', () => this.updateOverlay({}));
    page.zoomIn.addEventListener('click', () => this.zoomView(1.5));
    page.zoomOut.addEventListener('click', () => this.zoomView(1 / 1.5));
    page.fit.addEventListener('click', () => this.fitView());
    new ResizeObserver(() => {
      if (this.world === undefined) return;
      if (this.#isFitted) this.fitView();
      else this.#setView(this.view.toResized(page.stage.clientWidth, page.stage.clientHeight));
    }).observe(page.stage);
  }

  /** The bounding box of the displayed robot. */
  get robotBox(): RobotBox {
    return computeRobotBox(this.#overlay.robot);
  }

  openWorld(world: PlanarWorld, layout: Layout, initialBounds: Bounds): void {
    [this.world, this.layout, this.#initialBounds] = [world, layout, initialBounds];
    this.fitView();
    for (const layer of Object.values(this.#layers)) layer.requestRepaint();
  }

  updateOverlay(changes: Partial<Overlay>): void {
    this.#overlay = { ...this.#overlay, ...changes };
    this.#layers.overlay.requestRepaint();
  }

  showUnderlay(underlay: Underlay | undefined): void {
    const isEmpty = (each: Underlay | undefined): boolean => !each?.dots.length && !each?.cells.length;
    if (underlay === this.#underlay) return;
    if (!isEmpty(underlay) || !isEmpty(this.#underlay)) this.#layers.floor.requestRepaint();
    this.#underlay = underlay;
  }

  showExplored(explored: PlanResponse['explored']): void {
    if (explored !== this.#explored) this.#layers.search.requestRepaint();
    this.#explored = explored;
  }

  fitView(): void {
    this.#setView(this.#createFittedView(this.#initialBounds));
    this.#isFitted = true;
  }

  zoomView(factor: number, anchor: Pixel = [this.view.width / 2, this.view.height / 2]): void {
    const fitScale = this.#createFittedView(this.world.bounds).scale;
    const scale = Math.min(ZOOM_RANGE.max * fitScale, Math.max(ZOOM_RANGE.min * fitScale, factor * this.view.scale));
    this.#setView(this.view.toZoomed(scale, anchor));
  }

  panView(right: number, down: number): void {
    this.#setView(this.view.toPanned(right, down));
  }

  /** Displays the world coordinates of `pixel`. */
  showCoordinates(pixel: Pixel | undefined): void {
    const { decimals } = this.view;
    const point = pixel && this.view.toWorldPoint(...pixel);
    page.coordinates.textContent = point ? `x ${point.x.toFixed(decimals)}  y ${point.y.toFixed(decimals)}` : '';
  }

  #createFittedView(bounds: Bounds): View {
    return View.fitBounds(this.world, bounds, page.stage.clientWidth, page.stage.clientHeight);
  }

  #setView(view: View): void {
    this.view = view;
    this.#isFitted = false;
    for (const layer of Object.values(this.#layers)) layer.setView(view);
    const length = floorToNiceNumber(SCALE_BAR_PIXELS / view.scale);
    page.scale.style.width = `${length * view.scale}px`;
    page.scale.textContent = `${length} ${getUnitLabel(this.world)}`;
  }
}

/** Meters are the convention in robotics. The library itself accepts any unit. */
export function getUnitLabel(world: PlanarWorld): string {
  return world.kind === 'occupancy' && world.unitless ? 'cells' : 'm';
}
