import { describe, expect, it } from 'vitest';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';
import { computeDistance, SLOW_CAR } from '../support/planner-cases.js';
import { createBoxObstacle } from '../support/vehicles.js';

const createTempFile = createTempDirectory();
const bounds = { minX: 0, minY: 0, maxX: 12, maxY: 8 };
const world = createTempFile('yard.json', JSON.stringify({ bounds, obstacles: [createBoxObstacle(5, 3, 7, 5)] }));
const car = `--vehicle ${createTempFile('car.json', JSON.stringify(SLOW_CAR))} --planner hybrid-astar`;
const runPlan = (flags) => runCli(`plan ${world} ${flags}`);
const getJsonResult = async (flags) => parseJsonLines((await runPlan(`${flags} --format json`)).out)[0];

describe('plan', () => {
  it('passes through each --via, and reports its distance along the path', async () => {
    const flags = `${car} --from 1,1,0 --to 11,1,0 --via 3,6 --via 8,6.5,0`;
    const { poses, viaDistances } = await getJsonResult(flags);
    for (const waypoint of [
      { x: 3, y: 6 },
      { x: 8, y: 6.5 },
    ])
      expect(poses.find((pose) => computeDistance(pose, waypoint) < 1e-9).v).toBeGreaterThan(0.2);
    expect((await runPlan(flags)).out).toContain(
      `via at ${viaDistances.map((distance) => +distance.toPrecision(4)).join(' and ')}`,
    );
  });

  it('names the --via that fails', async () => {
    const { code, out } = await runPlan('--from 1,1 --to 11,1 --via 3,6 --via 6,4');
    expect([code, out]).toEqual([1, expect.stringMatching(/^goal-blocked: at waypoint 2 of --via \(6, 4\)/)]);
  });

  it('reports that --closest did not reach the goal, in text, JSON and CSV', async () => {
    const flags = '--from 1,1 --to 5.5,4 --closest';
    expect(await runPlan(flags)).toMatchObject({
      code: 0,
      out: expect.stringMatching(/ends 0\.5\d* off the goal, as near as/),
    });
    expect((await getJsonResult(flags)).reached).toBe('closest');
    expect((await runPlan(`${flags} --format csv --no-poses`)).out).toMatch(/,reached\n.*,closest\n$/);
  });

  it.each([
    ['json', car],
    ['csv', car],
    ['csv', '--planner astar'],
    ['json', '--space dubins'],
  ])('keeps a --previous path from its own %s, with %s', async (format, flags) => {
    const previousFile = createTempFile(`earlier.${format}`);
    await runPlan(`${flags} --from 1,4,0 --to 11,4,0 -o ${previousFile}`);
    const query = `${flags} --from 1.3,4.01,0 --previous ${previousFile}`;
    expect((await getJsonResult(`${query} --to 11,4,0`)).previous).toBe('kept');
    expect((await runPlan(`${query} --to 10,7,0`)).out).toContain('previous path replaced');
  });

  it('grows a roadmap for a leg under --time-limit', async () => {
    const walls = [createBoxObstacle(4, 0, 4.2, 7.2), createBoxObstacle(8, 0.8, 8.2, 8)];
    const maze = createTempFile('maze.json', JSON.stringify({ bounds, obstacles: walls }));
    const command = `plan ${maze} --samples 2 --robot-radius 0.3 --from 1,1 --via 6,4 --to 11,7`;
    expect((await runCli(command)).out).toMatch(/^no-path: on the leg from the start to waypoint 1 of --via/);
    expect((await runCli(`${command} --time-limit 20`)).out).toMatch(/^solved: .*via at/);
  });
});
