// --min-margin, and the reduced `margin` of a result, through `plan` and `serve`.
import { expect, it } from 'vitest';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';
import { runServeSession } from './serve/client.js';

const file = createTempDirectory();
// The only opening is 0.7 wide, which leaves the robot 0.15 on each side.
const obstacles = [
  [0, 1.65],
  [2.35, 4],
].map(([minY, maxY]) => ({
  polygon: [
    [2.9, minY],
    [3.1, minY],
    [3.1, maxY],
    [2.9, maxY],
  ],
}));
const world = file(
  'door.json',
  JSON.stringify({ bounds: { minX: 0, minY: 0, maxX: 6, maxY: 4 }, obstacles, start: [1, 2, 0], goal: [5, 2, 0] }),
);
const vehicle = file('rover.json', JSON.stringify({ drive: 'differential', radius: 0.2 }));
const flags = `${world} --vehicle ${vehicle} --margin 0.3`;

it('reduces the margin only with --min-margin, and reports it', async () => {
  const planAsJson = async (extraFlags) =>
    parseJsonLines((await runCli(`plan ${flags} --format json${extraFlags}`)).out)[0];
  expect((await planAsJson('')).status).not.toBe('solved');
  const { margin } = await planAsJson(' --min-margin 0.1');
  expect(margin).toBeGreaterThanOrEqual(0.1);
  expect(margin).toBeLessThanOrEqual(0.15);
  expect((await runCli(`plan ${flags} --min-margin 0.1`)).out).toMatch(/margin reduced to 0\.1/);
});

it('reports the reduced margin through serve', () =>
  runServeSession(`${flags} --min-margin 0.1`, function* () {
    expect(yield { op: 'plan' }).toMatchObject({ status: 'solved', margin: expect.closeTo(0.125, 1) });
  }));
