// npx tsx scripts/add-stored-fixtures.ts: saves a small file of each planner that has none at this format version.
// It never replaces one, since the files represent planners that users have saved.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { FORMAT_VERSION } from '../src/io/storage/container.js';
import { createPlanner, serializePlanner, updateWorld } from '../src/index.js';
import type { PlanarWorld, PlannerName, Pose, UpdatablePlanner, WorldUpdate } from '../src/index.js';

type Recipe = [label: string, name: PlannerName, world: PlanarWorld, options: object, edit?: WorldUpdate];

// The test helpers are untyped, so their types are declared here.
const { SMALL_MESH_PLANNERS, SMALL_PLANNERS, createSmallQueries } = (await import(
  new URL('../test/support/small-planners.ts', import.meta.url).href
)) as {
  SMALL_MESH_PLANNERS: Recipe[];
  SMALL_PLANNERS: Recipe[];
  createSmallQueries(count: number): { start: Pose; goal: Pose }[];
};

// After a repair, these planners and their worlds store additional sections.
const EDIT: WorldUpdate = {
  add: [{ circle: [0, 7], radius: 0.8 }],
  cells: { column: 11, row: 2, width: 1, height: 2, blocked: false },
  keepouts: [{ circle: [4, 9], radius: 0.4 }],
};
const repaired = SMALL_PLANNERS.filter(([label]) => ['prm', 'lattice-scsg'].includes(label)).map(
  ([label, name, world, options]): Recipe => [`${label}-repaired`, name, world, options, EDIT],
);

const directory = `test/fixtures/stored-v${FORMAT_VERSION}`;
const index = `${directory}/costs.json`;
mkdirSync(directory, { recursive: true });
const costs = (existsSync(index) ? JSON.parse(readFileSync(index, 'utf8')) : {}) as Record<string, unknown>;
for (const [label, name, world, options, edit] of [...SMALL_PLANNERS, ...SMALL_MESH_PLANNERS, ...repaired]) {
  if (label in costs) continue;
  const built: UpdatablePlanner = createPlanner(name, world, options);
  const planner = edit ? built.updated(updateWorld(world, edit)) : built;
  writeFileSync(`${directory}/${label}.roadspan`, serializePlanner(planner), { flag: 'wx' });
  costs[label] = createSmallQueries(8).map((query) => {
    const [start, goal] = [query.start, query.goal].map((pose) =>
      label === 'prm-se3' ? { x: pose.x, y: pose.y, z: 0 } : pose,
    );
    const result = planner.plan(start, goal, { smooth: false });
    return { start, goal, cost: result.status === 'solved' ? result.path.cost : null };
  });
  console.log(`added ${label}`);
}
const lines = Object.entries(costs).map(([label, answers]) => `${JSON.stringify(label)}: ${JSON.stringify(answers)}`);
writeFileSync(index, `{\n${lines.join(',\n')}\n}\n`);
