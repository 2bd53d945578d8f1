// Mouse and touch input on the stage: dragging, drawing obstacles, panning and zooming.
import type { Obstacle, Point } from 'roadspan';
import { computeDistanceToBox } from '../../../src/geometry/bounds.js';
import { computePointDistance, toFrame } from '../../../src/geometry/pose.js';
import { computeObstacleBounds } from '../../../src/world/covered-cells.js';
import type { Item } from '../layout.js';
import { selectTool, getSelectedTool, page } from '../panel/page.js';
import { createBoxCorners, createSquare } from '../shapes.js';
import { getArrowTip } from './draw-overlay.js';
import type { Stage } from './stage.js';
import type { Pixel } from './view.js';

/** All in pixels. Touch is less precise than a mouse. */
const HIT_RADIUS = { mouse: 14, touch: 24 };
const MIN_DRAG_DISTANCE = 3;
const DEFAULT_HALF_SIDE = 14;
/** The wheel delta that doubles the scale. A touchpad pinch arrives as wheel events with small deltas. */
const ZOOM_DOUBLING_DELTA = { wheel: 350, pinch: 70 };
const LINE_HEIGHT = 20;

interface Gesture {
  handleMove(to: Pixel, from: Pixel): void;
  /** `isCompleted` is false if the gesture was cancelled. */
  handleEnd?(isCompleted: boolean): void;
}

interface HitTarget {
  readonly item: Item;
  readonly turns?: boolean;
}

export function listenToPointers(stage: Stage): void {
  const canvas = page.overlay;
  const pressed = new Map<number, Pixel>();
  let gesture: Gesture | undefined;
  let startPixel: Pixel | undefined;
  const getEventPixel = ({ clientX, clientY }: MouseEvent): Pixel => {
    const { left, top } = page.stage.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const findEventTarget = (event: PointerEvent): HitTarget | undefined =>
    findHitTarget(stage, getEventPixel(event), HIT_RADIUS[event.pointerType === 'touch' ? 'touch' : 'mouse']);

  canvas.addEventListener('pointerdown', (event) => {
    const pixel = getEventPixel(event);
    if (event.button > 1) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixel);
    stage.showCoordinates(pixel);
    gesture?.handleEnd?.(false);
    startPixel = pixel;
    const target = findEventTarget(event);
    if (pressed.size > 1 || event.button === 1) gesture = createPanGesture(stage);
    else if (target) gesture = createDragGesture(stage, target, pixel);
    else if (getSelectedTool() !== 'move') gesture = createDrawGesture(stage, pixel);
    else {
      stage.layout.selectItem(undefined);
      gesture = createPanGesture(stage);
    }
  });
  canvas.addEventListener('pointermove', (event) => {
    const [from, to] = [pressed.get(event.pointerId), getEventPixel(event)];
    if (from === undefined) {
      canvas.style.cursor = findEventTarget(event) ? 'move' : getSelectedTool() === 'move' ? 'grab' : 'crosshair';
    } else if (startPixel === undefined || computePixelDistance(startPixel, to) >= MIN_DRAG_DISTANCE) {
      startPixel = undefined;
      const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
      pressed.set(event.pointerId, to);
      if (other) applyPinch(stage, other, from, to);
      else gesture?.handleMove(to, from);
    }
    stage.showCoordinates(to);
  });
  for (const type of ['pointerup', 'pointercancel'] as const) {
    canvas.addEventListener(type, ({ pointerId }) => {
      if (!pressed.delete(pointerId)) return;
      gesture?.handleEnd?.(type === 'pointerup');
      gesture = pressed.size > 0 ? createPanGesture(stage) : undefined;
    });
  }
  // Otherwise the browser treats a quick drag as a fling, and consumes the next tap to stop it.
  canvas.addEventListener('touchmove', (event) => event.preventDefault(), { passive: false });
  canvas.addEventListener(
    'pointerleave',
    ({ pointerType }) => pointerType === 'touch' || stage.showCoordinates(undefined),
  );
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_HEIGHT);
      stage.zoomView(
        2 ** Math.max(-1, Math.min(1, -pixels / ZOOM_DOUBLING_DELTA[event.ctrlKey ? 'pinch' : 'wheel'])),
        getEventPixel(event),
      );
    },
    { passive: false },
  );
}

/** Adds `drawnObstacle`, or else the selected tool's shape at `center`, in a size that is easy to drag. */
export function placeObstacle(stage: Stage, center: Point, drawnObstacle?: Obstacle): void {
  const halfSide = DEFAULT_HALF_SIDE / stage.view.scale;
  stage.layout.addObstacle(
    drawnObstacle ??
      (getSelectedTool() === 'box'
        ? createSquare(center, halfSide)
        : { circle: [center.x, center.y], radius: halfSide }),
  );
  selectTool('move');
}

/** Returns the nearest endpoint handle, or else an obstacle, or else the footprint at an endpoint. */
function findHitTarget({ view, layout, robotBox }: Stage, pixel: Pixel, hitRadius: number): HitTarget | undefined {
  const endpointNames = ['goal', 'start'] as const;
  const [handle] = endpointNames
    .flatMap((item) => [
      {
        item,
        pixelDistance: computePixelDistance(pixel, view.toPixel(layout.endpoints[item].x, layout.endpoints[item].y)),
      },
      { item, pixelDistance: computePixelDistance(pixel, getArrowTip(view, layout.endpoints[item])), turns: true },
    ])
    .sort((a, b) => a.pixelDistance - b.pixelDistance);
  if (handle.pixelDistance <= hitRadius) return handle;
  if (getSelectedTool() !== 'move') return undefined;
  const point = view.toWorldPoint(...pixel);
  const computeObstacleDistance = (obstacle: Obstacle): number =>
    'circle' in obstacle
      ? computePointDistance(point, { x: obstacle.circle[0], y: obstacle.circle[1] }) - obstacle.radius
      : computeDistanceToBox(computeObstacleBounds(obstacle), point.x, point.y);
  const index = layout.obstacles.findLastIndex(
    (obstacle) => computeObstacleDistance(obstacle) * view.scale <= hitRadius / 2,
  );
  if (index >= 0) return { item: index };
  const item = endpointNames.find((endpoint) => {
    const { x, y } = toFrame(layout.endpoints[endpoint], point.x, point.y);
    return (
      Math.abs(x - robotBox.center.x) < robotBox.length / 2 && Math.abs(y - robotBox.center.y) < robotBox.width / 2
    );
  });
  return item && { item };
}

function createDragGesture(stage: Stage, { item, turns }: HitTarget, startPixel: Pixel): Gesture {
  const { layout } = stage;
  const [initialPosition, grabPoint] = [layout.getPosition(item), stage.view.toWorldPoint(...startPixel)];
  layout.selectItem(item);
  return {
    handleMove(to) {
      // A key press may have removed the item during the drag.
      if (layout.selected !== item) return;
      const { x, y } = stage.view.toWorldPoint(...to);
      const roundCoordinate = (value: number): number => Number(value.toFixed(stage.view.decimals));
      layout.isDragging = true;
      if (turns && typeof item !== 'number')
        layout.setEndpoint(item, {
          ...initialPosition,
          theta: Math.atan2(y - initialPosition.y, x - initialPosition.x),
        });
      else
        layout.moveItem(item, {
          x: roundCoordinate(initialPosition.x + x - grabPoint.x),
          y: roundCoordinate(initialPosition.y + y - grabPoint.y),
        });
    },
    handleEnd: () => layout.endDrag(),
  };
}

function createDrawGesture(stage: Stage, startPixel: Pixel): Gesture {
  const corner = stage.view.toWorldPoint(...startPixel);
  let pendingObstacle: Obstacle | undefined;
  return {
    handleMove(to) {
      // A box with zero width is not a valid obstacle.
      const [left, top] = to.map((coordinate, axis) =>
        Math.abs(coordinate - startPixel[axis]) < MIN_DRAG_DISTANCE ? startPixel[axis] + MIN_DRAG_DISTANCE : coordinate,
      );
      const { x, y } = stage.view.toWorldPoint(left, top);
      pendingObstacle =
        getSelectedTool() === 'box'
          ? { polygon: createBoxCorners(corner.x, corner.y, x, y) }
          : { circle: [corner.x, corner.y], radius: computePointDistance(corner, { x, y }) };
      stage.updateOverlay({ pendingObstacle });
    },
    handleEnd(isCompleted) {
      stage.updateOverlay({ pendingObstacle: undefined });
      if (isCompleted) placeObstacle(stage, corner, pendingObstacle);
    },
  };
}

function createPanGesture(stage: Stage): Gesture {
  return { handleMove: (to, from) => stage.panView(to[0] - from[0], to[1] - from[1]) };
}

/** One pointer moves from `from` to `to`, and the other stays at `anchor`. */
function applyPinch(stage: Stage, anchor: Pixel, from: Pixel, to: Pixel): void {
  stage.zoomView(computePixelDistance(anchor, to) / computePixelDistance(anchor, from) || 1, [
    (anchor[0] + from[0]) / 2,
    (anchor[1] + from[1]) / 2,
  ]);
  stage.panView((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
}

function computePixelDistance(a: Pixel, b: Pixel): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
