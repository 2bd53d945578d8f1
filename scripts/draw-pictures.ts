// npm run pictures: draws the manual's images.
import { mkdirSync, writeFileSync } from 'node:fs';
import {
  compareSpanners,
  renderComparisonChart,
  renderControlSetSvg,
  createPlanner,
  planPath,
  randomField,
  renderDecompositionSvg,
  renderSvg,
  Simulator,
  timePath,
  Tracker,
  type Path,
  type PlanarWorld,
  type Planner,
  type Solved,
  type SvgOptions,
} from '../src/index.js';
import { namedControlSet } from '../src/planners/lattice/control-sets/presets.js';
import { simulateDrive } from '../src/control/tracking/simulated-drive.js';
import { loadVehicle, loadWorld } from '../src/node/index.js';
import { renderSimulationSvg } from '../src/render/simulation-svg.js';
import { getVehicleRobot } from '../src/robot/vehicle.js';

const WIDTH = 720;
const [warehouse, carPark] = await Promise.all(
  ['warehouse', 'car-park'].map((name) => loadWorld(`environments/${name}.json`)),
);
const forklift = await loadVehicle('environments/vehicles/forklift.json');
const field = randomField({
  bounds: { minX: 0, minY: 0, maxX: 24, maxY: 13 },
  obstacles: 14,
  seed: 5,
  start: [1, 1],
  goal: [23, 12],
});

function getPath(planner: Planner, { start, goal }: PlanarWorld): Path {
  const result = planner.plan(start!, goal!);
  if (result.status !== 'solved') throw new Error(`${planner.name}: ${result.reason}`);
  return result.path;
}

function renderPlan(world: PlanarWorld, planner: Planner, title: string, options: SvgOptions = {}): string {
  const { start, goal } = world;
  return renderSvg(world, {
    paths: [getPath(planner, world)],
    graph: planner.graph(),
    start,
    goal,
    title,
    width: WIDTH,
    ...options,
  });
}

const noseOut = { ...carPark, goal: { x: 6.6, y: 11.4, theta: -Math.PI / 2 } };
const cells = { resolution: 0.25 };
const IMAGES: Record<string, () => string> = {
  drive: () => {
    const { path } = planPath(warehouse, warehouse.start!, warehouse.goal!, { vehicle: forklift }) as Solved;
    const vehicleOptions = { vehicle: forklift };
    const trajectory = timePath(path, vehicleOptions);
    const { samples } = simulateDrive(
      trajectory,
      new Tracker(trajectory, vehicleOptions),
      new Simulator(path.start, vehicleOptions),
      0.1,
    );
    return renderSimulationSvg(warehouse, {
      title: 'A forklift in a warehouse',
      path,
      samples,
      robot: getVehicleRobot(forklift),
    });
  },
  density: () => renderComparisonChart(compareSpanners(warehouse, { samples: 2000, timedQueries: 0 })),
  roadmap: () =>
    renderPlan(
      field,
      createPlanner('prm', field, { samples: 900 }),
      'k-PRM* thinned by the greedy spanner at stretch 1.5',
    ),
  lattice: () =>
    renderPlan(
      noseOut,
      createPlanner('lattice', carPark, { primitives: 'urban', resolution: 0.1, heuristic: '2d' }),
      'Parking on the urban lattice',
      { graph: undefined },
    ),
  'lattice-subgoals': () =>
    renderPlan(
      warehouse,
      createPlanner('lattice-scsg', warehouse, { resolution: 0.2 }),
      'A strongly connected subgoal graph',
      { maxEdges: 300 },
    ),
  'control-set': () => renderControlSetSvg(namedControlSet('unicycle', 0.1)),
  'grid-subgoals': () => renderPlan(warehouse, createPlanner('ssg', warehouse, cells), 'A simple subgoal graph'),
  'tree-cache': () =>
    renderPlan(field, createPlanner('tree-cache', field, { resolution: 0.35, roots: 1 }), 'Tree Cache with one root'),
  hierarchy: () =>
    renderPlan(
      warehouse,
      createPlanner('subgoal-ch', warehouse, cells),
      'The subgoal graph with the shortcuts of its hierarchy',
    ),
  finishing: () => {
    const car = { drive: 'car', radius: 0.3, turningRadius: 0.8, reverse: true } as const;
    const [shortest, finished] = [{ space: 'reeds-shepp', turningRadius: 0.8 } as const, { vehicle: car }].map(
      (options) => getPath(createPlanner('prm', warehouse, options), warehouse),
    );
    const { start, goal } = warehouse;
    const title = 'The shortest path (blue), and the path for a vehicle (orange)';
    return renderSvg(warehouse, { paths: [shortest, finished], start, goal, title, width: WIDTH });
  },
  decomposition: () => {
    const { decomposition } = createPlanner('convex-ch', field, { ...cells, connectivity: 4 });
    return renderDecompositionSvg(field, decomposition, { width: WIDTH, title: 'A convex decomposition' });
  },
};

mkdirSync('docs/images', { recursive: true });
for (const [name, draw] of Object.entries(IMAGES)) writeFileSync(`docs/images/${name}.svg`, draw());
