// Renders a mesh world, a graph and paths as a self-contained SVG image.
import { vec3 } from 'gl-matrix';
import { validateOptions, validatePose, createValidator, type Schema } from '../../core/options.js';
import { Path } from '../../core/path.js';
import type { PlannerGraph } from '../../core/planner.js';
import { StatePath } from '../../core/state-path.js';
import { toPose, type PoseInput } from '../../geometry/pose.js';
import { checkMeshWorld, type MeshWorld } from '../../world/mesh/mesh-world.js';
import {
  liftPose,
  computePoseDistance,
  convertPose3ToState,
  toPose3,
  type Pose3,
  type Pose3Input,
} from '../../world/mesh/pose3.js';
import { computePointBounds, computeMeshRadius, type Triangles } from '../../world/mesh/triangles.js';
import { formatCount } from '../../io/text/number-format.js';
import { renderCuspLayer, createCuspLegend } from '../layers/path-layer.js';
import { renderAxes, AXIS_MARGIN } from '../svg/axes.js';
import { renderLegend, createLegendItem } from '../svg/legend.js';
import { renderElement, formatCoordinate, renderSvgDocument, renderTextElement } from '../../io/text/markup.js';
import { Camera, type Direction3 } from './mesh-camera.js';
import {
  findMeshEdges,
  subdivideTriangles,
  renderTranslucentLayer,
  formatPolylineData,
  renderSolidLayer,
  type MeshEdge,
} from './mesh-layers.js';
import { COLORS, getSeriesColor } from '../svg/palette.js';
import { DEFAULT_WIDTH, validateGraph, MARGIN, imageSchema, renderTitle, type ImageOptions } from '../svg/layout.js';
import { renderScaleBar } from '../svg/scale-bar.js';

export interface MeshSvgOptions extends ImageOptions {
  readonly paths?: readonly (StatePath<Pose3> | Path)[];
  /** Drawn as straight lines between the positions of its vertices. */
  readonly graph?: PlannerGraph;
  /** Default: where the path starts, if there is just one, or with no path the world's start. */
  readonly start?: Pose3Input | PoseInput;
  readonly goal?: Pose3Input | PoseInput;
}

/** What every view shows, in the world's frame. */
interface SceneContent {
  readonly obstacles: Triangles;
  /**
   * True if the obstacles are about the robot's size, as in a puzzle. They are then opaque, to show how the two
   * interlock.
   */
  readonly hasSolidObstacles: boolean;
  readonly edges: readonly MeshEdge[];
  readonly graph: Float64Array;
  readonly polylines: readonly Float64Array[];
  /** The robot's mesh at intermediate states; `endpoints` has it at the start and goal. */
  readonly intermediateRobots: readonly Triangles[];
  readonly endpoints: readonly { name: 'start' | 'goal'; triangles: Triangles }[];
}

const POLYLINE_POINT_COUNT = 400;
const MAX_GRAPH_EDGES = 4_000;
const MAX_INTERMEDIATE_ROBOTS = 24;
/** Bounds the size of the file for a finely meshed robot. */
const MAX_INTERMEDIATE_TRIANGLES = 12_000;
const MAX_SUBDIVIDED_TRIANGLES = 400;
const AXES: readonly Direction3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const isPath = (value: unknown): boolean => value instanceof Path || value instanceof StatePath;
const optionSchema: Schema<MeshSvgOptions> = {
  paths: createValidator(
    'a list of paths, such as [result.path]',
    (value) => Array.isArray(value) && value.every(isPath),
  ),
  graph: validateGraph,
  start: validatePose,
  goal: validatePose,
  ...imageSchema,
};

/**
 * Renders an oblique view and three axis-aligned views of a 3-D world, or a top view of a planar one.
 * @returns A self-contained SVG document.
 * @throws RoadspanError if `world` or an option is invalid.
 */
export function renderMeshSvg(world: MeshWorld, options: MeshSvgOptions = {}): string {
  checkMeshWorld(world);
  validateOptions('renderMeshSvg', options, optionSchema);
  const { title, graph, width = DEFAULT_WIDTH } = options;
  const content = createSceneContent(world, options);
  const solids = [...content.intermediateRobots, ...content.endpoints.map(({ triangles }) => triangles)];
  const points = Float64Array.from(
    [world.obstacles, ...content.polylines, content.graph, ...solids].flatMap((part) => [...part]),
  );
  const framedPoints = points.length > 0 ? points : world.robot;
  const innerWidth = width - 2 * MARGIN;
  const { heading, top: belowTitle } = renderTitle(title, innerWidth);
  const parts = [heading];
  let top = belowTitle;

  const up = inferUpAxis(world);
  const obliqueDirection: Direction3 = up === 2 ? [0.5, -0.9, 0.9] : [0.9, 0.5, 0.75];
  const main = world.planar
    ? new Camera(AXES[2], AXES[1], framedPoints, innerWidth, innerWidth)
    : new Camera(obliqueDirection, AXES[up], framedPoints, innerWidth, 0.7 * innerWidth);
  const mainLeft = (width - main.view.width) / 2;
  parts.push(renderPanel(main, content, mainLeft, top));
  const planarPaths = world.planar ? (options.paths ?? []).filter((path) => path instanceof Path) : [];
  if (world.planar) {
    const cusps = planarPaths.map((path, index) => renderCuspLayer(path, main.view, getSeriesColor(index)));
    parts.push(main.view.renderFrame(mainLeft, top, cusps), renderAxes(main.view, mainLeft, top));
    top += AXIS_MARGIN;
  }
  top += main.view.height + 8;
  if (!world.planar) {
    const size = (innerWidth - 2 * MARGIN) / 3;
    const createAxisCamera = (axis: number, maxSize: number): Camera =>
      new Camera(AXES[axis], axis !== up ? AXES[up] : up === 2 ? AXES[1] : [0, 0, -1], framedPoints, maxSize, maxSize);
    // All three at one scale.
    const scales = AXES.map((_, axis) => createAxisCamera(axis, size).view.scale);
    const cameras = scales.map((scale, axis) => createAxisCamera(axis, (size * Math.min(...scales)) / scale));
    cameras.forEach((camera, axis) => {
      const left = MARGIN + axis * (size + MARGIN);
      const caption = { x: left + size / 2, y: top + 12, 'text-anchor': 'middle', fill: COLORS.muted };
      parts.push(renderTextElement('text', caption, `from +${'xyz'[axis]}`));
      parts.push(
        renderPanel(camera, { ...content, intermediateRobots: [] }, left + (size - camera.view.width) / 2, top + 18),
      );
    });
    top += 26 + Math.max(...cameras.map(({ view }) => view.height));
  }

  const renderSwatch = (fill: string): string => renderElement('rect', { x: -6, y: -6, width: 12, height: 12, fill });
  const legendItems = [
    renderScaleBar(main.view, innerWidth / 6),
    ...content.endpoints.map(({ name }) => createLegendItem(name, renderSwatch(COLORS[name]))),
  ];
  legendItems.push(...createCuspLegend(planarPaths));
  if (!world.planar) legendItems.push(createLegendItem(`${'xyz'[up]} is up`));
  if (graph)
    legendItems.push(
      createLegendItem(`${formatCount(content.graph.length / 6)} of ${formatCount(graph.edgeCount)} edges drawn`),
    );
  const footer = renderLegend(legendItems, MARGIN, top, innerWidth);
  return renderSvgDocument(width, Math.ceil(top + footer.height + MARGIN), title || 'A world of meshes', [
    ...parts,
    footer.markup,
  ]);
}

function renderPanel(camera: Camera, content: SceneContent, left: number, top: number): string {
  const renderPolyline = (points: Float64Array, style: object, pointsPerSubpath?: number): string =>
    points.length === 0
      ? ''
      : renderElement('path', {
          d: formatPolylineData(camera.project(points), pointsPerSubpath),
          fill: 'none',
          ...style,
        });
  const obstacles = camera.project(content.obstacles);
  const endpoints = content.endpoints.map(({ name, triangles }) => ({
    points: camera.project(triangles),
    color: COLORS[name],
  }));
  return renderElement(
    'g',
    { transform: `translate(${formatCoordinate(left)} ${formatCoordinate(top)})`, 'stroke-linejoin': 'round' },
    [
      content.hasSolidObstacles ? '' : renderTranslucentLayer(obstacles, content.edges),
      renderPolyline(content.graph, { class: 'graph', stroke: COLORS.edge, 'stroke-width': 0.5, opacity: 0.3 }, 2),
      ...content.intermediateRobots.map((triangles) =>
        renderSolidLayer(
          [{ points: camera.project(triangles), color: getSeriesColor(5) }],
          content.hasSolidObstacles ? 0.3 : 0.55,
        ),
      ),
      renderSolidLayer(
        content.hasSolidObstacles ? [...endpoints, { points: obstacles, color: COLORS.unknown }] : endpoints,
        0.95,
      ),
      ...content.polylines.map((polyline, index) =>
        renderPolyline(polyline, { class: 'path', stroke: getSeriesColor(index), 'stroke-width': 2.2 }),
      ),
    ],
  );
}

function createSceneContent(world: MeshWorld, options: MeshSvgOptions): SceneContent {
  const { paths = [], graph } = options;
  const circumscribedRadius = computeMeshRadius(world.robot);
  const robot = subdivideTriangles(world.robot, circumscribedRadius / 5, MAX_SUBDIVIDED_TRIANGLES);
  const hasSolidObstacles = !world.planar && computeDiagonal(world.obstacles) < 1.5 * computeDiagonal(robot);
  const toState = (pose: PoseInput, name = 'paths'): Float64Array =>
    world.planar ? liftPose(toPose(pose)) : convertPose3ToState(toPose3(pose, name));
  const pathStates = paths.map((path) =>
    path.sample(path.length / POLYLINE_POINT_COUNT || 1).map((pose) => toState(pose)),
  );
  const endpoints = (['start', 'goal'] as const).flatMap((name) => {
    const fallback =
      paths.length === 0 ? world[name] : paths.length === 1 ? paths[0][name === 'start' ? name : 'end'] : undefined;
    const pose = options[name] ?? fallback;
    return pose === undefined ? [] : [{ name, triangles: transformMesh(robot, toState(pose, name)) }];
  });
  return {
    obstacles: hasSolidObstacles
      ? subdivideTriangles(world.obstacles, circumscribedRadius / 5, MAX_SUBDIVIDED_TRIANGLES)
      : world.obstacles,
    hasSolidObstacles,
    edges: findMeshEdges(world.obstacles),
    graph: graph === undefined ? new Float64Array(0) : sampleGraphLines(graph, world.planar),
    polylines: pathStates.map((states) => Float64Array.from(states.flatMap(([x, y, z]) => [x, y, z]))),
    intermediateRobots:
      pathStates.length === 1
        ? sampleIntermediateStates(pathStates[0], robot).map((state) => transformMesh(robot, state))
        : [],
    endpoints,
  };
}

/** Returns intermediate states, evenly spaced by the maximum displacement of any point of the robot. */
function sampleIntermediateStates(states: readonly Float64Array[], robot: Triangles): Float64Array[] {
  const circumscribedRadius = computeMeshRadius(robot);
  let total = 0;
  const distances = states.map(
    (state, index) => (total += computePoseDistance(states[Math.max(0, index - 1)], 0, state, 0, circumscribedRadius)),
  );
  const count = Math.floor(
    Math.min(
      MAX_INTERMEDIATE_ROBOTS,
      (9 * MAX_INTERMEDIATE_TRIANGLES) / robot.length,
      total / (1.5 * circumscribedRadius),
    ),
  );
  return Array.from(
    { length: count },
    (_, index) => states[distances.findIndex((distance) => distance >= (total * (index + 1)) / (count + 1))],
  );
}

function transformMesh(robot: Triangles, state: Float64Array): Triangles {
  const triangles = robot.slice();
  for (let offset = 0; offset < triangles.length; offset += 3) {
    const corner = triangles.subarray(offset, offset + 3);
    vec3.add(corner, vec3.transformQuat(corner, corner, state.subarray(3)), state);
  }
  return triangles;
}

function computeDiagonal(triangles: Triangles): number {
  const { minX, minY, minZ, maxX, maxY, maxZ } = computePointBounds(triangles);
  return Math.hypot(maxX - minX, maxY - minY, maxZ - minZ);
}

function sampleGraphLines(graph: PlannerGraph, planar: boolean): Float64Array {
  const stride = Math.ceil(graph.edgeCount / MAX_GRAPH_EDGES);
  const points: number[] = [];
  let count = 0;
  for (const [from, to] of graph.edges()) {
    if (count++ % stride !== 0) continue;
    for (const [x, y, z] of [graph.vertex(from), graph.vertex(to)]) points.push(x, y, planar ? 0 : z);
  }
  return Float64Array.from(points);
}

/** Mesh files do not specify the up axis. Returns y, unless the obstacles are flat along z like a floor plan. */
function inferUpAxis(world: MeshWorld): 1 | 2 {
  const { minX, minY, minZ, maxX, maxY, maxZ } = computePointBounds(world.obstacles);
  return maxZ - minZ < 0.6 * Math.min(maxX - minX, maxY - minY) ? 2 : 1;
}
