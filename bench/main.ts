// npm run bench -- DATA_DIRECTORY [SUITE[:PART,PART] …]
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import type { Suite } from './harness.js';

const SUITES: Readonly<Record<string, () => Promise<Suite>>> = {
  roadmap: async () => (await import('./roadmap.js')).runRoadmapSuite,
  'first-path': async () => (await import('./first-path.js')).runFirstPathSuite,
  'single-query': async () => (await import('./single-query.js')).runSingleQuerySuite,
  lattice: async () => (await import('./lattice.js')).runLatticeSuite,
  grid: async () => (await import('./grid.js')).runGridSuite,
  hierarchies: async () => (await import('./hierarchies.js')).runHierarchiesSuite,
  mesh: async () => (await import('./mesh.js')).runMeshSuite,
  motion: async () => (await import('./motion.js')).runMotionSuite,
  vehicles: async () => (await import('./vehicles.js')).runVehiclesSuite,
  curves: async () => (await import('./curves.js')).runCurvesSuite,
  tracking: async () => (await import('./tracking.js')).runTrackingSuite,
  safety: async () => (await import('./safety.js')).runSafetySuite,
  repair: async () => (await import('./repair.js')).runRepairSuite,
  navigation: async () => (await import('./navigation.js')).runNavigationSuite,
  storage: async () => (await import('./storage.js')).runStorageSuite,
  startup: async () => (await import('./startup.js')).runStartupSuite,
  serve: async () => (await import('./serve.js')).runServeSuite,
};

const [data = '../shared/data', ...wanted] = process.argv.slice(2);
const requests = (wanted.length > 0 ? wanted : Object.keys(SUITES)).map((request) => request.split(/[:,]/));
if (!existsSync(data) || requests.some(([name]) => !Object.hasOwn(SUITES, name))) {
  console.error(
    `usage: npm run bench -- DATA_DIRECTORY [SUITE[:PART,PART] …]\nsuites: ${Object.keys(SUITES).join(', ')}`,
  );
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
for (const [name, ...parts] of requests) await (await SUITES[name]())(data, parts);
