// Parses 3-D poses: OMPL.app's .path, the CSV and JSON of `roadspan plan`, and query tables.
import { RoadspanError, type ErrorSource } from '../../core/errors.js';
import { validateOptions, isRecord } from '../../core/options.js';
import type { Entry } from '../../world/entry.js';
import { POSE3_KEYS, toPose3, type Pose3 } from '../../world/mesh/pose3.js';
import { readMessagePaths } from '../paths/message-paths.js';
import {
  createPositionColumn,
  QUATERNION_AXES,
  createQuaternionColumn,
  ROTATION_TITLES,
  listTitles,
  QUATERNION_NORM_TOLERANCE,
  type EndpointLabel,
} from '../tables/pose-columns.js';
import type { Column } from '../tables/column-titles.js';
import { poseFileSchema, type PoseFileOptions } from '../tables/table-units.js';
import { NO_QUERIES_MESSAGE } from '../tables/queries.js';
import { readTable } from '../tables/table.js';
import { decodeText, createFileError, iterateLines, type FileInput } from '../text/text.js';

/**
 * Parses a file of SE(3) paths. Batch output has several; unsolved queries are omitted.
 * @param input The file's content.
 * @returns Each path as a list of poses.
 * @throws RoadspanError `invalid-file` if the file is malformed or has no poses.
 */
export function parseSe3Paths(input: FileInput, options: PoseFileOptions = {}): Pose3[][] {
  validateOptions('parseSe3Paths', options, poseFileSchema);
  const { file } = options;
  const text = decodeText(input, file);
  const paths = !/\S/.test(text) ? [] : (readMessagePaths(text, file, readPose) ?? parseTablePaths(text, options));
  if (paths.length === 0) throw createFileError('the file holds no poses', { file });
  return paths;
}

function createPoseColumns(endpoint?: EndpointLabel): Column[] {
  const rotation = QUATERNION_AXES.map((axis): Column => {
    const column = createQuaternionColumn(axis, endpoint);
    const bare = axis === 'w' ? `|^(?:${listTitles(['w'], endpoint).join('|')})$` : '';
    // A query may omit its rotation, which defaults to the identity.
    const optional = endpoint && { optional: true, similarTitles: ROTATION_TITLES };
    return { ...column, fallbackPattern: new RegExp(column.fallbackPattern!.source + bare), ...optional };
  });
  return [...['x', 'y', 'z'].map((axis) => createPositionColumn(axis, endpoint)), ...rotation];
}

/** A table with the columns x0, y0, z0, qx0, qy0, qz0, qw0, then the same with 1 for the goal. */
export function parseSe3Queries(input: FileInput, options: PoseFileOptions = {}): { start: Pose3; goal: Pose3 }[] {
  const { file } = options;
  const columns = ['start', 'goal'].flatMap((name, digit) => createPoseColumns({ name, digit }));
  const names = columns.map(({ name }) => name);
  const queries = Array.from(
    readTable(input, { ...options, columns, headerlessOrders: [names] }),
    ({ values, line }) => {
      const [start, goal] = ['0', '1'].map((endpoint) =>
        parsePose(Object.fromEntries(POSE3_KEYS.map((key) => [key, values[key + endpoint]])), () => ({ file, line })),
      );
      return { start, goal };
    },
  );
  if (queries.length === 0) throw createFileError(NO_QUERIES_MESSAGE, { file });
  return queries;
}

function parseTablePaths(text: string, options: PoseFileOptions): Pose3[][] {
  const { file } = options;
  const [first] = iterateLines(text);
  if (/^[-+.\de]+(\s+[-+.\de]+){1,2}$/i.test(first.text)) {
    throw createFileError(`this is a planar path, but a pose in a 3-D world is ${POSE3_KEYS.join(' ')}`, {
      file,
      line: first.line,
    });
  }
  const columns = [...createPoseColumns(), { name: 'query', optional: true }];
  const paths = new Map<number | undefined, Pose3[]>();
  for (const { values, line } of readTable(text, { ...options, columns, headerlessOrders: [POSE3_KEYS] })) {
    if (!paths.has(values.query)) paths.set(values.query, []);
    paths.get(values.query)!.push(parsePose(values, () => ({ file, line })));
  }
  return [...paths.values()];
}

function readPose(entry: Entry): Pose3 {
  if (isRecord(entry.value) && entry.value.pose !== undefined) return readPose(entry.get('pose'));
  if (!Array.isArray(entry.value)) return parsePose(flattenPose(entry), () => entry.source!);
  entry.readListLength(`[${POSE3_KEYS.join(', ')}]`, 7, 7);
  return parsePose(
    Object.fromEntries(POSE3_KEYS.map((key, index) => [key, entry.get(index).value])),
    () => entry.source!,
  );
}

/**
 * Converts a ROS pose to flat keys. Throws for a rotation in any other form, so that it is not read as the identity.
 */
function flattenPose(entry: Entry): unknown {
  const { value } = entry;
  if (!isRecord(value)) return value;
  const { position, orientation } = value;
  const translation = value.x === undefined && isRecord(position) ? position : value;
  if (value.qw !== undefined) return translation === value ? value : { ...value, ...translation };
  if (isRecord(orientation)) {
    entry.get('orientation').validateKeys(QUATERNION_AXES);
    const { x: qx = 0, y: qy = 0, z: qz = 0, w: qw = 0 } = orientation;
    return { ...translation, qx, qy, qz, qw };
  }
  if (value.w !== undefined) return { ...value, ...translation, qw: value.w };
  const unknownKey = Object.keys(value).find(
    (key) => !/^(q[xyz]|theta)$/.test(key) && ROTATION_TITLES.test(key.toLowerCase()),
  );
  if (unknownKey)
    entry.get(unknownKey).throwInvalid('looks like a rotation, but is not read; give qx, qy, qz and qw, or remove it');
  return { ...value, ...translation };
}

function parsePose(value: unknown, locate: () => ErrorSource): Pose3 {
  let pose: Pose3;
  try {
    pose = toPose3(value, 'pose');
  } catch (error) {
    if (!(error instanceof RoadspanError)) throw error;
    throw createFileError(error.message.replaceAll('`', '"'), locate());
  }
  const { qx = 0, qy = 0, qz = 0, qw = 1 } = value as Partial<Pose3>;
  const length = Math.hypot(qx, qy, qz, qw);
  if (Math.abs(length - 1) <= QUATERNION_NORM_TOLERANCE) return pose;
  throw createFileError(
    `qx, qy, qz and qw must be a unit quaternion, but its length is ${length.toPrecision(3)}`,
    locate(),
  );
}
