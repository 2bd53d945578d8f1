// Keepout and speed masks on the command line.
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { loadWorld } from '../../src/node/index.js';
import { parseJsonLines, runCli, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
function writeMask(name, grayLevels, resolution) {
  createTempFile(`${name}.pgm`, `P2 ${grayLevels.length} 1 255\n${grayLevels.join(' ')}\n`);
  const thresholds = 'mode: scale\nnegate: 0\noccupied_thresh: 1\nfree_thresh: 0';
  return createTempFile(
    `${name}.yaml`,
    `image: ${name}.pgm\nresolution: ${resolution}\norigin: [0, 0, 0]\n${thresholds}\n`,
  );
}
const hall = writeMask('hall', [255, 255, 255], 4);
const keepout = writeMask('keepout', [255, 0], 5);
// An occupancy of 60% limits the speed to 40%.
const slow = writeMask('slow', [102], 20);
const limits = { maxSpeed: 1, maxAcceleration: 1 };
const vehicle = createTempFile('robot.json', JSON.stringify({ drive: 'differential', radius: 0.2, ...limits }));
const query = '--from 1,2,0 --to 11,2,0';
const slowTime = 10 / 0.4 + 0.4;

it('plans, checks and drives at the speed of a mask', async () => {
  const flags = `--vehicle ${vehicle} --speed-mask ${slow} --format json`;
  const [planned] = parseJsonLines((await runCli('plan', hall, query, flags)).out);
  expect(planned.duration).toBeCloseTo(slowTime, 6);
  expect(Math.max(...planned.poses.map(({ v }) => v))).toBeCloseTo(0.4, 9);
  const path = createTempFile('path.csv', 'x,y,theta\n1,2,0\n11,2,0\n');
  expect(parseJsonLines((await runCli('check', hall, path, flags)).out)[0].duration).toBeCloseTo(slowTime, 6);
  const driven = await runCli('drive', hall, query, flags, '--format csv');
  expect(Number(driven.out.trim().split('\n').at(-1).split(',')[0])).toBeGreaterThan(slowTime - 0.1);
});

it('reads absolute speeds', async () => {
  const absolute = `--speed-mask ${slow} --speed-unit absolute --speed-base 0.2 --speed-multiplier 0.005`;
  const { out } = await runCli(
    'plan',
    hall,
    query,
    absolute,
    '--samples 50 --max-speed 1 --max-acceleration 1 --format json',
  );
  expect(parseJsonLines(out)[0].duration).toBeCloseTo(10 / 0.5 + 0.5, 6);
});

it('saves masks with a planner, and rejects new masks for it', async () => {
  const saved = createTempFile('hall.roadspan');
  await runCli('build', hall, `--samples 50 --keepout ${keepout} --speed-mask ${slow} -o ${saved}`);
  expect((await runCli('plan', saved, '--from 1,2 --to 7,2')).out).toMatch(/touches a keepout zone/);
  const queries = createTempFile('queries.csv', 'x0,y0,x1,y1\n1,2,3,2\n1,2,11,2\n');
  const { out } = await runCli('plan', saved, `--queries ${queries} --threads 2 --format json`);
  expect(parseJsonLines(out)).toMatchObject([{ cost: expect.closeTo(5, 6) }, { status: 'goal-blocked' }]);
  for (const command of [`plan ${saved} ${query}`, `check ${saved} ${queries}`]) {
    expect(await runCli(command, `--keepout ${keepout}`)).toMatchObject({
      code: 2,
      err: expect.stringContaining('--keepout was fixed'),
    });
  }
});

it('names flags in warnings, and does not overwrite a mask', async () => {
  const blank = await runCli('plan', hall, query, `--samples 50 --speed-mask ${hall}`);
  expect(blank.err).toMatch(/^warning: --speed-mask marks nothing/);
  expect((await runCli('plan', hall, query, `--keepout ${keepout} --format text -o ${keepout}`)).err).toMatch(
    /is also an input/,
  );
});

it('applies masks to a JSON world, and rejects them for a mesh world', async () => {
  const yard = createTempFile(
    'yard.json',
    JSON.stringify({ bounds: { minX: 0, minY: 0, maxX: 12, maxY: 4 }, obstacles: [] }),
  );
  const world = await loadWorld(yard, { keepout: pathToFileURL(keepout), speedMask: slow });
  expect(world).toMatchObject({
    keepouts: [
      {
        polygon: [
          [5, 0],
          [10, 0],
          [10, 5],
          [5, 5],
        ],
      },
    ],
    speedZones: [{ share: 0.4 }],
  });
  await expect(loadWorld(createTempFile('meshes.cfg', '[problem]\n'), { keepout })).rejects.toThrow(
    /`keepout` is for a map/,
  );
});
