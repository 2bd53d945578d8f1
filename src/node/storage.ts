// Saves and loads built planners.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { RoadspanError } from '../core/errors.js';
import { hasMagic } from '../io/planner-magic.js';
import { MAGIC } from '../io/planner-magic.js';
import { type StoredPlanner } from '../io/storage/container.js';
import {
  restoreWithFileErrors,
  fromStoredPlanner,
  serializePlanner,
  type BuiltPlanner,
} from '../io/storage/stored-planner.js';
import type { MeshPlanner } from '../planners/roadmap/mesh-planners.js';
import { isMeshWorld } from '../planners/spaces/mesh-hook.js';
import type { MeshRrtConnectPlanner } from '../planners/tree/rrt/rrt-connect.js';
import type { WorldPlanner } from '../world/world-planner.js';
import { toFileName, writeFileAtomic, type FilePath } from './files.js';
import { readStoredFile } from './read-stored.js';

/**
 * Saves `planner` atomically: a kill or a full disk leaves the old file intact.
 * @param path The file to create or replace.
 * @throws RoadspanError `file-not-found` if the directory does not exist, or `io-error` if the write fails.
 */
export async function savePlanner(
  path: FilePath,
  planner: WorldPlanner | MeshPlanner | MeshRrtConnectPlanner,
): Promise<void> {
  writeFileAtomic(toFileName(path), serializePlanner(planner));
}

/**
 * Whether `path` is a regular file that looks like a saved planner. Pipes are excluded because they cannot be read
 * twice.
 */
export function isSavedPlanner(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const start = new Uint8Array(MAGIC.length);
    const descriptor = openSync(path, 'r');
    const length = readSync(descriptor, start);
    closeSync(descriptor);
    return path.endsWith('.roadspan') || (length > 1 && hasMagic(start.subarray(0, length)));
  } catch {
    // The next reader reports the error.
    return false;
  }
}

/**
 * Loads a planner saved by `savePlanner`. It also loads mesh planners, but only `loadMeshPlanner` returns their type.
 * @throws RoadspanError if `path` cannot be read or is not a valid saved planner.
 */
export async function loadPlanner(path: FilePath): Promise<BuiltPlanner> {
  return (await loadAnyPlanner(path)) as BuiltPlanner;
}

/**
 * Loads a saved planner for a mesh world.
 * @throws RoadspanError `invalid-file` if the planner is for a planar world.
 */
export async function loadMeshPlanner(path: FilePath): Promise<MeshPlanner> {
  const planner = await loadAnyPlanner(path);
  if (isMeshWorld(planner.world)) return planner as MeshPlanner;
  throw new RoadspanError('invalid-file', 'this planner is not for meshes; use loadPlanner', {
    file: toFileName(path),
  });
}

export async function loadAnyPlanner(path: FilePath): Promise<BuiltPlanner | MeshPlanner> {
  const file = toFileName(path);
  const stored = await readStoredFile(file);
  return restoreWithFileErrors(file, await loadRestorer(stored), stored);
}

/** Returns the function that restores the stored planner. Imports the mesh code only for a mesh world. */
export async function loadRestorer({
  world,
}: StoredPlanner): Promise<(stored: StoredPlanner) => BuiltPlanner | MeshPlanner> {
  return isMeshWorld(world.settings)
    ? (await import('../io/storage/mesh-planner.js')).restoreMeshPlanner
    : fromStoredPlanner;
}
