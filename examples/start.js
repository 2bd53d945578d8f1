// The README's first example: a forklift plans its way through a warehouse, and drives it in the simulator.
import { planPath, Simulator, timePath, Tracker } from 'roadspan';
import { loadVehicle, loadWorld } from 'roadspan/node';

const world = await loadWorld(new URL('../environments/warehouse.json', import.meta.url));
const vehicle = await loadVehicle(new URL('../environments/vehicles/forklift.json', import.meta.url));
const result = planPath(world, world.start, world.goal, { vehicle });
if (result.status !== 'solved') throw new Error(result.reason);

const trajectory = timePath(result.path, { vehicle, world });
const tracker = new Tracker(trajectory, { vehicle });
const robot = new Simulator(world.start, { vehicle });
let steps = 0;
for (let command; (command = tracker.update(robot.pose, 0.05)).status === 'tracking'; steps++)
  robot.step(command, 0.05);

const { x, y } = robot.pose;
const trip = `${result.path.length.toFixed(1)} m in ${(0.05 * steps).toFixed(1)} s`;
console.log(`The forklift drove ${trip}, and stopped at (${x.toFixed(2)}, ${y.toFixed(2)}).`);
