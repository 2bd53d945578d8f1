// Blocking reads and writes, including on pipes.
import fs from 'node:fs';

export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let offset = 0; offset < bytes.length;) offset += retryUntilReady(() => fs.writeSync(descriptor, bytes, offset));
}

// A pipe shared with Node's own streams is non-blocking, and fails with EAGAIN when it is not ready.
export function retryUntilReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
