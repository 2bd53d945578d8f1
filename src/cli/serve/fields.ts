// Reads poses from a request, and validates and selects its other fields.
import { validateOptions, validateFinite, isRecord, type Validator } from '../../core/options.js';
import { createPoseReader } from '../../io/paths/path-file.js';
import type { PoseInput } from '../../geometry/pose.js';
import type { PoseOnPath } from '../../trajectory/pose-list.js';
import { Entry } from '../../world/entry.js';
import { checkFrame, getMessageFrame } from '../../world/frame.js';
import type { Fields, Request } from './request.js';

type FieldSchema = Readonly<Record<string, Validator>>;

/** No-op validator for a field that is validated where it is read. */
export const skipValidation: Validator = () => {};

/** Throws if a field is not in `schema` or fails its validator. */
export function checkFields(op: string, { fields }: Request, schema: FieldSchema): void {
  validateOptions(op, fields, schema);
}

/** Returns the `fields` whose names are keys of `schema`. */
export function pickFields<Options>(fields: Fields, schema: object): Options {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => Object.hasOwn(schema, name))) as Options;
}

export function getField({ fields }: Request, name: string): Entry {
  return Entry.createRoot(fields, { name: 'the request' }).get(name);
}

/** Reads an array, an object or a ROS pose, as in a path file. */
export function readPose(entry: Entry, request: Request): PoseInput {
  const { x, y, theta } = createPoseReader(request)(entry);
  return theta === undefined ? { x, y } : { x, y, theta };
}

/** Like `readPose`, and also reads the current speed and curvature if present, as in a trajectory point. */
export function readStart(entry: Entry, request: Request): PoseInput {
  const [speed, v, curvature] = ['speed', 'v', 'curvature'].map((key) =>
    entry.get(key).readOptional((value) => value.validate(validateFinite)),
  );
  const pose = readPose(entry, request);
  return (speed ?? v ?? curvature) === undefined ? pose : { ...pose, speed: speed ?? v, curvature };
}

export function readWaypoints(entry: Entry, request: Request): PoseInput[] {
  return entry.mapItems('a list of poses', (item) => readPose(item, request));
}

/** Reads one pose or a list of poses. */
export function readGoal(entry: Entry, request: Request): PoseInput | PoseInput[] {
  const isList = Array.isArray(entry.value) && typeof entry.value[0] === 'object';
  return isList ? readWaypoints(entry, request) : readPose(entry, request);
}

/** Reads a list of poses, or an object with `poses`: a response or a nav_msgs/Path. */
export function readPathPoses(entry: Entry, request: Request): PoseOnPath[] {
  if (request.world) checkFrame(request.world, getMessageFrame(entry.value), 'the path');
  const list = isRecord(entry.value) ? entry.get('poses') : entry;
  const expected = list === entry ? 'the id of a plan, or a list of at least one pose' : 'a list of at least one pose';
  list.readListLength(expected, 1);
  return list.mapItems(expected, createPoseReader(request));
}
