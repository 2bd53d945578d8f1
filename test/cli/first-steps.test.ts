// Getting started: the same query in each subcommand, rendering the map, and keepout shapes.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { planPath, withMasks } from '../../src/index.js';
import { loadVehicle, loadWorld } from '../../src/node/index.js';
import { runCli, createTempDirectory } from '../support/command.js';
import { runServeSession, createErrorMatcher, ROVER, YARD } from './serve/client.js';

const createTempFile = createTempDirectory();
const yard = createTempFile('yard.json', JSON.stringify(YARD));
const rover = `--vehicle ${createTempFile('rover.json', JSON.stringify(ROVER))}`;
const shapes = [
  { circle: [5, 1], radius: 1.2 },
  { circle: [5, 4.2], radius: 0.5 },
];
const zones = createTempFile('zones.json', JSON.stringify(shapes));
const runJson = async (...args) => JSON.parse((await runCli(...args, '--format json')).out);

it.each([
  ['', 'hybrid-astar'],
  ['--seed 2', 'hybrid-astar'],
  ['--planner prm --samples 200', 'prm'],
])('drives and serves the path that plan shows, with "%s"', async (flags, planner) => {
  const commonFlags = `${rover} ${flags}`.trim();
  const { length } = await runJson('plan', yard, commonFlags);
  expect(await runJson('drive', yard, commonFlags)).toMatchObject({ status: 'arrived', planner, length });
  expect((await runCli('drive', yard, commonFlags, '--format svg')).out).toContain(`yard.json, ${planner}, arrived`);
  for (const first of [yard, '']) {
    await runServeSession(`${first} ${commonFlags}`.trim(), function* () {
      if (!first) yield { op: 'update', world: YARD };
      expect(yield { op: 'info' }).toMatchObject({ planner });
      expect(yield { op: 'plan' }).toMatchObject({ length });
    });
  }
});

it.each(['plan', 'drive', 'serve', 'build'])(
  'documents the default planner for a vehicle in the help of %s',
  async (name) => {
    const help = (await runCli(name, '--help')).out.replace(/\s+/g, ' ');
    expect(help.includes('With --vehicle the default is hybrid-astar')).toBe(name !== 'build');
  },
);

it('drives a loop through waypoints, and to the closest reachable position', async () => {
  const lap = `drive ${yard} ${rover} --to 1,3,0 --via 5,1 --via 8,3 --via 5,5`;
  expect((await runJson(lap)).length).toBeGreaterThan(2 * Math.hypot(4, 2) + 2 * Math.hypot(3, 2));
  expect((await runCli(lap, '--format svg')).out.match(/class="via"/g)).toHaveLength(3);
  const blocked = `drive ${yard} ${rover} --to 5,3`;
  expect(await runJson(blocked)).toMatchObject({ status: 'goal-blocked' });
  expect(await runJson(blocked, '--closest')).toMatchObject({ status: 'arrived', reached: 'closest' });
  expect((await runCli(blocked, '--closest')).out).toMatch(/^arrived at the closest place/);
});

it('does not crop the world in the drive SVG if it fits the page', async () => {
  const { out } = await runCli('drive', yard, rover, '--from 1,1,90deg --to 1,5,90deg --format svg');
  const [, width, height] = /<svg x="[^"]*" y="[^"]*" width="([^"]*)" height="([^"]*)"/.exec(out);
  expect(width / height).toBeCloseTo(836 / 520, 2);
});

it('avoids keepout shapes from a file or a list', async () => {
  for (const keepout of [zones, createTempFile('zones', JSON.stringify(shapes)), shapes])
    expect((await loadWorld(yard, { keepout })).keepouts).toEqual(shapes);
  const expectDetourAbove = ({ poses }) => expect(Math.max(...poses.map(({ y }) => y))).toBeGreaterThan(4.9);
  expectDetourAbove(await runJson('plan', yard, rover, `--keepout ${zones}`));
  await runServeSession(`${rover} --keepout ${zones}`, function* () {
    yield { op: 'update', world: YARD };
    expectDetourAbove(yield { op: 'plan' });
  });
  await expect(loadWorld(yard, { keepout: [{ circle: [1] }] })).rejects.toThrow('keepout[0]');
});

it('suggests updateWorld where keepout shapes are not accepted', async () => {
  const world = await loadWorld(yard);
  const hint = 'updateWorld(world, { keepouts })';
  expect(() => planPath(world, world.start, world.goal, { keepout: shapes })).toThrow(hint);
  expect(() => withMasks(world, { keepout: shapes })).toThrow(hint);
});

it('draws a world that has no query', async () => {
  const bare = createTempFile('bare.json', JSON.stringify({ bounds: YARD.bounds, obstacles: YARD.obstacles }));
  const svgFile = createTempFile('map.svg', '');
  const { code, err } = await runCli('plan', bare, `--keepout ${zones} -o ${svgFile}`);
  expect([code, err]).toEqual([2, expect.stringContaining('no query was given')]);
  expect(readFileSync(svgFile, 'utf8')).toMatch(/^<svg[^]*keep/);
  expect(await runCli('plan', bare, '--from 1,1 --format svg')).toMatchObject({ code: 2, out: '' });
});

it('resolves a bundled vehicle by name, and lists the names for an unknown one', async () => {
  expect(await loadVehicle('forklift')).toEqual(await loadVehicle('environments/vehicles/forklift.json'));
  expect(await runJson('plan', yard, '--vehicle small-robot')).toMatchObject({ status: 'solved' });
  const { code, err } = await runCli('plan', yard, '--vehicle truck');
  expect([code, err]).toEqual([2, expect.stringContaining('forklift, passenger-car, race-car, small-robot')]);
  await expect(loadVehicle('forklift.json')).rejects.toMatchObject({ code: 'file-not-found' });
});

it('returns an SVG from serve for solved and unsolved plans', () =>
  runServeSession(`${yard} ${rover}`, function* () {
    expect(yield { id: 1, op: 'plan', format: 'svg' }).toMatchObject({ svg: expect.stringContaining('class="path"') });
    const failed = { status: 'goal-blocked', svg: expect.stringContaining('class="goal"') };
    expect(yield { op: 'plan', goal: [5, 3], format: 'svg' }).toMatchObject(failed);
    expect(yield { op: 'plan', format: 'svg', frame: 'map' }).toMatchObject(
      createErrorMatcher('invalid-argument', '`frame`'),
    );
    expect(yield { op: 'trajectory', path: 1, format: 'svg' }).toMatchObject(
      createErrorMatcher('invalid-argument', '`format`'),
    );
  }));

it('warns about degrees once, and never for the pose in a control loop', () =>
  runServeSession(`${yard} ${rover}`, function* () {
    yield { op: 'navigate', goal: [9, 3, 0] };
    const command = yield { op: 'steer', pose: [1, 3, -6.31], dt: 0.1 };
    expect(command).toMatchObject({ status: 'tracking' });
    expect(command).not.toHaveProperty('warnings');
    expect(yield { op: 'plan', start: [1, 3, 90], step: -1 }).toHaveProperty('error');
    expect(yield { op: 'plan', start: [1, 3, 90] }).toMatchObject({ warnings: [expect.stringContaining('degrees')] });
    expect(yield { op: 'plan', start: [1, 3, -6.31] }).not.toHaveProperty('warnings');
  }));
