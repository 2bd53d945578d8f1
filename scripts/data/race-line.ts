// A published race line: a smooth curve that comes as a list of poses.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { checkPath, parsePaths, pathThrough, timePath } from '../../src/index.js';
import { loadWorld } from '../../src/node/index.js';

export async function checkRaceLine(data: string): Promise<string> {
  const world = await loadWorld(`${data}/ros/racetrack/Spielberg_map.yaml`);
  const [poses] = parsePaths(readFileSync(`${data}/ros/racetrack/Spielberg_raceline.csv`));
  assert.equal(checkPath(world, poses, { turningRadius: 0.5 }).firstFault, undefined);
  assert.equal(checkPath(world, poses, { turningRadius: 10 }).drivable, false, 'a lorry can drive the race line');
  const trajectory = timePath(pathThrough(poses), {
    maxSpeed: 8,
    maxAcceleration: 4,
    maxLateralAcceleration: 8,
  });
  const stops = trajectory.sampleByDistance(1).filter(({ v }) => v === 0);
  assert.equal(stops.length, 2, 'the car stops on the way');
  return `the ${poses.length} poses of the Spielberg race line are free, and are driven without a corner or a stop`;
}
