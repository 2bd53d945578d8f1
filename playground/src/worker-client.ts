// The page's client of a worker. It runs one call at a time, and a new call supersedes a pending one.
import type { Progress } from 'roadspan';
import type { Calls, Reply } from './protocol.js';

interface Job {
  readonly name: keyof Calls;
  readonly input: unknown;
  readonly onOutput: (output: never) => void;
}

export class WorkerClient {
  #worker: Worker | undefined;
  #running: Job | undefined;
  #runningSince = 0;
  #pending: Job[] = [];

  constructor(
    private readonly onError: (message: string) => void,
    private readonly onProgress: (progress: Progress) => void = () => {},
  ) {}

  /** Replaces a pending call with the same `name`, so a drag never queues stale work. */
  callLatest<Name extends keyof Calls>(
    name: Name,
    input: Parameters<Calls[Name]>[0],
    onOutput: (output: ReturnType<Calls[Name]>) => void,
  ): void {
    this.#pending = this.#pending.filter((job) => job.name !== name);
    this.enqueueCall(name, input, onOutput);
  }

  /** Queues a call without replacing a pending one. */
  enqueueCall<Name extends keyof Calls>(
    name: Name,
    input: Parameters<Calls[Name]>[0],
    onOutput: (output: ReturnType<Calls[Name]>) => void,
  ): void {
    this.#pending.push({ name, input, onOutput });
    this.#startNext();
  }

  /** Milliseconds that the current call has been running. */
  get busyMs(): number {
    return this.#running === undefined ? 0 : performance.now() - this.#runningSince;
  }

  /** A build does not yield, so it can be stopped only by terminating its worker, which discards the planner. */
  cancelCalls(): void {
    this.#pending = [];
    if (this.#running === undefined) return;
    this.#worker?.terminate();
    this.#worker = this.#running = undefined;
  }

  #startNext(): void {
    const job = this.#running === undefined ? this.#pending.shift() : undefined;
    if (job === undefined) return;
    this.#running = job;
    this.#runningSince = performance.now();
    (this.#worker ??= this.#startWorker()).postMessage({ name: job.name, input: job.input });
  }

  #startWorker(): Worker {
    const worker = new Worker(new URL('./worker/worker.ts', import.meta.url), { type: 'module' });
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.#worker) return;
      if ('progress' in data) return this.onProgress(data.progress);
      const job = this.#running!;
      this.#running = undefined;
      if ('error' in data) this.onError(data.error);
      else job.onOutput(data.output as never);
      this.#startNext();
    });
    worker.addEventListener('error', ({ message }) => {
      this.cancelCalls();
      this.onError(message || 'the worker could not be started');
    });
    return worker;
  }
}
