// Seeded fields of random convex obstacles.
import { describeNumber, RoadspanError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { createMinValidator, createIntegerValidator, validateSeed, type Validator } from '../core/options.js';
import { Random } from '../core/random.js';
import { computeNorm, TWO_PI, type Bounds, type Vertex } from '../geometry/pose.js';
import { Entry } from './entry.js';
import { polygonWorld } from './polygon-world.js';
import { computeCircumscribedRadius } from '../robot/robot.js';
import { DEFAULTS_KEYS, validateLength, readBounds, readDefaults, type DefaultsSpec } from './spec.js';
import type { PolygonObstacle, PolygonWorld } from './world.js';

export interface RandomFieldOptions extends DefaultsSpec {
  /** The side of a square field with a corner at (0, 0). 16 by default. */
  readonly size?: number;
  /** Instead of `size`. */
  readonly bounds?: Bounds;
  /** How many obstacles. They may overlap each other and the edge. 10 by default. */
  readonly obstacles?: number;
  /** 1 by default. */
  readonly seed?: number;
  /** An obstacle's corners lie on a circle of at most this radius. By default a tenth of the field's shorter side. */
  readonly maxRadius?: number;
  /** Half of `maxRadius` by default. */
  readonly minRadius?: number;
  /** Clearance around the robot at `start` and `goal`. By default a twentieth of the field's shorter side. */
  readonly clearance?: number;
}

const OPTION_KEYS = ['size', 'bounds', 'obstacles', 'seed', 'maxRadius', 'minRadius', 'clearance', ...DEFAULTS_KEYS];
const MIN_CORNERS = 4;
const MAX_CORNERS = 8;
const MAX_ATTEMPTS = 1000;

/**
 * Generates a world of random convex obstacles. It is deterministic, and a higher `obstacles` count only appends
 * obstacles.
 * @throws RoadspanError if an option is invalid, or no obstacle fits clear of the start and goal.
 */
export function randomField(options: RandomFieldOptions = {}): PolygonWorld {
  const input = Entry.createRoot(options, { name: 'the options of randomField' });
  input.validateKeys(OPTION_KEYS);
  const readOption = (name: string, validator: Validator): number | undefined =>
    input.get(name).readOptional((it) => it.validate(validator));
  if (options.size !== undefined && options.bounds !== undefined)
    input.get('size').throwInvalid('cannot go with `bounds`');

  const size = readOption('size', validateLength) ?? 16;
  const bounds = input.get('bounds').readOptional(readBounds) ?? { minX: 0, minY: 0, maxX: size, maxY: size };
  const shorterSide = Math.min(bounds.maxX - bounds.minX, bounds.maxY - bounds.minY);
  const requestedMinRadius = readOption('minRadius', validateLength);
  const maxRadius = readOption('maxRadius', validateLength) ?? Math.max(shorterSide / 10, requestedMinRadius ?? 0);
  const minRadius = requestedMinRadius ?? maxRadius / 2;
  if (minRadius > maxRadius)
    input.get('minRadius').throwExpected(`at most \`maxRadius\` (${describeNumber(maxRadius)})`);
  const count = readOption('obstacles', createIntegerValidator(0, LIMITS.vertices / MAX_CORNERS)) ?? 10;
  const defaults = readDefaults(input);
  const minClearance =
    (readOption('clearance', createMinValidator(0)) ?? shorterSide / 20) +
    (defaults.robot ? computeCircumscribedRadius(defaults.robot) : 0);
  const endpoints = [defaults.start, defaults.goal].filter((end) => end !== undefined);
  const random = new Random(readOption('seed', validateSeed) ?? 1);

  const sampleObstacle = (): PolygonObstacle => {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const x = random.nextInRange(bounds.minX, bounds.maxX);
      const y = random.nextInRange(bounds.minY, bounds.maxY);
      const radius = random.nextInRange(minRadius, maxRadius);
      if (endpoints.every((end) => computeNorm(end.x - x, end.y - y) > radius + minClearance)) {
        return { polygon: sampleVerticesOnCircle(x, y, radius, random) };
      }
    }
    const remedy = 'lower `clearance` or `maxRadius`';
    throw new RoadspanError('invalid-argument', `no obstacle fits clear of the start and the goal; ${remedy}`);
  };
  return polygonWorld({ bounds, obstacles: Array.from({ length: count }, sampleObstacle), ...defaults });
}

// Each corner stays in a sector of its own, which keeps the polygon convex and rules out slivers.
function sampleVerticesOnCircle(x: number, y: number, radius: number, random: Random): Vertex[] {
  const corners = MIN_CORNERS + random.nextInt(MAX_CORNERS - MIN_CORNERS + 1);
  const firstAngle = random.nextInRange(0, TWO_PI);
  return Array.from({ length: corners }, (_, corner) => {
    const angle = firstAngle + (TWO_PI * (corner + random.nextInRange(0, 0.6))) / corners;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}
