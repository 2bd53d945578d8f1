// How `roadspan plan` reads poses and writes paths, which differs between planar and 3-D worlds.
import { RoadspanError, type ReadOptions } from '../../core/errors.js';
import { validatePose } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import type { StatePath } from '../../core/state-path.js';
import { checkQueriesFit, parseQueries } from '../../io/tables/queries.js';
import type { FileInput } from '../../io/text/text.js';
import type { Pose, PoseInput } from '../../geometry/pose.js';
import type { PathSampler } from '../../io/paths/query-results.js';
import { renderSvg, type SvgOptions } from '../../render/world-svg.js';
import type { MeshPlanner } from '../../planners/roadmap/mesh-planners.js';
import type { Pose3 } from '../../world/mesh/pose3.js';
import type { Vehicle } from '../../robot/vehicle.js';
import type { WorldPlanner } from '../../world/world-planner.js';
import type { PlanarWorld } from '../../world/world.js';
import { createSampling, type PoseFlags } from './plan-output.js';
import { createWarningHandler, type Terminal } from '../terminal.js';
import { getDegreesWarning, type PoseArgument } from '../values.js';
import { replaceOptionNames } from '../messages.js';

export type AnyPath = Path | StatePath<Pose3>;

export interface PlanQuery {
  readonly start: PoseInput;
  readonly goal: PoseInput | PoseInput[];
}

/** Input and output for one world. Its methods receive only that world's planner and paths. */
export interface WorldIo {
  readonly sampling: PathSampler<AnyPath, Pose | Pose3>;
  /** Validates and converts the value of --from or --to. */
  toPose(input: PoseArgument, name: string, terminal: Terminal): PoseInput;
  parseQueries(input: FileInput, options: ReadOptions): PlanQuery[];
  renderPlot(
    planner: WorldPlanner | MeshPlanner,
    options: Omit<SvgOptions, 'paths'> & { paths?: readonly AnyPath[] },
  ): string;
}

export function createPlanarIo(world: PlanarWorld, flags: PoseFlags, vehicle?: Vehicle): WorldIo {
  return {
    sampling: createSampling(world, flags, vehicle),
    toPose: toPlanarPose,
    parseQueries(input, options) {
      const queries = parseQueries(input, { ...options, world });
      checkQueriesFit(queries, world, { file: options.file });
      return queries;
    },
    renderPlot: ({ robot }: WorldPlanner, options: SvgOptions) => renderSvg(world, { ...options, robot }),
  };
}

export function toPlanarPose({ numbers, thirdToken }: PoseArgument, name: string, terminal: Terminal): PoseInput {
  if (numbers.length > 3)
    throw new RoadspanError('invalid-argument', `\`${name}\` must be x,y or x,y,theta in a planar world`);
  const [x, y, theta] = numbers;
  const pose = theta === undefined ? { x, y } : { x, y, theta };
  validatePose(pose, name);
  const message = getDegreesWarning(replaceOptionNames(`the heading of \`${name}\``), thirdToken ?? '');
  if (message !== undefined) createWarningHandler(terminal)({ message });
  return pose;
}
