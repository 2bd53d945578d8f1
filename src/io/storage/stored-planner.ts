// Planner serialization and deserialization.
import { describeValue, RoadspanError } from '../../core/errors.js';
import { validateOptions, isRecord, createValidator, validateString } from '../../core/options.js';
import type { MeshPlanner } from '../../planners/roadmap/mesh-planners.js';
import type { PlannerDescriptor } from '../../planners/descriptor.js';
import { isPlannerName, getPlannerDescriptor, type OpenedPlanner } from '../../planners/table.js';
import type { MeshRrtConnectPlanner } from '../../planners/tree/rrt/rrt-connect.js';
import type { WorldPlanner } from '../../world/world-planner.js';
import { packContainer, unpackContainer, type StoredPlanner } from './container.js';
import { restoreWorld, storeWorld } from './stored-world.js';

/** Any planner that `createPlanner` returns, discriminated by `name`. */
export type BuiltPlanner = OpenedPlanner;

const validateBytes = createValidator(
  'a Uint8Array or an ArrayBuffer',
  (value) => value instanceof Uint8Array || value instanceof ArrayBuffer,
);

/**
 * Serializes a planner with its options and its world.
 * @returns Bytes for `deserializePlanner`. The same planner always gives the same bytes.
 * @throws RoadspanError if `planner` was not built for a world, or exceeds the size limit.
 */
export function serializePlanner(planner: WorldPlanner | MeshPlanner | MeshRrtConnectPlanner): Uint8Array {
  return packContainer(toStoredPlanner(planner));
}

/**
 * Restores a planner from the output of `serializePlanner`.
 * @param bytes The planner reads them in place, so do not modify them afterward.
 * @param options `file` is the file name to use in error messages.
 * @throws RoadspanError with the code `invalid-file` if the data is corrupt, or `unsupported-format` if it is in
 * another or a newer format.
 */
export function deserializePlanner(
  bytes: Uint8Array | ArrayBuffer,
  options: { readonly file?: string } = {},
): BuiltPlanner {
  return restoreWithFileErrors(
    options?.file,
    fromStoredPlanner,
    readStoredPlanner('deserializePlanner', bytes, options),
  );
}

/** Validates the arguments of the public function `functionName`, and unpacks the container. */
export function readStoredPlanner(
  functionName: string,
  bytes: Uint8Array | ArrayBuffer,
  options: { readonly file?: string },
): StoredPlanner {
  validateBytes(bytes, 'bytes');
  validateOptions(functionName, options, { file: validateString });
  return unpackContainer(bytes instanceof Uint8Array ? bytes : new Uint8Array(bytes), options.file);
}

export function toStoredPlanner(planner: WorldPlanner | MeshPlanner | MeshRrtConnectPlanner): StoredPlanner {
  if (!isRecord(planner) || typeof planner.createSnapshot !== 'function' || planner.world === undefined) {
    const message =
      "only a planner that was built for a world can be saved or shared; a space of one's own is made of functions";
    throw new RoadspanError('invalid-argument', message);
  }
  // The caller may have written into `planner.world` since the build. `builtFor` has the obstacles that the build saw.
  const { builtFor } = planner as Partial<WorldPlanner>;
  const world = builtFor ? { ...(planner as WorldPlanner).world, ...builtFor } : planner.world;
  return { planner: planner.name, world: storeWorld(world), built: planner.createSnapshot() };
}

export function fromStoredPlanner({ planner, world, built }: StoredPlanner): BuiltPlanner {
  return getStoredPlannerRow(planner).open(restoreWorld(world), built) as BuiltPlanner;
}

export function getStoredPlannerRow(planner: string): PlannerDescriptor {
  if (isPlannerName(planner)) return getPlannerDescriptor(planner);
  const message = `this roadspan has no planner named ${describeValue(planner)}; upgrade it`;
  throw new RoadspanError('unsupported-format', message);
}

/**
 * Calls `restorePlanner`, and rethrows any error as an error in `file`: a valid container may still hold an invalid
 * planner.
 */
export function restoreWithFileErrors<Built>(
  file: string | undefined,
  restorePlanner: (stored: StoredPlanner) => Built,
  stored: StoredPlanner,
): Built {
  try {
    return restorePlanner(stored);
  } catch (cause) {
    const isRoadspanError = cause instanceof RoadspanError;
    const code = isRoadspanError && cause.code === 'unsupported-format' ? cause.code : 'invalid-file';
    throw new RoadspanError(
      code,
      isRoadspanError ? cause.message : `the stored ${describeValue(stored.planner)} planner is not whole`,
      { file, cause },
    );
  }
}
