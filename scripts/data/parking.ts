// The TPCAP parking cases: each path is checked by the tests' brute-force collision checker.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { checkPath, createPrm } from '../../src/index.js';
import { loadWorld } from '../../src/node/index.js';
import { findFirstCollision } from '../../test/support/oracle.js';

export async function checkParking(data: string): Promise<string> {
  const files = readdirSync(`${data}/tpcap`).filter((name) => name.endsWith('.csv'));
  assert.ok(files.length > 0, 'there are no cases');
  for (const file of files) {
    const world = await loadWorld(`${data}/tpcap/${file}`);
    const planner = createPrm(world, { space: 'reeds-shepp', turningRadius: 3, samples: 1000 });
    // Growth does not depend on the clock, so this limit only guards against a hang.
    const result = planner.growUntilSolved(world.start!, world.goal!, { timeLimit: 120 });
    assert.ok(result.status === 'solved', `${file}: ${result.status}`);
    assert.deepEqual([result.path.start, result.path.end], [world.start, world.goal], file);
    assert.equal(findFirstCollision(world, world.robot!, result.path, 0.05), undefined, `${file}: the path collides`);
    assert.equal(checkPath(world, result.path.sample(0.1), { turningRadius: 3 }).firstFault, undefined, file);
  }
  return `${files.length} cases are solved by free and drivable paths`;
}
