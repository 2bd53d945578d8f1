// node run-fragments.js FILE…: runs the manual's code fragments, and prints a JSON object of their errors by file.
// The fragments omit imports and setup, so this file defines those names as globals. It runs in a scratch project.
import { readFileSync, writeFileSync } from 'node:fs';
import * as core from 'roadspan';
import * as mesh from 'roadspan/mesh';
import * as node from 'roadspan/node';

/** Writes the user's own files that the fragments name. */
function writeInputFiles() {
  const map = readFileSync('environments/office.yaml', 'utf8').replace('office.pgm', 'environments/office.pgm');
  const files = {
    'depot.yaml': map,
    'keepout.yaml': map,
    'speed.yaml': `${map.replace(/^mode:.*\n/m, '')}\nmode: scale\n`,
    'queries.csv': 'x0,y0,theta0,x1,y1,theta1\n1,1,0,2,2,0\n',
    'nav2_params.yaml': 'global_costmap:\n  global_costmap:\n    ros__parameters:\n      robot_radius: 0.3\n',
    'robot_params.yaml':
      'planner_server:\n  ros__parameters:\n    planner_plugins: [GridBased]\n    GridBased: { plugin: "nav2_smac_planner::SmacPlannerHybrid", minimum_turning_radius: 0.8 }\n',
    'steering.json': '{ "turningRadius": 0.9, "wheelbase": 0.33, "maxSteeringRate": 3 }',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(name, text);
}

function createVariables() {
  const bounds = { minX: 0, minY: 0, maxX: 13, maxY: 15 };
  const world = core.polygonWorld({ bounds, obstacles: [{ circle: [5, 4], radius: 0.8 }] });
  const vehicle = { drive: 'car', radius: 0.3, turningRadius: 0.8, reverse: true, maxSpeed: 1.5, maxAcceleration: 0.8 };
  const start = { x: 1.5, y: 1.5, theta: 0 };
  const goal = { x: 8.5, y: 4.5, theta: 0 };
  const planner = core.createPlanner('prm', world, { vehicle, samples: 300 });
  const { path } = planner.plan(start, goal);
  const trajectory = core.timePath(path, { vehicle });
  const customSpace = {
    sample: (random) => [3 * random(), 3 * random()],
    distance: (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]),
    motionFree: () => true,
  };
  return { world, vehicle, start, goal, planner, path, trajectory, pose: start, dt: 0.02, ...customSpace };
}

writeInputFiles();
const variables = createVariables();
const errors = {};
console.log = () => {};
for (const file of process.argv.slice(2)) {
  // A fragment may reassign a global.
  Object.assign(globalThis, core, mesh, node, variables);
  await import(`./${file}`).catch((error) => (errors[file] = String(error)));
}
process.stdout.write(JSON.stringify(errors));
