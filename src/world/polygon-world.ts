// Creates a world of polygons and circles from its specification.
import { checkLimit, LIMITS } from '../core/limits.js';
import { isFiniteNumber, createEnumValidator, createValidator, validateString } from '../core/options.js';
import type { Bounds, Vertex } from '../geometry/pose.js';
import { Entry } from './entry.js';
import {
  CORNER_LIST,
  DEFAULTS_KEYS,
  validateLength,
  readBounds,
  readCorners,
  readDefaults,
  readOutline,
  readVertex,
  type DefaultsSpec,
} from './spec.js';
import type { Obstacle, PolygonWorld, SpeedZone, Zones } from './world.js';

/** The shape of a world's JSON file. A `PolygonWorld` fits it too. */
export interface PolygonWorldSpec extends DefaultsSpec, Zones {
  readonly bounds: Bounds;
  readonly obstacles: readonly Obstacle[];
  readonly kind?: 'polygons';
  /** `name`, `description` and `$schema` are for people and editors. The world does not keep them. */
  readonly name?: string;
  readonly description?: string;
  readonly $schema?: string;
}

export const ZONE_KEYS = ['keepouts', 'speedZones'];
const METADATA_KEYS = ['name', 'description', '$schema'];
const LIMIT_KEYS = ['share', 'maxSpeed'];
const validateSpeedRatio = createValidator(
  'a number above 0 and at most 1',
  (value) => isFiniteNumber(value) && value > 0 && value <= 1,
);

/**
 * Creates a polygon world.
 * @param spec Copied, so later mutation does not affect the world.
 * @throws RoadspanError if `spec` is invalid or an outline self-intersects.
 */
export function polygonWorld(spec: PolygonWorldSpec): PolygonWorld {
  return readPolygonWorld(Entry.createRoot(spec, { name: 'the world' }));
}

/** Like `polygonWorld`, but skips the self-intersection test, so that saved planners always load. */
export function restorePolygonWorld(spec: PolygonWorldSpec): PolygonWorld {
  return readPolygonWorld(Entry.createRoot(spec, { name: 'the world' }), readCorners);
}

export function readPolygonWorld(spec: Entry, readRing = readOutline): PolygonWorld {
  spec.validateKeys(
    ['bounds', 'obstacles', ...ZONE_KEYS, ...DEFAULTS_KEYS, ...METADATA_KEYS, 'kind', 'changed'],
    '{ bounds, obstacles }',
  );
  spec.get('kind').readOptional((kind) => kind.validate(createEnumValidator(['polygons'])));
  for (const key of METADATA_KEYS)
    if (spec.get(key).value !== null) spec.get(key).readOptional((note) => note.validate(validateString));
  return {
    kind: 'polygons',
    bounds: readBounds(spec.get('bounds')),
    obstacles: readObstacles(spec.get('obstacles'), readRing),
    ...readZones(spec, readRing),
    ...readDefaults(spec, readRing),
  };
}

/** Empty lists are omitted from the result. */
export function readZones(spec: Entry, readRing = readOutline): Zones {
  const keepouts = spec.get('keepouts').readOptional((list) => readObstacles(list, readRing));
  const speedZones = spec.get('speedZones').readOptional((list) =>
    readObstacles(list, readRing, LIMIT_KEYS).map((shape, index): SpeedZone => {
      const zone = list.get(index);
      const [key, other] = LIMIT_KEYS.filter((each) => zone.get(each).value !== undefined);
      if (!key || other) zone.throwInvalid('must have a share or a maxSpeed, and not both');
      return { ...shape, [key]: zone.get(key).validate(key === 'share' ? validateSpeedRatio : validateLength) };
    }),
  );
  return { ...(keepouts?.[0] && { keepouts }), ...(speedZones?.[0] && { speedZones }) };
}

/** `otherKeys` are allowed, and left to the caller. */
export function readObstacles(obstacles: Entry, readRing = readOutline, otherKeys: readonly string[] = []): Obstacle[] {
  let vertexCount = 0;
  const countVertices = (added: number, entry: Entry): void => {
    vertexCount += added;
    if (vertexCount > LIMITS.vertices) checkLimit('corners and circles', vertexCount, LIMITS.vertices, entry.source);
  };
  const readCountedRing = (ring: Entry): Vertex[] => {
    countVertices(ring.readListLength(CORNER_LIST, 3), ring);
    return readRing(ring);
  };

  return obstacles.mapItems('a list of polygons and circles', (obstacle) => {
    obstacle.validateKeys(
      ['polygon', 'holes', 'circle', 'radius', ...otherKeys],
      '{ polygon, holes } or { circle, radius }',
    );
    const hasKey = (key: string): boolean => obstacle.get(key).value !== undefined;
    if (hasKey('polygon') === hasKey('circle')) obstacle.throwInvalid('must have a polygon or a circle, and not both');
    if (hasKey('circle')) {
      if (hasKey('holes')) obstacle.get('holes').throwInvalid('belongs to a polygon, not to a circle');
      countVertices(1, obstacle);
      return { circle: readVertex(obstacle.get('circle')), radius: obstacle.get('radius').validate(validateLength) };
    }
    if (hasKey('radius')) obstacle.get('radius').throwInvalid('belongs to a circle, not to a polygon');
    const polygon = readCountedRing(obstacle.get('polygon'));
    return hasKey('holes')
      ? { polygon, holes: obstacle.get('holes').mapItems('a list of polygons', readCountedRing) }
      : { polygon };
  });
}
