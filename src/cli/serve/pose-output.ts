// Formats the path in a response: as poses, and optionally as a nav_msgs/Path.
import { RoadspanError } from '../../core/errors.js';
import { checkLimit } from '../../core/limits.js';
import { validateBoolean, createEnumValidator, validatePositive } from '../../core/options.js';
import type { PathSampler } from '../../io/paths/query-results.js';
import { rosPathSchema, toRos1Path, toRos2Path } from '../../io/paths/ros-path.js';
import type { Pose } from '../../geometry/pose.js';
import type { StartOptions } from '../../trajectory/timing/subpaths.js';
import { getWorldFrame, assignFrame } from '../../world/frame.js';
import { motionLimitSchema } from '../../robot/motion-limits.js';
import { getDefaultStep, createSampling, getRotatedMapWarning, type PoseFlags } from '../plan/plan-output.js';
import { pickFields } from './fields.js';
import type { Request } from './request.js';
import type { Session } from './session.js';

/** A larger response would be unusable for a client, and might exhaust the heap. */
const MAX_POSES = 500_000;

export const outputSchema = {
  step: validatePositive,
  timeStep: validatePositive,
  poses: validateBoolean,
  format: createEnumValidator(['json', 'ros1', 'ros2']),
  frame: rosPathSchema.frame,
  stamp: rosPathSchema.stamp,
  ...motionLimitSchema,
};

export interface PoseOutput {
  readonly sampling: PathSampler;
  /** Returns the response fields `poses` and `path`, each only if requested. */
  createFields(poses: () => readonly Pose[]): object;
}

/** Validates the request's output fields, so call it before planning. */
export function createPoseOutput(request: Request, session: Session, start?: StartOptions): PoseOutput {
  const { world, vehicle } = session.state;
  const { format = 'json', ...overrides } = pickFields<Partial<PoseFlags> & { format?: string }>(
    request.fields,
    outputSchema,
  );
  if (overrides.step !== undefined && overrides.timeStep !== undefined)
    throwInvalidArgument('give `step` or `timeStep`, not both');
  const rosField = ['frame', 'stamp'].find((name) => name in overrides);
  const toMessage = format === 'ros1' ? toRos1Path : format === 'ros2' ? toRos2Path : undefined;
  if (rosField !== undefined && !toMessage) throwInvalidArgument(`\`${rosField}\` is for \`format\` ros1 or ros2`);
  const options = { ...session.flags, ...(overrides.step !== undefined && { timeStep: undefined }), ...overrides };
  const { step = getDefaultStep(world), timeStep, stamp } = options;
  const frame = getWorldFrame(assignFrame(world, overrides.frame));
  const includePoses = overrides.poses ?? options.poses;
  const warning = toMessage && getRotatedMapWarning(world);
  if (warning) request.onWarning({ message: warning });

  const unbounded = createSampling(world, options, vehicle, start);
  const samplePoses: PathSampler['samplePoses'] = (path, endHeading) => {
    const count = timeStep ? unbounded.computeDuration!(path, endHeading) / timeStep : path.length / step;
    checkLimit(`poses at this \`${timeStep ? 'timeStep' : 'step'}\``, Math.ceil(count), MAX_POSES);
    return unbounded.samplePoses(path, endHeading);
  };
  return {
    sampling: { ...unbounded, samplePoses },
    createFields(getPoses) {
      const poses = includePoses || toMessage ? getPoses() : [];
      return { ...(includePoses && { poses }), ...(toMessage && { path: toMessage(poses, { frame, stamp }) }) };
    },
  };
}

function throwInvalidArgument(message: string): never {
  throw new RoadspanError('invalid-argument', message);
}
