// Repeated --vehicle, the costmap filters of Nav2's parameters, and the --no- forms of flags.
import { expect, it } from 'vitest';
import { loadVehicleWithFilters, loadWorld } from '../../src/node/index.js';
import { parseJsonLines, runCli, runCliWithStdin, createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();
function writeMap(name: string, grayLevel: number): string {
  createTempFile(`${name}.pgm`, `P2 1 1 255 ${grayLevel}\n`);
  const thresholds = 'mode: scale\nnegate: 0\noccupied_thresh: 1\nfree_thresh: 0';
  return createTempFile(`${name}.yaml`, `image: ${name}.pgm\nresolution: 8\norigin: [0, 0, 0]\n${thresholds}\n`);
}
const world = createTempFile('world.json', '{"bounds": {"minX": 0, "minY": 0, "maxX": 8, "maxY": 8}, "obstacles": []}');
/** The mask value is 20. */
const speedMask = writeMap('speed', 204);
const parameters = createTempFile(
  'params.yaml',
  `global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.2
      filters: [zones, limits]
      zones: { plugin: "nav2_costmap_2d::KeepoutFilter" }
      limits: { plugin: "nav2_costmap_2d::SpeedFilter" }
keepout_mask_server:
  ros__parameters: { yaml_filename: aisles.yaml }
speed_filter_info_server:
  ros__parameters: { type: 1, base: 5.0, multiplier: 1.0 }
`,
);
const limits = createTempFile('limits.json', '{"maxSpeed": 2, "maxAcceleration": 100}');
const vehicleFlags = `--vehicle ${parameters} --vehicle ${limits}`;
const query = '--from 1,4,0 --to 7,4,0';
const path = createTempFile('path.csv', 'x,y,theta\n1,4,0\n7,4,0\n');

it.each([
  ['', 0.5],
  ['--speed-base 30', 1],
  ['--speed-multiplier 2', 0.9],
  ['--speed-unit absolute --speed-multiplier 0.01', 0.2],
])('reads a speed mask by the parameter file, overridden by "%s"', async (overrides, expectedSpeed) => {
  const flags = `${vehicleFlags} --speed-mask ${speedMask} --format json ${overrides}`.trim();
  for (const command of [`plan ${world} ${query}`, `check ${world} ${path}`]) {
    expect(parseJsonLines((await runCli(command, flags)).out)[0].duration).toBeCloseTo(6 / expectedSpeed, 1);
  }
  const request = '{"op": "plan", "start": [1, 4, 0], "goal": [7, 4, 0]}\n';
  const served = await runCliWithStdin(() => [request], 'serve', world, flags.replace(' --format json', ''));
  expect(parseJsonLines(served.out)[0].duration).toBeCloseTo(6 / expectedSpeed, 1);
});

it('reads a speed mask by the parameter file in the library', async () => {
  const { filters } = await loadVehicleWithFilters(parameters, { onWarning() {} });
  expect((await loadWorld(world, { speedMask, filters })).speedZones).toMatchObject([{ share: 0.25 }]);
  expect((await loadWorld(world, { filters })).speedZones).toBeUndefined();
});

it.each([
  `plan ${world} ${query}`,
  `drive ${world} ${query}`,
  `check ${world} ${path}`,
  `serve ${world}`,
  `build ${world} --samples 20`,
  `bench ${world} --planner hybrid-astar --count 1`,
  `compare ${world} --samples 20 --spanners none --pairs 5 --timed-queries 0`,
])('merges vehicle files and names the masks to pass: %#', async (command) => {
  const { code, err } = await runCli(command, vehicleFlags);
  expect(code).toBe(0);
  expect(err).toMatch(/"aisles.yaml" as --keepout\n[^]*as --speed-mask/);
});

it('merges vehicle files in order', async () => {
  const slower = createTempFile('slower.json', '{"maxSpeed": 1}');
  const getDuration = async (...files: string[]) => {
    const flags = [parameters, ...files].map((name) => `--vehicle ${name}`);
    return parseJsonLines((await runCli('check', world, path, '--format json', ...flags)).out)[0].duration;
  };
  expect(await getDuration(limits, slower)).toBeCloseTo(6, 1);
  expect(await getDuration(slower, limits)).toBeCloseTo(3, 1);
});

it('repeats --vehicle and keeps a --no- flag in the command that compare recommends', async () => {
  const flags = '--samples 20 --spanners none --pairs 5 --timed-queries 0 --no-cell-costs';
  const { out } = await runCli('compare', world, vehicleFlags, flags);
  expect(out).toContain(`${vehicleFlags} --samples 20 --no-cell-costs`);
});

it.each([
  `plan ${world} ${query} --vehicle small-robot --no-reverse --no-cell-costs --no-closest --no-show-graph --poses`,
  `plan ${world} ${query} --planner astar --no-exact-ends --no-cell-costs`,
  `check ${world} ${path} --reverse`,
  `serve ${world} --planner astar --no-end-with-parent`,
  'primitives unicycle --no-turn-in-place',
])('accepts both forms of a boolean flag: %#', async (command) => {
  expect(await runCli(command)).toMatchObject({ code: 0, err: '' });
});

it('uses the last form of a repeated boolean flag', async () => {
  const getReverseLength = async (flags: string) => {
    const command = `plan ${world} --from 5,4,0 --to 4,4,0 --vehicle small-robot --format json ${flags}`;
    return parseJsonLines((await runCli(command)).out)[0].reverseLength;
  };
  expect(await getReverseLength('--reverse --no-reverse')).toBe(0);
  expect(await getReverseLength('--no-reverse --reverse')).toBeGreaterThan(0);
});
