import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parsePaths, parseWorld, pathThrough, timePath } from '../../src/index.js';
import { formatCsvTable } from '../../src/io/tables/csv.js';
import { createSegmentPath } from '../support/segment-paths.js';
import { runCli, createTempDirectory } from '../support/command.js';
import { computeOracleClearance } from '../support/oracle.js';
import { findElements } from '../support/svg-reader.js';

const createTempFile = createTempDirectory();
const yard = JSON.stringify({
  bounds: { minX: 0, minY: 0, maxX: 10, maxY: 6 },
  start: [1, 3, 0],
  goal: [9, 3, 0],
  obstacles: [{ circle: [5, 3], radius: 1 }],
});
const world = createTempFile('yard.json', yard);
const base = { radius: 0.2, margin: 0.05, maxSpeed: 1.5, maxAcceleration: 1 };
const vehicles = {
  car: { ...base, drive: 'car', turningRadius: 1, wheelbase: 0.5, maxSteeringRate: 0.5 },
  differential: { ...base, drive: 'differential', maxAngularAcceleration: 2 },
  omni: { ...base, drive: 'omni' },
};
const createVehicleArgs = (name) =>
  `${world} --planner prm --samples 300 --vehicle ${createTempFile(`${name}.json`, JSON.stringify(vehicles[name]))}`;

it.each(Object.keys(vehicles))('drives a %s, and its report matches its CSV', async (name) => {
  const command = `drive ${createVehicleArgs(name)} --latency 0.06 --position-noise 0.01`;
  const report = JSON.parse((await runCli(command, '--format json')).out);
  const { code, out, err } = await runCli(command, '--format csv');
  const [poses] = parsePaths(out);
  expect([code, report.status]).toEqual([0, 'arrived']);
  expect(err).toMatch(/^arrived: .* s .*greatest error .*least clearance /m);
  expect(report.time).toBeCloseTo(0.02 * (poses.length - 1), 9);
  expect(report.endError).toBeCloseTo(Math.hypot(poses.at(-1).x - 9, poses.at(-1).y - 3), 9);
  expect(report.clearance).toBeCloseTo(
    Math.min(...poses.map((pose) => computeOracleClearance(parseWorld(yard), base, pose, 9))),
    3,
  );
  const plan = JSON.parse((await runCli(`plan ${createVehicleArgs(name)} --step 0.001 --format json`)).out);
  const computePathError = ({ x, y }) =>
    Math.sqrt(plan.poses.reduce((min, pathPose) => Math.min(min, (pathPose.x - x) ** 2 + (pathPose.y - y) ** 2), 9));
  expect(Math.abs(report.greatestError - Math.max(...poses.map(computePathError)))).toBeLessThan(6e-4);
});

it('fails on a collision that the planned path does not have', async () => {
  const corridor = createTempFile(
    'corridor.json',
    JSON.stringify({ bounds: { minX: 0, minY: -0.203, maxX: 9, maxY: 0.203 }, obstacles: [] }),
  );
  const command = `drive ${createVehicleArgs('omni').replace(world, corridor)} --from 1,0,0 --to 8,0,0 --margin 0 --format json`;
  expect((await runCli(command)).code).toBe(0);
  const { code, out } = await runCli(command, '--position-noise 0.05');
  const { status, contact, clearance } = JSON.parse(out);
  expect([code, status, clearance, Math.abs(contact.y)]).toEqual([1, 'collision', 0, expect.closeTo(0.003, 4)]);
});

it('writes one SVG in which the robot and both cursors are synchronized', async () => {
  const { out } = await runCli(`drive ${createVehicleArgs('car')} -o ${createTempFile('drive.svg')}`);
  const svg = readFileSync(createTempFile('drive.svg'), 'utf8');
  const seconds = /^arrived: ([\d.]+) s/.exec(out)[1];
  expect(findElements(svg, 'animateTransform').map(({ dur }) => dur)).toEqual(Array(4).fill(`${seconds}s`));
  expect(svg).toMatch(/>Speed<[^]*>Steering, rad</);
  expect((await runCli(`drive ${createVehicleArgs('car')} --to 1,3,0 --format svg`)).out).toMatch(/^<svg(?![^]*NaN)/);
});

it.each([
  ['--to 5,3', 1, 'goal-blocked'],
  ['--latency -1', 2, '--latency'],
  ['--time-step 0', 2, '--time-step'],
  ['--max-jerk 0', 2, '--max-jerk'],
])('reports the error for %s', async (flags, code, message) => {
  expect(await runCli(`drive ${createVehicleArgs('car')} ${flags}`)).toEqual({
    code,
    out: '',
    err: expect.stringContaining(message),
  });
});

it('requires a vehicle', async () => {
  expect(await runCli(`drive ${world}`)).toMatchObject({ code: 2, err: expect.stringContaining('needs --vehicle') });
});

it('applies the same limits in plan, whose CSV passes check', async () => {
  await runCli(
    `plan ${createVehicleArgs('car')} --max-steering-rate 20deg/s --max-jerk 2 --step 0.5 -o ${createTempFile('plan.csv')}`,
  );
  const [header, ...rows] = readFileSync(createTempFile('plan.csv'), 'utf8').trim().split('\n');
  expect(header).toMatch(/,steering,sharpness,acceleration,angularAcceleration,steeringRate$/);
  expect(Math.max(...rows.map((row) => Math.abs(+row.split(',').at(-1))))).toBeLessThan(Math.PI / 9 + 1e-9);
  expect(
    await runCli(`check ${world} ${createTempFile('plan.csv')} --vehicle ${createTempFile('car.json')}`),
  ).toMatchObject({
    code: 0,
    err: expect.stringMatching(/^warning: .*front axle.*\n$/),
  });
});

it('round-trips clothoids through CSV and JSON', () => {
  const path = createSegmentPath([[1, 0.5], [2, 0.5, -1], [-1, 0, 1]]); // prettier-ignore
  const points = timePath(path, { vehicle: vehicles.car }).sampleByDistance(0.7);
  const columns = ['x', 'y', 'theta', 'curvature', 'sharpness'];
  for (const text of [
    JSON.stringify(points),
    formatCsvTable(
      columns,
      points.map((point) => columns.map((key) => point[key])),
    ),
  ]) {
    expect(pathThrough(parsePaths(text)[0]).length).toBeCloseTo(4, 9);
  }
});
