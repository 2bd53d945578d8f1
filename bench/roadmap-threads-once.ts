// Builds one Dubins roadmap, on threads or with a release's code, and prints its metrics as JSON.
import { pathToFileURL } from 'node:url';
import type * as Roadspan from '../src/index.js';
import { buildOnThreads, loadWorld } from '../src/node/index.js';

const request = JSON.parse(process.argv[2]) as { world: string; threads?: number; release?: string };
const world = (await loadWorld(request.world)) as Roadspan.PlanarWorld;
const release =
  request.release && ((await import(pathToFileURL(`${request.release}/dist/index.js`).href)) as typeof Roadspan);
const options = { space: 'dubins', samples: 20_000 } as const;
const started = performance.now();
const { stats } = release
  ? release.createPrm(world, options)
  : await buildOnThreads('prm', world, { ...options, threads: request.threads });
console.log(JSON.stringify({ ...stats, buildMs: performance.now() - started }));
