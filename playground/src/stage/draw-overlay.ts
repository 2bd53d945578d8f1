// The top canvas, which changes with every drag: the paths, the robot, the endpoints and the user's obstacles.
import type { Obstacle, Point, Pose, Robot, TrajectoryPoint } from 'roadspan';
import { computePointDistance, fromFrame } from '../../../src/geometry/pose.js';
import { COLORS } from '../colors.js';
import type { Layout } from '../layout.js';
import { computeRobotBox } from '../shapes.js';
import { createObstacleShape } from './draw-world.js';
import type { Pixel, View } from './view.js';

export interface Overlay {
  readonly robot: Robot;
  readonly margin: number;
  readonly points: readonly TrajectoryPoint[];
  /** The path before post-processing. */
  readonly rawPath: readonly Point[];
  /** The positions that a live drive has passed. */
  readonly trail: readonly Point[];
  /** The robot's pose during playback or a live drive. */
  readonly robotPose: Pose | undefined;
  /** An obstacle that is being drawn. */
  readonly pendingObstacle: Obstacle | undefined;
}

const ARROW_PIXELS = 38;
/** A robot that would be smaller on the screen gets a ring, and no outlines along its path. */
const MIN_ROBOT_PIXELS = 10;

export function getArrowTip(view: View, { x, y, theta }: Pose): Pixel {
  const [left, top] = view.toPixel(x, y);
  return [left + ARROW_PIXELS * Math.cos(theta), top + view.ySign * ARROW_PIXELS * Math.sin(theta)];
}

export function drawOverlay(context: CanvasRenderingContext2D, view: View, layout: Layout, overlay: Overlay): void {
  const { robot, margin, points, rawPath, trail, robotPose, pendingObstacle } = overlay;
  const strokeShape = (shape: Path2D, color: string, width: number, dashes: number[] = []): void => {
    Object.assign(context, { strokeStyle: color, lineWidth: width });
    context.setLineDash(dashes);
    context.stroke(shape);
  };
  const fillShape = (shape: Path2D, color: string): void => {
    context.fillStyle = color;
    context.fill(shape);
  };
  const { length } = computeRobotBox(robot);
  const isTiny = length * view.scale < MIN_ROBOT_PIXELS;
  context.lineJoin = context.lineCap = 'round';

  for (const [index, obstacle] of [...layout.obstacles, ...(pendingObstacle ? [pendingObstacle] : [])].entries()) {
    const shape = createObstacleShape(view, obstacle);
    if (layout.selected === index) strokeShape(shape, `${COLORS.accent}88`, 8);
    fillShape(shape, obstacle === pendingObstacle ? `${COLORS.drawn}99` : COLORS.drawn);
  }
  if (!isTiny)
    for (const pose of subsamplePoses(points, 1.5 * length))
      strokeShape(createRobotOutline(view, robot, pose), `${COLORS.path}38`, 1);
  strokeShape(createPolyline(view, rawPath), COLORS.rawPath, 1.6);
  for (const leg of splitPointsAtCusps(points)) {
    const line = createPolyline(view, leg);
    strokeShape(line, '#ffffffb0', 5.5);
    strokeShape(line, COLORS.path, 3, leg[0].direction < 0 ? [4, 6] : []);
  }
  strokeShape(createPolyline(view, trail), COLORS.vehicle, 3.5);
  for (const endpoint of ['start', 'goal'] as const) {
    const pose = layout.endpoints[endpoint];
    const body = createRobotOutline(view, robot, pose);
    if (margin > 0) strokeShape(body, `${COLORS[endpoint]}26`, 2 * margin * view.scale);
    fillShape(body, `${COLORS[endpoint]}44`);
    strokeShape(body, COLORS[endpoint], 1);
    if (layout.selected === endpoint) fillShape(createDisc(view, pose, 14), `${COLORS.accent}55`);
    const arrow = new Path2D();
    arrow.addPath(
      new Path2D(`M0 -1.5H${ARROW_PIXELS - 7}V-7L${ARROW_PIXELS + 6} 0L${ARROW_PIXELS - 7} 7V1.5H0Z`),
      createPoseTransform(view, pose),
    );
    for (const shape of [arrow, createDisc(view, pose, 7)]) {
      strokeShape(shape, '#fff', 3);
      fillShape(shape, COLORS[endpoint]);
    }
  }
  if (robotPose === undefined) return;
  if (isTiny) fillShape(createDisc(view, robotPose, MIN_ROBOT_PIXELS), `${COLORS.vehicle}aa`);
  const body = createRobotOutline(view, robot, robotPose);
  fillShape(body, COLORS.vehicle);
  strokeShape(body, COLORS.path, 1.5);
  const headingLine = new Path2D();
  headingLine.addPath(
    new Path2D(`M0 0H${Math.max(6, 0.4 * length * view.scale)}`),
    createPoseTransform(view, robotPose),
  );
  strokeShape(headingLine, COLORS.path, 1.5);
}

function createPoseTransform(view: View, { x, y, theta }: Pose): DOMMatrix {
  return new DOMMatrix().translate(...view.toPixel(x, y)).rotate((view.ySign * theta * 180) / Math.PI);
}

function createRobotOutline(view: View, robot: Robot, pose: Pose): Path2D {
  if ('radius' in robot) return createDisc(view, pose, robot.radius * view.scale);
  const corners = robot.footprint.map(([x, y]) => fromFrame(pose, x, y));
  return createObstacleShape(view, { polygon: corners.map(({ x, y }) => [x, y]) });
}

function createDisc(view: View, { x, y }: Point, pixels: number): Path2D {
  return createObstacleShape(view, { circle: [x, y], radius: pixels / view.scale });
}

function createPolyline(view: View, points: readonly Point[]): Path2D {
  const line = new Path2D();
  for (const { x, y } of points) line.lineTo(...view.toPixel(x, y));
  return line;
}

/** Consecutive subpaths share the point at their cusp. */
function splitPointsAtCusps(points: readonly TrajectoryPoint[]): TrajectoryPoint[][] {
  const legs: TrajectoryPoint[][] = [];
  for (const [index, point] of points.entries()) {
    legs.at(-1)?.push(point);
    if (point.direction !== points[index - 1]?.direction) legs.push([point]);
  }
  return legs;
}

/** Returns poses about `spacing` apart, and every cusp. */
function subsamplePoses(points: readonly TrajectoryPoint[], spacing: number): Pose[] {
  let last = points[0];
  return points.filter((point) => {
    const isSelected = point.direction !== last.direction || computePointDistance(point, last) >= spacing;
    if (isSelected) last = point;
    return isSelected;
  });
}
