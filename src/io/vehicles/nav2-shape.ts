// The robot's shape and the inflation radius, from the parameters of a Nav2 costmap.
import { describeNumber, RoadspanError } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { createRangeValidator } from '../../core/options.js';
import type { Vertex } from '../../geometry/pose.js';
import { Entry } from '../../world/entry.js';
import { findOutlineError } from '../../core/polygon-validation.js';
import type { Robot } from '../../robot/robot.js';
import { readOutline } from '../../world/spec.js';
import { toNumber } from '../text/numbers.js';
import { readYaml } from '../text/yaml.js';
import { computeConvexHull, containsShape, expandPolygon } from './enclosing-shape.js';
import { findMax } from './nav2-constraints.js';
import type { Parameters } from './ros-parameters.js';

const DEFAULT_PADDING = 0.01;
const DEFAULT_INFLATION_RADIUS = 0.55;
const DEFAULT_INFLATION_LAYER = 'inflation_layer';

const validateDistance = createRangeValidator(0, LIMITS.coordinate);

/** Returns the costmap's padded shape, or undefined if it configures none. */
export function readShape(costmap: Parameters): Robot | undefined {
  // A negative padding would make the shape smaller than the robot.
  const padding = Math.max(0, costmap.getNumber('footprint_padding') ?? DEFAULT_PADDING);
  const entry = costmap.get('footprint');
  if (entry !== undefined && !isEmptyFootprint(entry.value)) {
    return { footprint: padFootprint(readFootprint(entry), padding) };
  }
  const radius = costmap.getNumber('robot_radius', validateDistance);
  // Nav2 converts a disc to a polygon and pads along both axes, so a vertex at 45° moves by √2 × padding.
  return radius === undefined ? undefined : { radius: removeRoundingError(radius + Math.SQRT2 * padding) };
}

/**
 * Nav2 moves each vertex away from both axes, which can uncover part of a concave or off-center footprint. The result
 * contains both Nav2's padded polygon and `footprint`.
 */
function padFootprint(footprint: readonly Vertex[], padding: number): Vertex[] {
  const padded = footprint.map(([x, y]): Vertex => [x + Math.sign(x) * padding, y + Math.sign(y) * padding]);
  const containsBoth = (polygon: Vertex[]): boolean =>
    findOutlineError(polygon) === undefined &&
    [padded, footprint].every((inner) => containsShape({ footprint: polygon }, { footprint: inner }));
  const polygon =
    [padded, expandPolygon(footprint, padding)].find(containsBoth) ?? computeConvexHull([...padded, ...footprint]);
  return polygon.map(([x, y]) => [removeRoundingError(x), removeRoundingError(y)]);
}

/** Returns the largest radius of the enabled inflation layers, measured from the robot's origin. */
export function readInflationRadius(costmap: Parameters): number | undefined {
  const names = [
    ...(costmap.getStrings('plugins') ?? [DEFAULT_INFLATION_LAYER]),
    ...(costmap.getStrings('filters') ?? []),
  ];
  const layers = names
    .filter((name) => /inflation/i.test(costmap.getGroup(name).getString('plugin') ?? name))
    .map((name) => costmap.getGroup(name))
    .filter((layer) => layer.isEnabled);
  return findMax(
    layers.map((layer) => layer.getNumber('inflation_radius', validateDistance) ?? DEFAULT_INFLATION_RADIUS),
  );
}

export function removeRoundingError(value: number): number {
  return Number(describeNumber(value, 12));
}

function isEmptyFootprint(value: unknown): boolean {
  return typeof value === 'string' ? /^\s*(\[\s*\]\s*)?$/.test(value) : Array.isArray(value) && value.length === 0;
}

/** Nav2 expects a string that contains the list of vertices. ROS 1 expected the list itself. */
function readFootprint(entry: Entry): Vertex[] {
  const list = typeof entry.value === 'string' ? parseFootprintString(entry) : entry.value;
  if (Array.isArray(list) && list.length > LIMITS.footprintVertices) {
    checkLimit('corners in the footprint', list.length, LIMITS.footprintVertices, entry.source);
  }
  const coerceNumber = (value: unknown): unknown => (typeof value === 'string' ? (toNumber(value) ?? value) : value);
  const footprint = Array.isArray(list)
    ? list.map((vertex) => (Array.isArray(vertex) ? vertex.map(coerceNumber) : vertex))
    : list;
  const root = Entry.createRoot({ footprint }, { name: 'the costmap', locate: () => entry.source! });
  root.get('footprint').readListLength('a list of at least 3 corners [x, y]', 3);
  return readOutline(root.get('footprint'));
}

function parseFootprintString(entry: Entry): unknown {
  try {
    return readYaml(entry.value as string).value;
  } catch (error) {
    if (!(error instanceof RoadspanError)) throw error;
    return entry.throwExpected('corners, as "[[x, y], [x, y], [x, y]]"');
  }
}
