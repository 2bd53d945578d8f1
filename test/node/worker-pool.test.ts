import { expect, onTestFinished, test, vi } from 'vitest';
import { WorkerPool } from '../../src/node/worker-pool.js';

function startPool(source: string, workerCount: number, setup?: unknown): WorkerPool<unknown, number> {
  const script = `import { workerData } from 'node:worker_threads'; const { setup, port } = workerData; ${source}`;
  const pool = new WorkerPool<unknown, number>(new URL(`data:text/javascript,${encodeURIComponent(script)}`));
  onTestFinished(() => pool.stop());
  pool.start(workerCount, setup);
  return pool;
}

test('returns results in job order when the first job finishes last', async () => {
  // Job 1 blocks until job 3 has replied, which also requires `setup` to be shared memory.
  const source = `port.on('message', (job) => {
    if (job === 1) Atomics.wait(setup, 0, 0);
    port.postMessage(10 * job);
    if (job === 3) { Atomics.store(setup, 0, 1); Atomics.notify(setup, 0); }
  });`;
  const pool = startPool(source, 2, new Int32Array(new SharedArrayBuffer(4)));
  expect(await pool.runJobs([1, 2, 3])).toEqual([10, 20, 30]);
});

test('polls a result without an event loop turn', () => {
  const flag = new Int32Array(new SharedArrayBuffer(4));
  const pool = startPool('port.postMessage(7); Atomics.store(setup, 0, 1); Atomics.notify(setup, 0);', 1, flag);
  Atomics.wait(flag, 0, 0, 20_000);
  expect([pool.pollResult(), pool.pollResult()]).toEqual([7, undefined]);
});

test("rejects the jobs with a worker's error", async () => {
  const pool = startPool(`port.on('message', () => { throw new Error('job failed'); });`, 2);
  await expect(pool.runJobs([1, 2, 3])).rejects.toThrow('job failed');
});

test("throws a worker's startup error on polling", async () => {
  const pool = startPool(`throw new Error('startup failed');`, 1);
  await vi.waitFor(() => expect(() => pool.pollResult()).toThrow('startup failed'), 20_000);
});
