// A Dubins car in a simulation loop. After three seconds a pallet appears on its path, and it replans around it.
import { checkPath, createPlanner, Navigator, Simulator, updateWorld } from 'roadspan';
import { loadWorld } from 'roadspan/node';

let world = await loadWorld(new URL('../environments/warehouse.json', import.meta.url));
const vehicle = { drive: 'car', radius: 0.3, turningRadius: 0.6, margin: 0.05, maxSpeed: 1.5, maxAcceleration: 1 };
const navigator = new Navigator(createPlanner('prm', world, { vehicle }), world.goal);
const car = new Simulator(world.start, { vehicle, positionNoise: 0.02 });

const [dt, driven] = [0.1, [car.pose]];
for (let command; !(command = navigator.update(car.measure(), dt, world)).done;) {
  if (command.status === 'waiting') throw new Error(navigator.reason);
  if (driven.push(car.step(command, dt)) !== 30) continue;
  const { x, y } = navigator.path.at(navigator.path.length / 2);
  world = updateWorld(world, { add: [{ circle: [x, y], radius: 0.3 }] });
}

const { free, length } = checkPath(world, driven, { robot: { radius: vehicle.radius } });
if (!free) throw new Error('The car hit something.');
console.log(`Drove ${length.toFixed(1)} m in ${(driven.length * dt).toFixed(1)} s; replans: ${navigator.replans}.`);
