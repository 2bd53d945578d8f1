// Vehicles with default settings arrive without a collision where the shortest path has only millimetres of clearance.
import assert from 'node:assert/strict';
import { checkPath, planPath, type PoseInput } from '../../src/index.js';
import { loadVehicle, loadWorld } from '../../src/node/index.js';
import { simulateTrackedDrive, type Disturbance } from '../../test/support/tracked-drive.js';

interface Scenario {
  readonly worldFile: string;
  readonly vehicleFile: string;
  readonly start?: PoseInput;
  readonly goal?: PoseInput;
  readonly disturbance?: Disturbance;
  readonly minPlannedClearance: number;
}

export async function checkSafety(data: string): Promise<string> {
  const scenarios: Scenario[] = [
    {
      worldFile: 'ros/willow/willow-2010-02-18-0.10.yaml',
      vehicleFile: 'environments/vehicles/race-car.json',
      start: { x: 23.2, y: 18.55, theta: 3.02 },
      goal: { x: 29.03, y: 7.07, theta: 2.21 },
      minPlannedClearance: 0.04,
    },
    {
      worldFile: 'tpcap/Case7.csv',
      vehicleFile: 'environments/vehicles/passenger-car.json',
      minPlannedClearance: 0.003,
    },
    ...[138, 294].map((index) => ({
      worldFile: `barn/world-${index}.json`,
      vehicleFile: `${data}/barn/jackal.json`,
      disturbance: { positionNoise: 0.015, latency: 0.1 },
      minPlannedClearance: 0.06,
    })),
  ];
  for (const { worldFile, vehicleFile, start, goal, disturbance, minPlannedClearance } of scenarios) {
    const world = await loadWorld(`${data}/${worldFile}`);
    const vehicle = await loadVehicle(vehicleFile);
    const result = planPath(world, start ?? world.start!, goal ?? world.goal!, { vehicle });
    assert.ok(result.status === 'solved', `${worldFile}: ${result.status}`);
    const { clearance } = checkPath(world, result.path, { vehicle });
    assert.ok(clearance > minPlannedClearance, `${worldFile}: the planned clearance is ${clearance}`);
    const outcome = simulateTrackedDrive(world, vehicle, result.path, disturbance);
    assert.ok(outcome.hasArrived && outcome.minClearance > 0, `${worldFile}: ${JSON.stringify(outcome)}`);
  }
  return `${scenarios.length} tight drives arrive without a collision`;
}
