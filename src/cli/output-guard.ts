// Rejects an output file that cannot be written, or that is also one of the command's inputs.
import { statSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { RoadspanError } from '../core/errors.js';
import { observeReads } from '../node/read-observer.js';

/**
 * Runs `command`, and fails as soon as it opens one of `outputFiles` for reading. Files are compared by device and
 * inode, so links and other spellings of a path match.
 */
export async function guardOutputs(outputFiles: readonly string[], command: () => Promise<number>): Promise<number> {
  const outputs = outputFiles.map((file) => ({ file, stats: statOutput(file) }));
  let conflict: RoadspanError | undefined;
  const rejectIfOutput = ({ dev, ino }: Stats): void => {
    const file = outputs.find(({ stats }) => stats?.isFile() && stats.dev === dev && stats.ino === ino)?.file;
    if (file === undefined) return;
    const message = 'is also an input, and would be lost; write to another file';
    throw (conflict = new RoadspanError('invalid-argument', message, { file }));
  };
  try {
    return await observeReads(rejectIfOutput, command);
  } catch (error) {
    // An image or mesh reader wraps `conflict` in an error attributed to the referencing file.
    throw conflict ?? error;
  }
}

/** Returns undefined if `file` does not exist yet. Throws if it cannot be created. */
function statOutput(file: string): Stats | undefined {
  if (!tryStat(dirname(file))?.isDirectory()) {
    throw new RoadspanError('file-not-found', 'cannot be written: its directory does not exist', { file });
  }
  const stats = tryStat(file);
  if (stats?.isDirectory()) throw new RoadspanError('io-error', 'cannot be written: it is a directory', { file });
  return stats;
}

function tryStat(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
