// Reads a saved planner in parallel blocks. Most of the time is spent on page faults, which parallelize across cores.
import { statSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { checkLimit, LIMITS } from '../core/limits.js';
import { CHECKSUM_START_OFFSET, unpackContainer, type StoredPlanner } from '../io/storage/container.js';
import { wrapSystemError, readBytes } from './files.js';
import { reportRead } from './read-observer.js';

const BLOCK_BYTES = 2 ** 21;

export async function readStoredFile(file: string): Promise<StoredPlanner> {
  let handle: FileHandle | undefined;
  try {
    if (!statSync(file).isFile()) return unpackContainer(readBytes(file, LIMITS.plannerBytes), file);
    handle = await open(file);
    const stats = await handle.stat();
    reportRead(stats);
    const { size } = stats;
    checkLimit('bytes', size, LIMITS.plannerBytes, { file });
    // Read directly into shared memory, so that workers need no copy.
    const bytes = new Uint8Array(new SharedArrayBuffer(size));
    const reads = Array.from({ length: Math.ceil(size / BLOCK_BYTES) }, (_, block) =>
      readBlock(handle!, bytes, block * BLOCK_BYTES),
    );
    // Prevents an unhandled rejection if a read fails before it is awaited below.
    void Promise.allSettled(reads);
    let checksum = 0;
    for (const [block, read] of reads.entries()) {
      const end = await read;
      const unchecked = bytes.subarray(Math.max(CHECKSUM_START_OFFSET, block * BLOCK_BYTES), end);
      if (unchecked.length > 0) checksum = crc32(unchecked, checksum);
    }
    return unpackContainer(bytes, file, checksum);
  } catch (error) {
    throw wrapSystemError(error, file, 'read');
  } finally {
    await handle?.close();
  }
}

/** Reads the block at `start`, and returns its end offset. */
async function readBlock(handle: FileHandle, bytes: Uint8Array, start: number): Promise<number> {
  const block = bytes.subarray(start, start + BLOCK_BYTES);
  let offset = 0;
  while (offset < block.length) {
    const { bytesRead } = await handle.read(block, offset, block.length - offset, start + offset);
    if (bytesRead === 0) break;
    offset += bytesRead;
  }
  return start + offset;
}
