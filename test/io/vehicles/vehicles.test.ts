import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseVehicle } from '../../../src/index.js';
import { loadVehicle } from '../../../src/node/index.js';
import { validateVehicleOption } from '../../../src/robot/vehicle.js';
import { fuzzParser, mutateBytes, mutateText, pickRandom } from '../../support/mutate.js';
import { captureError, TEXT_ENCODINGS } from '../support.js';
import {
  createController,
  createPlanner,
  DISC,
  DWB,
  formatNodes,
  GLOBAL_COSTMAP,
  HYBRID,
  LATTICE,
  MPPI,
  parseWithWarnings,
  PURE_PURSUIT,
} from './support.js';

const JSON_CAR = `{
  "drive": "car", // steered at the front
  "footprint": [[1, 0.3], [-0.2, 0.3], [-0.2, -0.3], [1, -0.3]],
  "turningRadius": 1.5,
  "reverse": true
}
`;

const NAV2_CAR = formatNodes({
  global_costmap: [
    'robot_radius: 0.9',
    'footprint: "[ [1.0, 0.3], [-0.2, 0.3], [-0.2, -0.3], [1.0, -0.3] ]"',
    'footprint_padding: 0.04',
    'plugins: [walls, band]',
    'band: { plugin: "nav2_costmap_2d::InflationLayer", inflation_radius: 0.8 }',
  ],
  ...createPlanner(
    HYBRID,
    'motion_model_for_search: REEDS_SHEPP',
    'minimum_turning_radius: 1.5',
    'reverse_penalty: 3.0',
  ),
  ...createController(
    MPPI,
    'motion_model: Ackermann',
    'AckermannConstraints.min_turning_r: 1.2',
    'vx_max: 2.0',
    'vx_min: -0.4',
  ),
  velocity_smoother: [
    'max_velocity: [1.5, 0.0, 1.1]',
    'min_velocity: [-1, 0, -1]',
    'max_accel: [0.7, 0, 2]',
    'max_decel: [-0.9, 0, -2]',
  ],
});

describe('JSON', () => {
  it('returns plain data', () => {
    expect(parseVehicle(JSON_CAR)).toStrictEqual(JSON.parse(JSON_CAR.replace(/\/\/.*/, '')));
  });

  it.each([
    [
      'turningRadius',
      'turnRadius',
      'v.json:4: the vehicle has the unknown key "turnRadius"; did you mean "turningRadius"?',
    ],
    ['1.5', '"wide"', 'v.json:4: "turningRadius" must be'],
    ['"car"', '"omni"', 'v.json:4: the vehicle has the "drive" omni, but "turningRadius" is for a car'],
    ['"car"', '"tank"', 'v.json:2: "drive" must be one of'],
    ['[1, 0.3]', '[1]', 'v.json:3: "footprint[0]" must be [x, y]'],
    [JSON_CAR, '[]', 'v.json:1: the vehicle must be an object'],
  ])('names the key and the line: %s as %s', (from, to, message) => {
    const error = captureError(() => parseVehicle(JSON_CAR.replace(from, to), { file: 'v.json' }));
    expect([error.code, error.message]).toEqual(['invalid-file', expect.stringContaining(message)]);
  });

  const directory = new URL('../../../environments/vehicles/', import.meta.url);
  it.each(readdirSync(directory))('%s is shipped with its speeds', async (name) => {
    expect((await loadVehicle(new URL(name, directory))).maxSpeed).toBeGreaterThan(0);
  });
});

describe('Nav2', () => {
  it('combines four nodes into a car, without a warning', () => {
    expect(parseWithWarnings(NAV2_CAR)).toEqual({
      vehicle: {
        ...parseVehicle(JSON_CAR),
        footprint: JSON.parse('[[1.04, 0.34], [-0.24, 0.34], [-0.24, -0.34], [1.04, -0.34]]'),
        // The padded rear edge is 0.24 from the origin, which leaves 0.56 of the inflation radius.
        ...{ inflation: 0.56, reverseCost: 3, maxAngularAcceleration: 2 },
        ...{ maxSpeed: 1.5, maxReverseSpeed: 0.4, maxAcceleration: 0.7, maxBraking: 0.9, maxTurnRate: 1 },
      },
      warnings: '',
    });
  });

  it('reads the same under a namespace, and with a node given twice', () => {
    const twice = NAV2_CAR + formatNodes({ global_costmap: ['resolution: 0.05'] });
    for (const text of [`tug:\n${NAV2_CAR.replace(/^/gm, '  ')}`, twice])
      expect(parseWithWarnings(text)).toEqual(parseWithWarnings(NAV2_CAR));
  });

  it.each([
    ['image: map.pgm', /no "ros__parameters"/],
    [formatNodes({ amcl: ['alpha1: 0.2'] }), /no costmap has a "footprint" or a "robot_radius"/],
    [
      formatNodes({ global_costmap: ['robot_radius: $(var r)'] }),
      /line 3: ".*robot_radius" must be a number.*not "\$\(var r\)"/,
    ],
    [formatNodes({ global_costmap: ['robot_radius: 0,3'] }), /line 3: .*must be a number/],
    [formatNodes({ global_costmap: ['footprint: "[[1, 0], [0, 1]"'] }), /line 3: .*must be corners/],
    [
      formatNodes({ global_costmap: ['footprint: "[[1, 1], [1, -1], [-1, 1], [-1, -1]]"'] }),
      /line 3: "footprint" .*cross/,
    ],
    [
      formatNodes({ ...DISC, ...createController(MPPI, 'motion_model: Tank') }),
      /line 10: .*DiffDrive, Omni or Ackermann/,
    ],
    [formatNodes({ ...DISC, ...createPlanner(HYBRID, 'motion_model_for_search: MOORE') }), /DUBIN, REEDS_SHEPP/],
    [formatNodes({ global_costmap: ['b: *x'] }), /line 3: the alias/],
    [formatNodes({ ...DISC, velocity_smoother: ['max_velocity: [1, 0, 0]'] }), /line 8: .*max_velocity\[2\]" is 0/],
  ])('rejects %j', (text, message) => expect(captureError(() => parseVehicle(text)).message).toMatch(message));
});

describe('a list of files', () => {
  const parseFiles = (...inputs) => parseWithWarnings(inputs).vehicle;
  const setRadius = (node, radius) => formatNodes({ [node]: [`robot_radius: ${radius}`, 'footprint_padding: 0'] });

  it('merges parameter files key by key', () => {
    const override = formatNodes(createController('vx_max: 0.7'));
    expect(parseFiles(NAV2_CAR, override)).toEqual({ ...parseFiles(NAV2_CAR), maxSpeed: 0.7 });
    expect(parseFiles(override, NAV2_CAR)).toEqual(parseFiles(NAV2_CAR));
    expect(parseFiles(setRadius(GLOBAL_COSTMAP, 0.6), setRadius(GLOBAL_COSTMAP, 0.2)).radius).toBe(0.2);
    expect(parseFiles(setRadius(GLOBAL_COSTMAP, 0.6), setRadius('/**', 0.2)).radius).toBe(0.2);
  });

  it('ranks a pattern by its first occurrence, as rcl does, if that gives the larger robot', () => {
    const base = setRadius('/**', 0.1) + setRadius(GLOBAL_COSTMAP, 0.6);
    expect([0.2, 0.9].map((radius) => parseFiles(base, setRadius('/**', radius)).radius)).toEqual([0.6, 0.9]);
  });

  it('applies JSON overrides, and removes the keys that they invalidate', () => {
    const overrides = { drive: 'differential', radius: 0.5, reverse: false };
    const vehicle = parseFiles(NAV2_CAR, JSON.stringify(overrides));
    expect(vehicle).toMatchObject({ ...overrides, maxSpeed: 1.5 });
    expect(Object.keys(vehicle).join()).not.toMatch(/footprint|turningRadius|maxReverseSpeed|reverseCost/);
  });

  it('prefers a JSON key to an assumption, in either order', () => {
    const parameters = formatNodes(createController(PURE_PURSUIT, 'use_rotate_to_heading: false'));
    for (const inputs of [
      [JSON_CAR, parameters],
      [parameters, JSON_CAR],
    ]) {
      const { vehicle, warnings } = parseWithWarnings(inputs);
      expect(vehicle).toMatchObject({ drive: 'car', turningRadius: 1.5, maxSpeed: 0.5 });
      expect(warnings).not.toContain('turning radius');
    }
    expect(parseFiles(JSON_CAR, formatNodes(DISC))).toMatchObject({ drive: 'car', turningRadius: 1.5, reverse: true });
  });

  it('accepts a shipped name', async () => {
    const file = new URL('../../../environments/vehicles/forklift.json', import.meta.url);
    expect(await loadVehicle(['passenger-car', file])).toMatchObject(await loadVehicle('forklift'));
  });

  it.each([
    [[NAV2_CAR, formatNodes(createController('vx_max: fast'))], 'b:4: '],
    [[JSON_CAR, '{\n"maxSpeed": -1}'], 'b:2: "maxSpeed" must be'],
    [[NAV2_CAR, JSON_CAR, NAV2_CAR], 'b: a JSON vehicle cannot be between'],
    [[], 'the list of vehicle files is empty'],
  ])('names the file that causes error %#', (inputs, message) => {
    expect(captureError(() => parseVehicle(inputs, { file: ['a', 'b', 'c'] })).message).toContain(message);
  });
});

it.each(TEXT_ENCODINGS)('reads both kinds as %s', (_, encode) => {
  for (const text of [JSON_CAR, NAV2_CAR]) expect(parseWithWarnings(encode(text))).toEqual(parseWithWarnings(text));
});

it.each([
  ['JSON', [JSON_CAR]],
  [
    'Nav2',
    [
      NAV2_CAR,
      formatNodes({
        '/**': ['robot_radius: &r 0.2'],
        ...createPlanner(LATTICE),
        ...createController(DWB, 'max_vel_x: *r'),
      }),
    ],
  ],
])('returns a valid vehicle or throws a RoadspanError for mutated %s', (_, samples) => {
  const mutate = (sample, random) => pickRandom([mutateText, mutateText, mutateBytes], random)(sample, random);
  fuzzParser(samples, mutate, (bytes) => {
    const vehicle = parseVehicle(bytes, { onWarning: () => {} });
    expect(() => validateVehicleOption(vehicle, 'vehicle')).not.toThrow();
  });
});
