// Compares the fuzzer's oracle with the brute-force oracles.
import { expect, test } from 'vitest';
import { Rng } from '../../scripts/fuzz/generate/rng.js';
import { Random } from '../../src/core/random.js';
import { samplePose } from '../../scripts/fuzz/generate/poses.js';
import { sampleRobot, sampleScenario } from '../../scripts/fuzz/generate/worlds.js';
import { BoxScene } from '../../scripts/fuzz/oracle/boxes.js';
import { Clearance } from '../../scripts/fuzz/oracle/clearance.js';
import { createMotion } from '../../scripts/fuzz/oracle/kinematics.js';
import { createObstacleSet } from '../../scripts/fuzz/oracle/obstacle-set.js';
import { createTriangles } from '../../scripts/fuzz/rounds/meshes.js';
import { hasPathCollision, hasMeshCollision, samplePose as randomPose3 } from '../support/mesh-oracle.js';
import { computeOracleClearance as oracle } from '../support/oracle.js';

function* generateContexts(count) {
  for (let seed = 0; seed < count; seed++) {
    const rng = new Rng(seed);
    const scenario = sampleScenario(rng, 14);
    const robot = sampleRobot(rng, scenario.cell);
    const clearance = new Clearance(createObstacleSet(scenario.world), robot);
    yield { ...scenario, rng, robot, clearance, turningRadius: scenario.cell };
  }
}

test('computes the clearance of a pose', () => {
  const seen = { free: 0, blocked: 0 };
  for (const samplingContext of generateContexts(100)) {
    const { rng, world, robot, clearance, cell } = samplingContext;
    for (let i = 0; i < 20; i++) {
      const pose = samplePose(rng, samplingContext);
      const expected = Math.max(0, oracle(world, robot, pose, cell));
      expect(Math.max(0, Math.min(cell, clearance.at(pose)))).toBeCloseTo(expected, 8);
      seen[expected > 0 ? 'free' : 'blocked']++;
    }
  }
  expect(Math.min(seen.free, seen.blocked)).toBeGreaterThan(100);
});

test('computes the clearance of every kind of segment', () => {
  const seen = { free: 0, blocked: 0 };
  for (const samplingContext of generateContexts(400)) {
    const { rng, world, robot, clearance, cell } = samplingContext;
    const from = samplePose(rng, samplingContext);
    if (clearance.at(from) < cell / 10) continue;
    const [length, rotation] = [cell * rng.sampleUniform(0, 4), rng.sampleUniform(-3, 3)];
    const to = { x: from.x + length * 0.6, y: from.y - length * 0.8 };
    const kind = rng.pickItem(['line', 'arc', 'arc', 'turn', 'slide', 'clothoid', 'clothoid']);
    const [startCurvature, endCurvature] = [rotation / length, rng.sampleUniform(-3, 3) / length];
    const motion = createMotion({
      kind,
      from,
      to,
      length,
      rotation,
      direction: rng.sampleSign(),
      startCurvature,
      endCurvature,
    });
    const steps = 120;
    const gaps = Array.from({ length: steps + 1 }, (_, i) => oracle(world, robot, motion.at(from, i / steps), cell));
    const minimum = Math.min(...gaps);
    const samplingError = (motion.length + clearance.circumscribedRadius * motion.turnRate) / steps / 2 + 1e-8;
    if (minimum < cell) expect(clearance.findContact(from, motion, Math.max(0, minimum + 1e-8))).toBeDefined();
    if (minimum > samplingError) expect(clearance.findContact(from, motion, minimum - samplingError)).toBeUndefined();
    seen[minimum > 0 ? 'free' : 'blocked']++;
  }
  expect(Math.min(seen.free, seen.blocked)).toBeGreaterThan(30);
});

test('checks collisions between 3-D boxes', () => {
  const rng = new Random(1);
  const plate = { centre: [0.2, 0, 0], half: [0.01, 1.5, 0.5] };
  const rod = { centre: [0.5, 0.2, 0], half: [0.7, 0.2, 0.1] };
  const scene = new BoxScene([plate], [rod]);
  const world = { obstacles: createTriangles(plate), robot: createTriangles(rod) };
  const seen = { free: 0, blocked: 0 };
  for (let i = 0; i < 80; i++) {
    const [from, to] = [randomPose3(rng, 1.5), randomPose3(rng, 1.5)];
    expect(scene.computeClearance(from) <= 0).toBe(hasMeshCollision(world, from));
    const free = scene.isMotionFree(from, to);
    expect(hasPathCollision(world, [from, to], free ? 30 : 200)).toBe(!free);
    seen[free ? 'free' : 'blocked']++;
  }
  expect(Math.min(seen.free, seen.blocked)).toBeGreaterThan(15);
});
