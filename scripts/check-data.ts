// npm run check:data -- DATA_DIRECTORY [CHECK …]: checks the library against real maps and published results.
import { existsSync } from 'node:fs';
import { checkControlSets } from './data/control-sets.js';
import { checkCurves } from './data/curves.js';
import { checkGridMaps } from './data/grid-maps.js';
import { checkGrids } from './data/grids.js';
import { checkHierarchies } from './data/hierarchies.js';
import { checkLattices } from './data/lattices.js';
import { checkMeshes } from './data/meshes.js';
import { checkParking } from './data/parking.js';
import { checkRaceLine } from './data/race-line.js';
import { checkRoadmaps } from './data/roadmaps.js';
import { checkRosMaps } from './data/ros-maps.js';
import { checkSafety } from './data/safety.js';
import { checkSmoothCurves } from './data/smooth-curves.js';

/** Each check throws on a failure, and returns a one-line summary of its coverage. */
const CHECKS: Readonly<Record<string, (data: string) => Promise<string>>> = {
  curves: checkCurves,
  'smooth-curves': checkSmoothCurves,
  'ros-maps': checkRosMaps,
  'grid-maps': checkGridMaps,
  'control-sets': checkControlSets,
  roadmaps: checkRoadmaps,
  'race-line': checkRaceLine,
  lattices: checkLattices,
  grids: checkGrids,
  hierarchies: checkHierarchies,
  parking: checkParking,
  safety: checkSafety,
  meshes: checkMeshes,
};

const [data, ...wanted] = process.argv.slice(2);
if (data === undefined || !existsSync(data) || wanted.some((name) => !Object.hasOwn(CHECKS, name))) {
  console.error(`usage: npm run check:data -- DATA_DIRECTORY [CHECK …]\nchecks: ${Object.keys(CHECKS).join(', ')}`);
  process.exit(2);
}
const names = wanted.length > 0 ? wanted : Object.keys(CHECKS);
let failed = 0;
for (const name of names) {
  try {
    console.log(`ok      ${name}: ${await CHECKS[name](data)}`);
  } catch (error) {
    failed++;
    console.log(`FAILED  ${name}:`, error);
  }
}
console.log(`${names.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
