// Nav2's keepout and speed masks, turned into a world's zones.
import { describeNumber, describePoint, RoadspanError, emitWarning, type ReadOptions } from '../../core/errors.js';
import {
  validateFunction,
  validateOptions,
  validateFinite,
  createEnumValidator,
  type Schema,
} from '../../core/options.js';
import { computeVertexBounds, computeNorm, wrapAngle, type Bounds } from '../../geometry/pose.js';
import { findCoveredCells } from '../covered-cells.js';
import { Entry } from '../entry.js';
import { convertPercentToCost, FREE } from '../occupancy-world.js';
import { updateWorld } from '../update.js';
import { checkPlanarWorld, getMapOutline, type PlanarWorld, type SpeedZone } from '../world.js';
import { isMaskOverlapping, readMask, extractRectangles, type Mask, type MaskRectangle } from './mask.js';

/** A value above 0 in a speed mask is the limit `speedBase` + `speedMultiplier` × value. */
export interface SpeedMaskOptions {
  /** `percent` of the top speed (default), or `absolute`: world units a second. */
  readonly speedUnit?: 'percent' | 'absolute';
  /** Default 100, or 0 for `absolute`. */
  readonly speedBase?: number;
  /** Default −1. For `absolute` it must be given. */
  readonly speedMultiplier?: number;
}

export interface MaskOptions extends SpeedMaskOptions, Pick<ReadOptions, 'onWarning'> {
  /** Its cells of 100 are forbidden. Lower values are costs on a map, for planners that weigh those, and otherwise forbidden. */
  readonly keepout?: Mask;
  readonly speedMask?: Mask;
}

export const speedMaskSchema: Schema<SpeedMaskOptions> = {
  speedUnit: createEnumValidator(['percent', 'absolute']),
  speedBase: validateFinite,
  speedMultiplier: validateFinite,
};

const KEEPOUT_VALUE = 100;
/** In radians and in world units. It allows for origins that were printed with six decimals. */
const ORIGIN_TOLERANCE = 1e-5;
/** A smaller limit is 0 within rounding error. */
const LIMIT_EPSILON = 1e-9;

/**
 * Returns a copy of `world` with the zones of the masks added.
 * @throws RoadspanError if a mask is invalid, does not overlap the world, has a different yaw or gives a negative
 * limit.
 */
export function withMasks<World extends PlanarWorld>(world: World, options: MaskOptions): World {
  checkPlanarWorld(world);
  const skipValidation = (): void => {};
  const schema = {
    keepout: skipValidation,
    speedMask: skipValidation,
    ...speedMaskSchema,
    onWarning: validateFunction,
  };
  validateOptions('withMasks', options, schema);
  checkSpeedSettings(options);
  if (Array.isArray(options.keepout))
    throwInvalid('`keepout` must be a mask; for a list of shapes, use updateWorld(world, { keepouts })');
  const marked = readMaskRectangles(world, options, 'keepout');
  // Only a map has costs.
  const isGraded = ({ value }: MaskRectangle): boolean => value < KEEPOUT_VALUE && world.kind === 'occupancy';
  const keepouts = marked.filter((rectangle) => !isGraded(rectangle)).map(({ polygon }) => ({ polygon }));
  const speedZones = createSpeedZones(world, readMaskRectangles(world, options, 'speedMask'), options);
  const masked = {
    ...updateWorld(applyMaskCosts(world, marked.filter(isGraded)), {
      ...(keepouts.length > 0 && { keepouts: [...(world.keepouts ?? []), ...keepouts] }),
      ...(speedZones.length > 0 && { speedZones: [...(world.speedZones ?? []), ...speedZones] }),
    }),
  };
  delete masked.changed;
  return masked as World;
}

/** Rejects speed options that have no effect or leave the limits undefined. */
export function checkSpeedSettings(options: SpeedMaskOptions & { readonly speedMask?: unknown }): void {
  const providedKey = (Object.keys(speedMaskSchema) as (keyof SpeedMaskOptions)[]).find(
    (name) => options[name] !== undefined,
  );
  if (providedKey !== undefined && options.speedMask === undefined)
    throwInvalid(`\`${providedKey}\` has no effect without \`speedMask\``);
  if (options.speedUnit === 'absolute' && options.speedMultiplier === undefined) {
    throwInvalid(
      "`speedUnit` absolute needs `speedMultiplier`: the speed that each step of the mask's 1 to 100 stands for",
    );
  }
}

function readMaskRectangles(world: PlanarWorld, options: MaskOptions, name: 'keepout' | 'speedMask'): MaskRectangle[] {
  const mask = Entry.createRoot(options, { name: 'the options' }).get(name).readOptional(readMask);
  if (mask === undefined) return [];
  checkMaskYaw(mask, world, name);
  if (!isMaskOverlapping(mask, world)) {
    const extents = `it lies within ${describeBox(computeVertexBounds(getMapOutline(mask)))}, and the world within ${describeBox(world.bounds)}`;
    throwInvalid(`\`${name}\` does not overlap the world: ${extents}; check its origin and resolution`);
  }
  const rectangles = extractRectangles(mask, world);
  if (rectangles.length === 0)
    emitWarning(options, `\`${name}\` marks nothing in the world: all of it there is 0 or unknown`);
  return rectangles;
}

/** Nav2 ignores the yaw of both origins, so it overlays a mask as roadspan does only if both rotate about one point. */
function checkMaskYaw({ origin }: Mask, world: PlanarWorld, name: string): void {
  const worldOrigin = world.kind === 'occupancy' ? world.origin : { x: 0, y: 0, theta: 0 };
  const isZeroAngle = (angle: number): boolean => Math.abs(wrapAngle(angle)) <= ORIGIN_TOLERANCE;
  const [maskYaw, worldYaw] = [origin, worldOrigin].map(({ theta }) => describeNumber(theta));
  if (!isZeroAngle(origin.theta - worldOrigin.theta)) {
    throwInvalid(
      `the origin of \`${name}\` has the yaw ${maskYaw}, but the world's has ${worldYaw}; Nav2 ignores a mask's yaw, so set it to ${worldYaw}`,
    );
  }
  if (
    !isZeroAngle(origin.theta) &&
    computeNorm(origin.x - worldOrigin.x, origin.y - worldOrigin.y) > ORIGIN_TOLERANCE
  ) {
    throwInvalid(
      `\`${name}\` has the yaw ${maskYaw} about ${describePoint(origin)}, but the map has it about ${describePoint(worldOrigin)}; Nav2 ignores both yaws, so use one origin for both, or a yaw of 0`,
    );
  }
}

/** Each cell gets the maximum of the map's cost and the mask's. */
function applyMaskCosts(world: PlanarWorld, graded: readonly MaskRectangle[]): PlanarWorld {
  if (graded.length === 0 || world.kind === 'polygons') return world;
  const costs = new Uint8Array(world.costs ?? new Uint8Array(world.blocked.length));
  for (const { polygon, value } of graded) {
    for (const cell of findCoveredCells(world, { polygon }))
      costs[cell] = Math.max(costs[cell], convertPercentToCost(value));
  }
  const gradedKeepouts = [...(world.gradedKeepouts ?? []), ...graded.map(({ polygon }) => ({ polygon }))];
  return { ...world, costs, gradedKeepouts };
}

function createSpeedZones(world: PlanarWorld, rectangles: readonly MaskRectangle[], options: MaskOptions): SpeedZone[] {
  const isPercent = options.speedUnit !== 'absolute';
  const { speedBase = isPercent ? 100 : 0, speedMultiplier = -1 } = options;
  const computeLimit = (value: number): number => speedBase + speedMultiplier * value;
  const describeMaskValue = ({ value }: MaskRectangle): string =>
    `\`speedMask\` has the value ${value}, which gives the limit`;
  const negative = rectangles.find(({ value }) => computeLimit(value) < -LIMIT_EPSILON);
  if (negative) {
    const limit = describeNumber(computeLimit(negative.value), 6);
    throwInvalid(`${describeMaskValue(negative)} ${limit}; check \`speedBase\` and \`speedMultiplier\``);
  }
  // Masks are often drawn over a copy of the map, whose walls are black.
  const isOverFreeSpace = (shape: MaskRectangle): boolean =>
    world.kind === 'polygons' || findCoveredCells(world, shape).some((cell) => world.blocked[cell] === FREE);
  const unlimited = rectangles.find((each) => computeLimit(each.value) < LIMIT_EPSILON && isOverFreeSpace(each));
  if (unlimited) emitWarning(options, `${describeMaskValue(unlimited)} 0; as in Nav2, that means no limit`);
  const zones = rectangles.flatMap(({ polygon, value }): SpeedZone[] => {
    const limit = computeLimit(value);
    if (limit < LIMIT_EPSILON || (isPercent && limit >= 100)) return [];
    return [isPercent ? { polygon, share: limit / 100 } : { polygon, maxSpeed: limit }];
  });
  if (zones.length === 0 && rectangles.length > 0) {
    emitWarning(
      options,
      '`speedMask` sets no limit in the world; shades of grey count only with "mode: scale" or "mode: raw"',
    );
  }
  return zones;
}

function describeBox({ minX, minY, maxX, maxY }: Bounds): string {
  const formatRange = (min: number, max: number): string => `${describeNumber(min, 9)} to ${describeNumber(max, 9)}`;
  return `x ${formatRange(minX, maxX)} and y ${formatRange(minY, maxY)}`;
}

function throwInvalid(message: string): never {
  throw new RoadspanError('invalid-argument', message);
}
