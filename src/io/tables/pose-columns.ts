// The columns of a planar pose in a table, with its heading as an angle or as a quaternion.
import { describeNumber, describePoint, RoadspanError, emitWarning, type ReadOptions } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { Column } from './column-titles.js';
import type { TableRow } from './table.js';
import { createFileError } from '../text/text.js';

export const HEADING_NAMES = ['theta', 'θ', 'th', 'yaw', 'heading', 'psi', 'ψ'];
export const ROTATION_TITLES = /theta|θ|yaw|heading|psi|phi|angle|orient|rot|roll|pitch|quat|q[xyzw]|^q3$/;
export const QUATERNION_AXES = ['x', 'y', 'z', 'w'] as const;

/**
 * Quaternions in files are rounded. Values whose norm differs from 1 by more than this are probably not a quaternion.
 */
export const QUATERNION_NORM_TOLERANCE = 0.02;

/** Identifies the start or goal columns of a query row, as in `{ digit: 0, name: 'start' }`. */
export interface EndpointLabel {
  readonly digit: number;
  readonly name: string;
}

/** Returns the titles of one pose component, such as `x0`, `start_x` and `x_start`. */
export function listTitles(words: readonly string[], endpoint?: EndpointLabel): string[] {
  return words.flatMap((word) =>
    endpoint ? [word + endpoint.digit, endpoint.name + word, word + endpoint.name] : word,
  );
}

/** Matches `x`, or as a fallback a title such as `pose.position.x`. */
export function createPositionColumn(axis: string, endpoint?: EndpointLabel): Column {
  return { ...createColumn(axis, `(?:^pos|position|translation)${axis}`, endpoint), quantity: 'length' };
}

/** Matches `qx`, or as a fallback a title such as `pose.orientation.x`. */
export function createQuaternionColumn(axis: string, endpoint?: EndpointLabel): Column {
  return createColumn(`q${axis}`, `(?:^o|^rot|orientation|rotation|quat|quaternion)q?${axis}`, endpoint);
}

function createColumn(name: string, longForm: string, endpoint?: EndpointLabel): Column {
  const pattern = endpoint
    ? `${longForm}${endpoint.digit}$|${endpoint.name}(?:pose)?${longForm.replaceAll('^', '')}$`
    : `${longForm}$`;
  return {
    name: name + (endpoint?.digit ?? ''),
    aliases: listTitles([name], endpoint),
    fallbackPattern: new RegExp(pattern),
  };
}

/** x, y and theta come first. If there is a `w`, then `z` is a quaternion component, as ROS users log a planar pose. */
export function createPlanarPoseColumns(endpoint?: EndpointLabel): Column[] {
  const getKey = (name: string): string => name + (endpoint?.digit ?? '');
  const createOptionalColumn = (name: string, words = [name]): Column => ({
    name: getKey(name),
    aliases: listTitles(words, endpoint),
    optional: true,
  });
  const quaternion: Column[] = [
    ...QUATERNION_AXES.map((axis) => ({ ...createQuaternionColumn(axis, endpoint), optional: true })),
    {
      ...createOptionalColumn('z'),
      isEnabled: (hasColumn) => hasColumn(getKey('w')) && !hasColumn(getKey('qz')) && !hasColumn(getKey('qw')),
    },
    { ...createOptionalColumn('w'), isEnabled: (hasColumn) => !hasColumn(getKey('qw')) },
  ];
  return [
    createPositionColumn('x', endpoint),
    createPositionColumn('y', endpoint),
    { ...createOptionalColumn('theta', HEADING_NAMES), quantity: 'angle', similarTitles: ROTATION_TITLES },
    ...quaternion.map((column): Column => ({
      ...column,
      isEnabled: (hasColumn) =>
        !hasColumn(getKey('theta')) &&
        (hasColumn(getKey('qw')) || hasColumn(getKey('w'))) &&
        (column.isEnabled?.(hasColumn) ?? true),
    })),
  ];
}

export function computeYaw(qx: number, qy: number, qz: number, qw: number): number {
  return Math.atan2(2 * (qw * qz + qx * qy), qw * qw + qx * qx - qy * qy - qz * qz);
}

export type QuaternionComponents = Partial<Record<'qx' | 'qy' | 'qz' | 'qw' | 'z' | 'w', number>>;

/**
 * Returns the heading of the quaternion in `components`, or the reason why it has none. Components named `q…` are
 * unambiguous, so their `problem` is `fatal`. A lone `w` may be a width or an angular velocity.
 */
export function computeHeading(components: QuaternionComponents): {
  theta?: number;
  problem?: string;
  fatal?: boolean;
} {
  const { qx = 0, qy = 0, qw = components.w } = components;
  const qz = components.qz ?? (components.w !== undefined && components.qw === undefined ? components.z : undefined);
  const fatal = [components.qx, components.qy, components.qz, components.qw].some(
    (component) => component !== undefined,
  );
  if (!fatal && qw === undefined) return {};
  if (qz === undefined || qw === undefined) {
    return { fatal, problem: `a quaternion needs both its z and its w, but has no ${qz === undefined ? 'z' : 'w'}` };
  }
  const length = Math.hypot(qx, qy, qz, qw);
  // Planners that have no headings leave the orientation all zero.
  if (length === 0) return {};
  if (Math.abs(length - 1) <= QUATERNION_NORM_TOLERANCE) return { theta: computeYaw(qx, qy, qz, qw) };
  return { fatal, problem: `a quaternion must have length 1, not ${describeNumber(length, 3)}` };
}

/** Reads the poses from `rows`, which have the columns of `createPlanarPoseColumns`. */
export function readPlanarPoses(
  rows: readonly TableRow[],
  options: ReadOptions,
  endpoint?: EndpointLabel,
): PoseInput[] {
  const { file } = options;
  const keys = ['x', 'y', 'theta', 'qx', 'qy', 'qz', 'qw', 'z', 'w'].map((name) => name + (endpoint?.digit ?? ''));
  let warning: { problem: string; line: number } | undefined;
  const poses = rows.map(({ values, line }): PoseInput => {
    const [x, y, angle, qx, qy, qz, qw, z, w] = keys.map((key) => values[key]);
    if (Math.max(Math.abs(x), Math.abs(y)) > LIMITS.coordinate) {
      const message = `${describePoint({ x, y })} is beyond the limit of ${LIMITS.coordinate.toExponential()} on coordinates`;
      throw new RoadspanError('limit-exceeded', message, { file, line });
    }
    const { theta = angle, problem, fatal } = computeHeading({ qx, qy, qz, qw, z, w });
    if (problem !== undefined && fatal) throw createFileError(problem, { file, line });
    if (problem !== undefined) warning ??= { problem, line };
    return theta === undefined ? { x, y } : { x, y, theta };
  });
  if (warning === undefined) return poses;
  // A column has one meaning, so rows that happen to have unit norm are not read as quaternions either.
  emitWarning(options, `the column "${keys[8]}" is not read as a heading: ${warning.problem}`, warning.line);
  return poses.map(({ x, y }) => ({ x, y }));
}
