// Polygon worlds to and from JSON.
import { RoadspanError, emitWarning, type ReadOptions } from '../../core/errors.js';
import { isRecord } from '../../core/options.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { Entry } from '../../world/entry.js';
import { readPolygonWorld } from '../../world/polygon-world.js';
import { checkPlanarWorld, type PolygonWorld } from '../../world/world.js';
import { readJson } from '../text/json.js';
import type { FileInput } from '../text/text.js';
import { formatAngleWarning, splitAngle, toAngle } from '../text/units.js';

export function parseWorldJson(input: FileInput, file?: string, onWarning?: ReadOptions['onWarning']): PolygonWorld {
  return readWorldJson(readJson(input, file, 'the world'), { file, onWarning });
}

export function readWorldJson(world: Entry, options: ReadOptions): PolygonWorld {
  for (const endpoint of ['start', 'goal']) convertHeading(world.get(endpoint), endpoint, options);
  return readPolygonWorld(world);
}

/** Converts a heading such as "90deg" to radians, in place. `readPolygonWorld` validates the pose. */
function convertHeading(pose: Entry, endpoint: string, options: ReadOptions): void {
  if (!isRecord(pose.value) && !Array.isArray(pose.value)) return;
  const key = Array.isArray(pose.value) ? 2 : 'theta';
  const { value } = pose.get(key);
  if (typeof value === 'string' && splitAngle(value).unit)
    Object.assign(pose.value, { [key]: toAngle(value) ?? value });
  const warning = typeof value === 'number' ? formatAngleWarning(`the ${endpoint}'s heading`, value) : undefined;
  if (warning !== undefined)
    emitWarning(options, `${warning}; for degrees, write "${value}deg"`, pose.get(key).source?.line);
}

/**
 * Serializes `world` as JSON, with one obstacle or zone per line. The output round-trips through `parseWorld`.
 * @throws RoadspanError `invalid-argument` if `world` is an occupancy map.
 */
export function worldToJson(world: PolygonWorld): string {
  checkPlanarWorld(world);
  if (world.kind !== 'polygons') {
    throw new RoadspanError('invalid-argument', 'only a polygon world can be written as JSON, not an occupancy map');
  }
  const fields = {
    frame: JSON.stringify(world.frame),
    bounds: formatInline(world.bounds),
    robot: world.robot && formatInline(world.robot),
    start: world.start && formatInline(toPoseArray(world.start)),
    goal: world.goal && formatInline(toPoseArray(world.goal)),
    obstacles: formatShapeList(world.obstacles),
    keepouts: world.keepouts && formatShapeList(world.keepouts),
    speedZones: world.speedZones && formatShapeList(world.speedZones),
  };
  const lines = Object.entries(fields).flatMap(([key, json]) => (json === undefined ? [] : `  "${key}": ${json}`));
  return `{\n${lines.join(',\n')}\n}\n`;
}

function formatShapeList(shapes: readonly object[]): string {
  return shapes.length === 0 ? '[]' : `[${shapes.map((shape) => `\n    ${formatInline(shape)}`).join(',')}\n  ]`;
}

function toPoseArray({ x, y, theta }: PoseInput): number[] {
  return theta === undefined ? [x, y] : [x, y, theta];
}

// The only strings in `value` are fixed keys, so no punctuation is inside one.
function formatInline(value: object): string {
  return JSON.stringify(value).replace(/[,:{]/g, '$& ').replaceAll('}', ' }');
}
