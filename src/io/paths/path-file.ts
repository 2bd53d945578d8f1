// Planar paths in files: what `roadspan plan` writes, nav_msgs/Path as JSON or YAML, and plain tables of poses.
import { emitWarning, type ReadOptions } from '../../core/errors.js';
import { validateOptions, validateCoordinate, validateFinite, isRecord } from '../../core/options.js';
import type { PoseOnPath } from '../../trajectory/pose-list.js';
import type { Entry } from '../../world/entry.js';
import { checkFrame, getMessageFrame, getWorldFrame, isSameFrameId } from '../../world/frame.js';
import { readMessagePaths } from './message-paths.js';
import {
  HEADING_NAMES,
  computeHeading,
  createPlanarPoseColumns,
  readPlanarPoses,
  QUATERNION_AXES,
  ROTATION_TITLES,
  computeYaw,
} from '../tables/pose-columns.js';
import { poseFileSchema, type PoseFileOptions } from '../tables/table-units.js';
import { readTable } from '../tables/table.js';
import { decodeText, createFileError, type FileInput } from '../text/text.js';
import { formatAngleWarning, toAngle } from '../text/units.js';

const COLUMNS = [
  ...createPlanarPoseColumns(),
  ...['curvature', 'sharpness', 'query'].map((name) => ({ name, optional: true })),
];
const HEADERLESS_ORDERS = [
  ['x', 'y', 'theta'],
  ['x', 'y'],
];

/** Reports a warning about `entry`. */
type WarningReporter = (topic: string, message: string, entry: Entry) => void;

/**
 * Parses a file of planar paths. Batch output has several; unsolved queries are omitted.
 * @param input The file's content.
 * @returns Each path as a list of poses.
 * @throws RoadspanError if the file is malformed, has no poses, or names a frame other than that of `options.world`.
 */
export function parsePaths(input: FileInput, options: PoseFileOptions = {}): PoseOnPath[][] {
  validateOptions('parsePaths', options, poseFileSchema);
  const { file } = options;
  const text = decodeText(input, file);
  const checkMessage = (message: Entry): void => checkMessageFrame(message, 'the path', options);
  const paths = readMessagePaths(text, file, createPoseReader(options), checkMessage) ?? parseTablePaths(text, options);
  if (paths.length === 0)
    throw createFileError('the file holds no poses; a plan needs to be solved, and printed with its poses', { file });
  return paths;
}

/** Returns a reader for every JSON pose format. A pose that names a frame must be in that of `options.world`. */
export function createPoseReader(options: PoseFileOptions): (entry: Entry) => PoseOnPath {
  const reportWarning = createWarningReporter(options);
  return function readStampedPose(entry): PoseOnPath {
    checkMessageFrame(entry, 'the pose', options);
    const isWrapper = isRecord(entry.value) && entry.get('pose').value !== undefined;
    return isWrapper ? readStampedPose(entry.get('pose')) : readPose(entry, reportWarning);
  };
}

function checkMessageFrame(message: Entry, subject: string, { world }: PoseFileOptions): void {
  const frame = getMessageFrame(message.value);
  if (frame === undefined || world === undefined || world.kind === 'meshes') return;
  // `message.source` takes a pass over the file, so it is read only for an error.
  if (!isSameFrameId(frame, getWorldFrame(world))) checkFrame(world, frame, subject, message.source);
}

// Reports each topic once, because finding an entry's line takes a pass over the file.
function createWarningReporter(options: ReadOptions): WarningReporter {
  const reportedTopics = new Set<string>();
  return (topic, message, entry) => {
    if (!reportedTopics.has(topic)) emitWarning(options, message, entry.source?.line);
    reportedTopics.add(topic);
  };
}

function parseTablePaths(text: string, options: PoseFileOptions): PoseOnPath[][] {
  const rows = [...readTable(text, { ...options, columns: COLUMNS, headerlessOrders: HEADERLESS_ORDERS })];
  const paths = new Map<number | undefined, PoseOnPath[]>();
  for (const [index, pose] of readPlanarPoses(rows, options).entries()) {
    const { query, curvature, sharpness } = rows[index].values;
    if (!paths.has(query)) paths.set(query, []);
    paths.get(query)!.push({ ...pose, ...toCurvatureFields(curvature, sharpness) });
  }
  return [...paths.values()];
}

function readPose(entry: Entry, reportWarning: WarningReporter): PoseOnPath {
  const isList = Array.isArray(entry.value);
  if (isList) entry.readListLength('[x, y] or [x, y, theta]', 2, 3);
  else if (!isRecord(entry.value)) entry.throwExpected('a pose');
  const position =
    entry.get('x').value === undefined && isRecord(entry.get('position').value) ? entry.get('position') : entry;
  const [x, y] = (isList ? [0, 1] : ['x', 'y']).map((key) => position.get(key).validate(validateCoordinate));
  const angle = entry.get(isList ? 2 : (HEADING_NAMES.find((key) => entry.get(key).value !== undefined) ?? 'theta'));
  const theta =
    angle.value !== undefined
      ? readAngle(angle, reportWarning)
      : isList
        ? undefined
        : readRotation(entry, reportWarning);
  const curvature = entry.get('curvature').readOptional((input) => input.validate(validateFinite));
  const sharpness = entry.get('sharpness').readOptional((input) => input.validate(validateFinite));
  return { x, y, ...(theta !== undefined && { theta }), ...toCurvatureFields(curvature, sharpness) };
}

function toCurvatureFields(curvature: number | undefined, sharpness: number | undefined): Partial<PoseOnPath> {
  return { ...(curvature !== undefined && { curvature }), ...(sharpness !== undefined && { sharpness }) };
}

function readAngle(entry: Entry, reportWarning: WarningReporter): number {
  const angleWithUnit = typeof entry.value === 'string' && /\D$/.test(entry.value) ? toAngle(entry.value) : undefined;
  if (angleWithUnit !== undefined) return angleWithUnit;
  const angle = entry.validate(validateFinite);
  const message = formatAngleWarning('a heading', angle);
  if (message !== undefined) reportWarning('angle', `${message}; for degrees, write "${angle}deg"`, entry);
  return angle;
}

/** Returns the heading from the quaternion of a pose that has no angle. */
function readRotation(pose: Entry, reportWarning: WarningReporter): number | undefined {
  const readComponent = (owner: Entry, key: string): number | undefined =>
    owner.get(key).readOptional((component) => component.validate(validateCoordinate));
  const orientation = pose.get('orientation');
  if (isRecord(orientation.value)) {
    const input = QUATERNION_AXES.map((axis) => readComponent(orientation, axis));
    const [qx, qy, qz, qw] = input.map((component) => component ?? 0);
    if (!input.includes(undefined)) return Math.hypot(qx, qy, qz, qw) === 0 ? undefined : computeYaw(qx, qy, qz, qw);
    // A message may omit components that are 0. A unit norm confirms that no other is missing.
    orientation.validateKeys(QUATERNION_AXES);
    const { theta, problem } = computeHeading({ qx, qy, qz, qw });
    return problem === undefined ? theta : orientation.throwInvalid(`is incomplete: ${problem}`);
  }
  const keys = ['qx', 'qy', 'qz', 'qw', ...(typeof pose.get('w').value === 'number' ? ['z', 'w'] : [])];
  const { theta, problem, fatal } = computeHeading(
    Object.fromEntries(keys.map((key) => [key, readComponent(pose, key)])),
  );
  if (problem !== undefined && fatal) pose.throwInvalid(`has no heading: ${problem}`);
  if (problem !== undefined) reportWarning('w', `"w" is not read as a heading: ${problem}`, pose);
  if (theta !== undefined) return theta;
  const unknownKey = Object.keys(pose.value as object).find(
    (key) => !keys.includes(key) && ROTATION_TITLES.test(key.toLowerCase()),
  );
  if (unknownKey)
    pose.get(unknownKey).throwInvalid('looks like a rotation, but is not read; give "theta" in radians, or remove it');
  return undefined;
}
