// Input and output of `roadspan plan` for mesh worlds. Imported lazily.
import { RoadspanError } from '../../core/errors.js';
import { validatePositive } from '../../core/options.js';
import type { StatePath } from '../../core/state-path.js';
import { parseSe3Queries } from '../../io/meshes/pose-files.js';
import { parseQueries } from '../../io/tables/queries.js';
import { toNumber } from '../../io/text/numbers.js';
import { renderMeshSvg } from '../../render/meshes/mesh-svg.js';
import type { MeshWorld } from '../../world/mesh/mesh-world.js';
import { POSE3_KEYS, toPose3, type Pose3 } from '../../world/mesh/pose3.js';
import { createLimitFlags } from './plan-flags.js';
import { getDefaultStep, createSampling, type PlanFormat, type PoseFlags } from './plan-output.js';
import { pickOptions } from '../setup.js';
import { toPlanarPose, type WorldIo } from './world-io.js';
import type { PoseArgument } from '../values.js';

export function createMeshIo(world: MeshWorld, flags: PoseFlags, format: PlanFormat): WorldIo {
  const renderPlot: WorldIo['renderPlot'] = (_, options) => renderMeshSvg(world, options);
  if (world.planar)
    return {
      sampling: createSampling(world, flags),
      toPose: toPlanarPose,
      parseQueries: (input, options) => parseQueries(input, { ...options, world }),
      renderPlot,
    };

  const { step = getDefaultStep(world), timeStep } = flags;
  const planarFlags = Object.entries({ ...pickOptions(flags, createLimitFlags()), timeStep });
  const unsupported = planarFlags.find(([, value]) => value !== undefined);
  if (unsupported !== undefined || format === 'ros1' || format === 'ros2') {
    const label = unsupported ? `\`${unsupported[0]}\`` : `\`format\` ${format}`;
    throw new RoadspanError('invalid-argument', `${label} is for planar paths, and this world is 3-D`);
  }
  validatePositive(step, 'step');
  return {
    sampling: { columns: POSE3_KEYS, samplePoses: (path: StatePath<Pose3>) => path.sample(step) },
    toPose: toSpatialPose,
    parseQueries: (input, options) => parseSe3Queries(input, { ...options, world }),
    renderPlot,
  };
}

function toSpatialPose({ numbers, thirdToken }: PoseArgument, name: string): Pose3 {
  if (toNumber(thirdToken ?? '') === undefined) {
    throw new RoadspanError('invalid-argument', `\`${name}\` must be x,y,z or x,y,z,qx,qy,qz,qw in a 3-D world`);
  }
  return toPose3(Object.fromEntries(numbers.map((value, index) => [POSE3_KEYS[index], value])), name);
}
