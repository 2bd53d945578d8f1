// The worker pool of batches and parallel builds, and the shared memory that its workers read.
//
// A library pool, such as tinypool or Piscina, delivers each result through a promise, and so only when the event loop
// turns. A roadmap build and a batch are synchronous loops: the calling thread claims work from the same atomic counter
// as the workers, and polls for their results in between, which needs `receiveMessageOnPort`.
import { once } from 'node:events';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { createIntegerValidator } from '../core/options.js';
import type { Section, Snapshot } from '../core/snapshot.js';

export const validateThreads = createIntegerValidator(1, 256);

/** The `workerData` of a pool's worker. */
export interface WorkerData<Setup> {
  readonly setup: Setup;
  /**
   * Receives jobs and sends results. Results should be copied, not transferred: once a thread detaches a buffer, V8 adds
   * a check to every typed array access in it.
   */
  readonly port: MessagePort;
}

/** Workers that run one script, and post messages of type `Result`. */
export class WorkerPool<Setup, Result> {
  private readonly workers: Worker[] = [];
  private readonly ports: MessagePort[] = [];
  private workerError: Error | undefined;
  private rejectJobs: ((error: Error) => void) | undefined;

  constructor(private readonly script: URL) {}

  /** Starts `workerCount` workers. Each gets a structured clone of `setup`, in which shared memory stays shared. */
  start(workerCount: number, setup: Setup): void {
    while (this.workers.length < workerCount) {
      const { port1, port2: port } = new MessageChannel();
      const workerData: WorkerData<Setup> = { setup, port };
      // The parent's `execArgv`, such as --input-type, may be invalid for a worker.
      const worker = new Worker(this.script, { workerData, transferList: [port], execArgv: [] });
      worker.on('error', (error) => {
        this.workerError ??= error;
        this.rejectJobs?.(error);
      });
      this.workers.push(worker);
      this.ports.push(port1);
    }
  }

  /** Returns a posted result, if any, without blocking. Polls the workers round-robin, so that none is starved. */
  pollResult(): Result | undefined {
    this.throwIfFailed();
    const { ports } = this;
    for (let attempt = 0; attempt < ports.length; attempt++) {
      ports.push(ports.shift()!);
      const received = receiveMessageOnPort(ports[0]);
      if (received !== undefined) return received.message as Result;
    }
    return undefined;
  }

  /** Posts each job to the next idle worker, which must reply once. Returns the replies in the order of `jobs`. */
  async runJobs(jobs: readonly unknown[]): Promise<Result[]> {
    this.throwIfFailed();
    const results: Result[] = [];
    let nextIndex = 0;
    const drainQueue = async (port: MessagePort): Promise<void> => {
      while (nextIndex < jobs.length) {
        const index = nextIndex++;
        port.postMessage(jobs[index]);
        [results[index]] = await once(port, 'message');
      }
    };
    await new Promise((resolve, reject) => {
      this.rejectJobs = reject;
      Promise.all(this.ports.map(drainQueue)).then(resolve, reject);
    });
    return results;
  }

  /** Throws the first uncaught error of a worker. Such an error arrives only when the event loop turns. */
  throwIfFailed(): void {
    if (this.workerError !== undefined) throw this.workerError;
  }

  async stop(): Promise<void> {
    for (const port of this.ports) port.close();
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}

/** Returns a copy of `holder` with its sections in shared memory. Sections loaded from a file are already shared. */
export function shareSections<Holder extends Pick<Snapshot, 'sections'>>(holder: Holder): Holder {
  const sections = Object.entries(holder.sections).map(([name, section]) => [name, toSharedSection(section)]);
  return { ...holder, sections: Object.fromEntries(sections) };
}

function toSharedSection(section: Section): Section {
  if (section.buffer instanceof SharedArrayBuffer) return section;
  const ArrayType = section.constructor as new (buffer: SharedArrayBuffer) => Section;
  const copy = new ArrayType(new SharedArrayBuffer(section.byteLength));
  copy.set(section);
  return copy;
}
