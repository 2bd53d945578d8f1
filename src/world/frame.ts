// The ROS coordinate frame (`frame_id`) of a world. Nothing is transformed, so input in another frame is an error.
import { describeValue, RoadspanError, type ErrorSource } from '../core/errors.js';
import { isRecord, validateString } from '../core/options.js';
import type { Entry } from './entry.js';
import type { PlanarWorld } from './world.js';

/** The frame of a world that names none. It is map_server's default. */
export const DEFAULT_FRAME = 'map';

type Framed = Pick<PlanarWorld, 'frame'>;

export function getWorldFrame(world: Framed): string {
  return world.frame ?? DEFAULT_FRAME;
}

/** Compares as tf does, which ignores a leading slash. */
export function isSameFrameId(a: string, b: string): boolean {
  return a.replace(/^\//, '') === b.replace(/^\//, '');
}

/** Throws if `frame` is not the world's. An empty or undefined `frame` names none. `subject` begins the message. */
export function checkFrame(world: Framed, frame: string | undefined, subject: string, source?: ErrorSource): void {
  const expected = getWorldFrame(world);
  if (!frame || isSameFrameId(frame, expected)) return;
  const frames = `${subject} is in the frame ${describeValue(frame)}, but the world is in ${describeValue(expected)}`;
  const hint = world.frame === undefined ? ", or set the world's frame" : '';
  const code = source?.file === undefined ? 'invalid-argument' : 'invalid-file';
  throw new RoadspanError(code, `${frames}; transform it to ${describeValue(expected)}${hint}`, source);
}

/** Returns `world` in `frame`. Throws if `world` already names another frame, since a label is not a transform. */
export function assignFrame<World extends Framed>(world: World, frame: string | undefined): World {
  if (!frame) return world;
  if (world.frame === undefined) return { ...world, frame };
  if (isSameFrameId(frame, world.frame)) return world;
  const message = `\`frame\` is ${describeValue(frame)}, but the world is in ${describeValue(world.frame)}; roadspan does not transform between frames`;
  throw new RoadspanError('invalid-argument', message);
}

/** Returns `{ frame }` for spreading into a world, or `{}` if `entry` is absent, null or empty. */
export function readFrame(entry: Entry): Framed {
  return entry.value === undefined || entry.value === null || entry.value === ''
    ? {}
    : { frame: entry.validate(validateString) };
}

/** Returns the frame that a message or a pose names in `header.frame_id`, `frame_id` or `frame`. */
export function getMessageFrame(message: unknown): string | undefined {
  if (!isRecord(message)) return undefined;
  const candidates = [isRecord(message.header) && message.header.frame_id, message.frame_id, message.frame];
  return candidates.find((frame): frame is string => typeof frame === 'string' && frame !== '');
}
