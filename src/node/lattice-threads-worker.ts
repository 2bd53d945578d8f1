// Worker of a lattice build: runs each job and posts its result.
import { workerData } from 'node:worker_threads';
import { JobRunner, type Job, type JobContext } from '../planners/lattice/subgoals/jobs.js';
import type { WorkerData } from './worker-pool.js';

const { setup, port } = workerData as WorkerData<JobContext>;
const runner = new JobRunner(setup);
port.on('message', (job: Job) => port.postMessage(runner.runJob(job)));
