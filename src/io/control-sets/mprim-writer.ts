// Writes control sets as SBPL's motion primitives (.mprim).
import { describeNumber, RoadspanError } from '../../core/errors.js';
import { TWO_PI, type Pose } from '../../geometry/pose.js';
import { curvatureOf, poseAlong } from '../../geometry/segment.js';
import type { ControlSet, Primitive } from '../../planners/lattice/control-sets/control-set.js';
import { validateControlSet } from '../../planners/lattice/control-sets/validation.js';
import { groupByStartHeading, CONTROL_SET_LIMITS } from '../../planners/lattice/control-sets/primitive.js';

/** SBPL collision-checks only the listed poses, so their spacing is limited: in cells, and in radians. */
const MAX_STEP = 0.5;
const MAX_TURN = 0.1;

/**
 * Serializes `set` as an .mprim file. Lists the headings if they are non-uniform or if `set` has a turning radius.
 * @throws RoadspanError `invalid-argument` if a heading has no primitive, a multiplier is not an integer, or a
 * primitive needs too many poses.
 */
export function controlSetToMprim(set: ControlSet): string {
  validateControlSet(set, 'controlSet');
  const { resolution, headings, turningRadius } = set;
  const groups = groupByStartHeading(set);
  checkRepresentable(groups);
  const listsHeadings =
    turningRadius !== undefined ||
    headings.some((angle, index) => Math.abs(angle - (index * TWO_PI) / headings.length) > 1e-9);
  // SBPL requires the same count for every heading. A duplicate primitive changes no path.
  const primitivesPerHeading = Math.max(...groups.map((group) => group.length));
  const lines = [
    `resolution_m: ${resolution}`,
    ...(listsHeadings ? [`min_turning_radius_m: ${Number((turningRadius ?? 0).toPrecision(12))}`] : []),
    `numberofangles: ${headings.length}`,
    ...(listsHeadings ? headings.map((angle, index) => `angle:${index} ${angle.toFixed(8)}`) : []),
    `totalnumberofprimitives: ${primitivesPerHeading * headings.length}`,
  ];
  for (const group of groups) {
    for (let id = 0; id < primitivesPerHeading; id++) {
      lines.push(`primID: ${id}`, formatPrimitive(group[Math.min(id, group.length - 1)], resolution, listsHeadings));
    }
  }
  return `${lines.join('\n')}\n`;
}

function checkRepresentable(groups: readonly Primitive[][]): void {
  const empty = groups.findIndex((group) => group.length === 0);
  if (empty >= 0) throwUnrepresentable(`needs a primitive for every heading, and heading ${empty} has none`);
  const fractional = groups.flat().find(({ multiplier }) => !Number.isInteger(multiplier));
  if (fractional)
    throwUnrepresentable(`holds only whole cost multipliers, not ${describeNumber(fractional.multiplier)}`);
}

function throwUnrepresentable(problem: string): never {
  throw new RoadspanError('invalid-argument', `an .mprim file ${problem}; change that, or write JSON`);
}

function formatPrimitive(primitive: Primitive, resolution: number, includeRadius: boolean): string {
  const { startHeading, endHeading, dx, dy, multiplier, segments } = primitive;
  const decimals = Math.max(4, Math.ceil(3 - Math.log10(resolution)));
  const curvature = segments
    .map(curvatureOf)
    .reduce((max, next) => (Math.abs(next) > Math.abs(max) + 1e-9 ? next : max), 0);
  const poses = samplePoses(primitive, resolution);
  return [
    `startangle_c: ${startHeading}`,
    `endpose_c: ${dx} ${dy} ${endHeading}`,
    `additionalactioncostmult: ${multiplier}`,
    ...(includeRadius ? [`turning_radius: ${formatDecimal(curvature === 0 ? 0 : 1 / curvature, decimals)}`] : []),
    `intermediateposes: ${poses.length}`,
    ...poses.map(
      ({ x, y, theta }) => `${formatDecimal(x, decimals)} ${formatDecimal(y, decimals)} ${formatDecimal(theta, 4)}`,
    ),
  ].join('\n');
}

/** Includes every segment boundary. Headings are unwrapped, so they have no jump of 2π. */
function samplePoses({ segments }: Primitive, resolution: number): Pose[] {
  const { from } = segments[0];
  let theta = from.theta < 0 ? from.theta + TWO_PI : from.theta;
  const poses = [{ ...from, theta }];
  for (const segment of segments) {
    const steps = Math.max(
      1,
      Math.ceil(Math.max(segment.length / resolution / MAX_STEP, Math.abs(segment.rotation) / MAX_TURN) - 1e-9),
    );
    for (let step = 1; step <= steps; step++) {
      poses.push({ ...poseAlong(segment, step / steps), theta: theta + (segment.rotation * step) / steps });
    }
    theta += segment.rotation;
    if (poses.length > CONTROL_SET_LIMITS.poses)
      throwUnrepresentable(`is read with at most ${CONTROL_SET_LIMITS.poses} poses a primitive, and one needs more`);
  }
  return poses;
}

/** Without a minus sign on zero. */
function formatDecimal(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}
