// Converts the flags --via, --closest and --previous to query options.
import { RoadspanError } from '../../core/errors.js';
import type { Path } from '../../core/path.js';
import type { PlanOptions } from '../../core/planner.js';
import type { ExtraField } from '../../io/paths/query-results.js';
import { parsePaths } from '../../io/paths/path-file.js';
import { createFileError } from '../../io/text/text.js';
import { pathThrough } from '../../trajectory/pose-list.js';
import { readBytes } from '../../node/files.js';
import type { World } from '../../world/any-world.js';
import type { PlanarWorld } from '../../world/world.js';
import { createWarningHandler, type Terminal } from '../terminal.js';
import type { PoseArgument } from '../values.js';
import { toPlanarPose } from './world-io.js';

export interface CompositeQueryFlags {
  readonly via?: PoseArgument[];
  readonly closest?: boolean;
  readonly previous?: string;
}

const RESULT_FIELDS = { via: 'viaDistances', closest: 'reached', previous: 'previous' } as const;

function getEnabledOptions(flags: CompositeQueryFlags | PlanOptions): (keyof CompositeQueryFlags)[] {
  return (['via', 'closest', 'previous'] as const).filter((name) => Boolean(flags[name]));
}

export function readCompositeQueryOptions(world: World, flags: CompositeQueryFlags, terminal: Terminal): PlanOptions {
  const [firstOption] = getEnabledOptions(flags);
  if (firstOption === undefined) return {};
  if (world.kind === 'meshes')
    throw new RoadspanError('unknown-option', `\`${firstOption}\` is for planar worlds of polygons or cells`);
  return {
    via: flags.via?.map((waypoint) => toPlanarPose(waypoint, 'via', terminal)),
    closest: flags.closest || undefined,
    previous: flags.previous === undefined ? undefined : loadPreviousPath(flags.previous, world, terminal),
  };
}

export function getExtraResultFields(options: PlanOptions): ExtraField[] {
  return getEnabledOptions(options).map((name) => RESULT_FIELDS[name]);
}

function loadPreviousPath(file: string, world: PlanarWorld, terminal: Terminal): Path {
  const paths = parsePaths(readBytes(file), { file, world, onWarning: createWarningHandler(terminal) });
  if (paths.length > 1)
    throw createFileError(`the file holds ${paths.length} paths, and \`previous\` takes one`, { file });
  return pathThrough(paths[0]);
}
