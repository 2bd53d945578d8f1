// Generates control sets of lines and arcs.
import { describeNumber, RoadspanError } from '../../../core/errors.js';
import { checkLimit } from '../../../core/limits.js';
import {
  validateOptions,
  validateBoolean,
  createIntegerValidator,
  createEnumValidator,
  validatePositive,
  type Schema,
} from '../../../core/options.js';
import { computeNorm, type Vertex } from '../../../geometry/pose.js';
import { createDriveSegment, slideSegment } from '../../../geometry/segment.js';
import type { ControlSet, Primitive } from './control-set.js';
import { generateLeftCurves } from './candidates.js';
import { validateMultiplier, validateResolution } from './validation.js';
import { getVectorAngle, createHeadingVectors } from './headings.js';
import { groupByStartHeading, CONTROL_SET_LIMITS, getEndpointPoses, type Discretization } from './primitive.js';
import { isRedundant, type TouchedCellCache } from './redundancy.js';
import { resolveReverseCost, type ReverseOptions } from './reverse-options.js';
import { toReverseGear, scalePrimitive, createSymmetricCopies } from './symmetry.js';

export interface GenerateControlSetOptions extends ReverseOptions {
  /** The side of a cell, in world units. */
  readonly resolution: number;
  /** No arc is tighter than this, in world units. */
  readonly turningRadius: number;
  /** 4, or a multiple of 8 up to 64. Default 16. */
  readonly headings?: number;
  /** The most primitives that start at one heading. Default: enough for every turn up to a right angle. */
  readonly perHeading?: number;
  /** Multiplies the cost of every primitive that steers, in reverse too. Default 1. */
  readonly steeringCost?: number;
  /** Adds turns in place to the two adjacent headings. */
  readonly turnInPlace?: boolean;
}

const MAX_RADIUS_IN_CELLS = 250;

export const generateControlSetSchema: Schema<GenerateControlSetOptions> = {
  resolution: validateResolution,
  turningRadius: validatePositive,
  headings: createEnumValidator([4, 8, 16, 24, 32, 40, 48, 56, 64]),
  perHeading: createIntegerValidator(3, 128),
  reverse: validateBoolean,
  reverseCost: validateMultiplier,
  steeringCost: validateMultiplier,
  turnInPlace: validateBoolean,
};

/** The left-turning curves of one gear from one heading. All other curves are their symmetric copies. */
interface CurveGroup {
  readonly targetCount: number;
  /** In order of preference. */
  readonly candidates: Primitive[];
  readonly selected: Set<Primitive>;
}

/**
 * Generates lines and arcs that connect cell centers with continuous heading, and reach every state in free space.
 * @param options `resolution` and `turningRadius` are required.
 * @throws RoadspanError if an option is missing, unknown or invalid, or if `turningRadius` exceeds 250 cells.
 */
export function generateControlSet(options: GenerateControlSetOptions): ControlSet {
  validateOptions('generateControlSet', options, generateControlSetSchema);
  const { resolution, turningRadius, headings: count = 16, steeringCost = 1, turnInPlace = false } = options;
  const radius = computeRadiusInCells(options);
  const reverseCost = resolveReverseCost(options);
  checkLimit('units of cost for a unit of length', steeringCost * (reverseCost ?? 1), CONTROL_SET_LIMITS.multiplier);
  const [forward, backward] = countCurvesPerSide(options, count, reverseCost !== undefined);

  const vectors = createHeadingVectors(count);
  const cells = { resolution: 1, headings: vectors.map(getVectorAngle) };
  const createReverseVariants = (primitive: Primitive): Primitive[] =>
    reverseCost === undefined
      ? []
      : [toReverseGear({ ...primitive, multiplier: primitive.multiplier * reverseCost }, cells)];
  const basePrimitives = vectors.flatMap((vector, heading) => {
    const step = createStraightPrimitive(vector, heading, cells);
    return [
      step,
      ...createReverseVariants(step),
      ...(turnInPlace ? [1, count - 1].map((turn) => createTurnInPlace(heading, (heading + turn) % count, cells)) : []),
    ];
  });
  // Generate surplus candidates to replace the curves that prove redundant.
  const ranks = Math.ceil((2.5 * forward) / (count / 4 + 1));
  const groups = vectors.slice(0, count / 4).flatMap((_, heading): CurveGroup[] => {
    const curves = generateLeftCurves(vectors, heading, radius, ranks).map((curve) => ({
      ...curve,
      multiplier: steeringCost,
    }));
    return [
      { targetCount: forward, candidates: curves, selected: new Set() },
      {
        targetCount: backward,
        candidates: backward === 0 ? [] : curves.flatMap(createReverseVariants),
        selected: new Set(),
      },
    ];
  });
  return scaleControlSet(
    { ...cells, primitives: selectPrimitives(basePrimitives, groups, cells) },
    resolution,
    turningRadius,
  );
}

/** Scales a control set that is defined in cells to `resolution`. */
export function scaleControlSet(
  { headings, primitives }: ControlSet,
  resolution: number,
  turningRadius: number,
): ControlSet {
  const lattice = { resolution, headings: [...headings] };
  return { ...lattice, primitives: primitives.map((primitive) => scalePrimitive(primitive, lattice)), turningRadius };
}

function computeRadiusInCells({ resolution, turningRadius }: GenerateControlSetOptions): number {
  for (const [name, value] of Object.entries({ resolution, turningRadius })) {
    if (value === undefined) throw new RoadspanError('invalid-argument', `generating a control set needs \`${name}\``);
  }
  const radius = turningRadius / resolution;
  if (radius <= MAX_RADIUS_IN_CELLS) return radius;
  throw new RoadspanError(
    'limit-exceeded',
    `\`turningRadius\` ${describeNumber(turningRadius)} is ${describeNumber(radius, 6)} cells of ${describeNumber(resolution)}, over the limit of ${MAX_RADIUS_IN_CELLS}; ` +
      `use a \`resolution\` of at least ${turningRadius / MAX_RADIUS_IN_CELLS}`,
  );
}

/** Returns the number of forward and reverse curves on each side of a heading. A third of them are reverse. */
function countCurvesPerSide(
  { perHeading, turnInPlace }: GenerateControlSetOptions,
  headings: number,
  hasReverse: boolean,
): [number, number] {
  if (perHeading === undefined) return [headings / 4, hasReverse ? headings / 4 : 0];
  const baseCount = 1 + (hasReverse ? 1 : 0) + (turnInPlace ? 2 : 0);
  const curves = Math.floor((perHeading - baseCount) / 2);
  if (curves < 1) {
    const requirement = `${baseCount} for going straight${turnInPlace ? ' and turning in place' : ''}, and a curve to each side`;
    throw new RoadspanError(
      'invalid-argument',
      `\`perHeading\` must be at least ${baseCount + 2}, not ${perHeading}: ${requirement}`,
    );
  }
  const backward = hasReverse ? Math.round(curves / 3) : 0;
  return [curves - backward, backward];
}

/** Fills each group from its candidates and removes redundant curves, until none is redundant. */
function selectPrimitives(
  basePrimitives: readonly Primitive[],
  groups: readonly CurveGroup[],
  cells: Discretization,
): Primitive[] {
  const byHeading = groupByStartHeading({ ...cells, primitives: basePrimitives });
  const touchedCells: TouchedCellCache = new Map();
  for (let hasConverged = false; !hasConverged;) {
    for (const { targetCount, candidates, selected } of groups) {
      for (const curve of candidates.splice(0, targetCount - selected.size)) {
        selected.add(curve);
        for (const copy of createSymmetricCopies(curve, cells)) byHeading[copy.startHeading].push(copy);
      }
    }
    hasConverged = true;
    for (const { selected } of groups) {
      for (const curve of selected) {
        if (!isRedundant(curve, byHeading, touchedCells)) continue;
        hasConverged = false;
        selected.delete(curve);
        for (const copy of createSymmetricCopies(curve, cells)) {
          byHeading[copy.startHeading] = byHeading[copy.startHeading].filter(
            ({ dx, dy, endHeading }) => dx !== copy.dx || dy !== copy.dy || endHeading !== copy.endHeading,
          );
        }
      }
    }
  }
  return byHeading.flat();
}

function createStraightPrimitive([dx, dy]: Vertex, heading: number, cells: Discretization): Primitive {
  const move = { startHeading: heading, endHeading: heading, dx, dy };
  const [start, end] = getEndpointPoses(cells, move);
  return { ...move, multiplier: 1, segments: [createDriveSegment(start, computeNorm(dx, dy), 0, end)] };
}

function createTurnInPlace(startHeading: number, endHeading: number, cells: Discretization): Primitive {
  const move = { startHeading, endHeading, dx: 0, dy: 0 };
  return { ...move, multiplier: 1, segments: [slideSegment(...getEndpointPoses(cells, move))] };
}
