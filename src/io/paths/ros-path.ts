// nav_msgs/Path for ROS 1 and ROS 2, as the plain objects that rosbridge and roslib take.
import {
  createRangeValidator,
  validateOptions,
  validatePose,
  createIntegerValidator,
  isRecord,
  createValidator,
  validateString,
  type Validator,
  type Schema,
} from '../../core/options.js';
import type { PoseInput } from '../../geometry/pose.js';
import { getWorldFrame, assignFrame } from '../../world/frame.js';
import { checkPlanarWorld, type PlanarWorld } from '../../world/world.js';

export interface RosPathOptions {
  /** The world that the poses are in. The message is labelled with its frame. */
  readonly world?: PlanarWorld;
  /** The frame of the poses, which must agree with one that `world` names. Default: the world's, or else `map`. */
  readonly frame?: string;
  /** Seconds since the epoch, or `{ sec, nanosec }` to keep every digit. Default 0, which ROS reads as "latest". */
  readonly stamp?: number | RosTime;
  /**
   * If this has a `theta`, the last pose takes it, since ROS reads that pose as the goal. It is for paths in the plane
   * or on a grid, which end facing along their last line.
   */
  readonly goal?: PoseInput;
}

export interface RosTime {
  readonly sec: number;
  readonly nanosec: number;
}

export interface Ros1Header {
  seq: number;
  stamp: { secs: number; nsecs: number };
  frame_id: string;
}

export interface Ros2Header {
  stamp: RosTime;
  frame_id: string;
}

export interface RosPath<Header> {
  header: Header;
  poses: {
    header: Header;
    pose: {
      position: { x: number; y: number; z: number };
      orientation: { x: number; y: number; z: number; w: number };
    };
  }[];
}

/** A pose with `t`, as a trajectory's points have, is stamped that many seconds after the path. */
export type StampedPose = PoseInput & { readonly t?: number };

const MAX_STAMP_SECONDS = 2 ** 31 - 1;
const validateSeconds = createRangeValidator(0, MAX_STAMP_SECONDS);

const validateStamp: Validator = (value, name) => {
  if (!isRecord(value)) return validateSeconds(value, name);
  createIntegerValidator(0, MAX_STAMP_SECONDS)(value.sec, `${name}.sec`);
  createIntegerValidator(0, 1e9 - 1)(value.nanosec, `${name}.nanosec`);
};

export const rosPathSchema: Schema<RosPathOptions> = {
  world: checkPlanarWorld,
  frame: validateString,
  stamp: validateStamp,
  goal: validatePose,
};

/**
 * Converts `poses` to a ROS 1 nav_msgs/Path.
 * @throws RoadspanError if a pose or an option is invalid.
 */
export function toRos1Path(poses: readonly StampedPose[], options: RosPathOptions = {}): RosPath<Ros1Header> {
  return createRosPath(poses, options, ({ sec, nanosec }, frame, seq) => ({
    seq,
    stamp: { secs: sec, nsecs: nanosec },
    frame_id: frame,
  }));
}

/**
 * Converts `poses` to a ROS 2 nav_msgs/msg/Path.
 * @throws RoadspanError if a pose or an option is invalid.
 */
export function toRos2Path(poses: readonly StampedPose[], options: RosPathOptions = {}): RosPath<Ros2Header> {
  return createRosPath(poses, options, (stamp, frame) => ({ stamp, frame_id: frame }));
}

function createRosPath<Header>(
  poses: readonly StampedPose[],
  options: RosPathOptions,
  createHeader: (stamp: RosTime, frame: string, seq: number) => Header,
): RosPath<Header> {
  createValidator('a list of poses, such as path.sample(0.1)', Array.isArray)(poses, 'poses');
  validateOptions('a ROS path', options, rosPathSchema);
  const { world, stamp = 0, goal } = options;
  const frame = getWorldFrame(world ? assignFrame(world, options.frame) : options);
  const start = typeof stamp === 'number' ? addSeconds({ sec: 0, nanosec: 0 }, stamp) : stamp;
  return {
    header: createHeader(addSeconds(start, 0), frame, 0),
    poses: poses.map((pose, index) => {
      validatePose(pose, `poses[${index}]`);
      const { x, y, t = 0 } = pose;
      const theta = (index === poses.length - 1 ? goal?.theta : undefined) ?? pose.theta ?? 0;
      createRangeValidator(0, MAX_STAMP_SECONDS - start.sec)(t, `poses[${index}].t`);
      const orientation = { x: 0, y: 0, z: Math.sin(theta / 2), w: Math.cos(theta / 2) };
      return {
        header: createHeader(addSeconds(start, t), frame, index),
        pose: { position: { x, y, z: 0 }, orientation },
      };
    }),
  };
}

function addSeconds({ sec, nanosec }: RosTime, seconds: number): RosTime {
  const integerSeconds = Math.floor(seconds);
  const nanoseconds = nanosec + Math.round((seconds - integerSeconds) * 1e9);
  return { sec: sec + integerSeconds + Math.floor(nanoseconds / 1e9), nanosec: nanoseconds % 1e9 };
}
