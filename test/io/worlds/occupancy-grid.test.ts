import { expect, it } from 'vitest';
import { parseWorld } from '../../../src/index.js';
import { loadWorld } from '../../../src/node/index.js';
import { getCellIndex } from '../../../src/world/world.js';
import { runCli, createTempDirectory } from '../../support/command.js';
import { createGridMessage, encodeGridData } from '../../support/grid-messages.js';

const resolveTempFile = createTempDirectory();
const message = createGridMessage(['.#?', '1.7'], { resolution: 0.05, x: -1, y: 2 });
const parseMessage = (value, options = {}) => parseWorld(JSON.stringify(value), options);
const overrideInfo = (info) => ({ ...message, info: { ...message.info, ...info } });
const overrideOrientation = (orientation) => overrideInfo({ origin: { ...message.info.origin, orientation } });

it('returns the same world as the equivalent raw image, whose top row comes last', () => {
  const yaml = 'image: a.pgm\nresolution: 0.05\norigin: [-1, 2, 0]\nnegate: 0\nmode: raw';
  const image = Buffer.from('P2 3 2 255  10 0 70  0 100 255 ');
  const thresholds = '\noccupied_thresh: 0.65\nfree_thresh: 0.2';
  expect(message.info.resolution).not.toBe(0.05);
  expect(parseMessage(message, { occupiedThreshold: 100 })).toEqual({
    ...parseWorld(yaml + thresholds, { readFile: () => image }),
    frame: 'map',
  });
});

it.each(
  Object.entries({
    'ROS 1': { ...message, header: { seq: 3, stamp: { secs: 1, nsecs: 2 }, frame_id: '/map' } },
    base64: encodeGridData(message),
    'bytes without a sign': { ...message, data: message.data.map((value) => value & 255) },
    "rosbridge's message": { op: 'publish', topic: '/map', msg: encodeGridData(message) },
    "rosbridge's answer to GetMap": { op: 'service_response', result: true, values: { map: message } },
    'an orientation left at zero': overrideOrientation({ x: 0, y: 0, z: 0, w: 0 }),
    'an orientation without its zeros': overrideOrientation({ w: 1 }),
    'the opposite quaternion': overrideOrientation({ x: 0, y: 0, z: 0, w: -1 }),
  }),
)('parses %s identically', (_, form) =>
  expect(parseMessage(form)).toEqual({ ...parseMessage(message), frame: expect.stringMatching(/^\/?map$/) }),
);

it('classifies values by the thresholds, and warns if the default threshold matters', () => {
  const all = {
    ...overrideInfo({ width: 102, height: 1 }),
    data: Array.from({ length: 102 }, (_, index) => index - 1),
  };
  for (const options of [
    {},
    { occupiedThreshold: 100 },
    { occupiedThreshold: 50, freeThreshold: 20, unknown: 'free' },
  ]) {
    const warnings = [];
    const { blocked, costs } = parseMessage(all, {
      ...options,
      onWarning: (warning) => warnings.push(warning.message),
    });
    const { occupiedThreshold = 65, freeThreshold = 0, unknown } = options;
    const hasCost = (value) => value > freeThreshold && value < occupiedThreshold;
    expect([...blocked]).toEqual(
      all.data.map((value) => (value < 0 ? (unknown ? 0 : 2) : +(value >= occupiedThreshold))),
    );
    expect([...costs]).toEqual(all.data.map((value) => (hasCost(value) ? Math.floor((254 * value) / 100) : 0)));
    expect(warnings).toEqual(options.occupiedThreshold ? [] : [expect.stringContaining('`occupiedThreshold` to 100')]);
  }
  expect(parseMessage(createGridMessage(['.#?']))).not.toHaveProperty('costs');
});

it('warns that a map of zeros and ones has no obstacle', () => {
  const warnings = [];
  for (const maxValue of [0, 1, 100])
    parseMessage(
      { ...message, data: [0, -1, 0, maxValue, 0, 0] },
      { onWarning: (warning) => warnings.push(warning.message) },
    );
  expect(warnings).toEqual([expect.stringContaining('its highest value is 1 of 100')]);
});

it('rotates the map about its origin', () => {
  const world = parseMessage(createGridMessage(['..#', '...'], { resolution: 1, x: 10, y: 20, yaw: Math.PI / 2 }));
  expect(getCellIndex(world, 9.5, 22.5)).toBe(2);
});

it.each([
  [{ ...message, data: [0, 0] }, '"data" has 2 values, but 3 × 2 cells need 6'],
  [{ ...message, data: undefined }, '"data" is missing'],
  [{ data: message.data }, '"info" is missing'],
  ...[101, -2, 0.5, 256, '0', null, true].map((invalidValue) => [
    { ...message, data: message.data.with(4, invalidValue) },
    '"data[4]" must',
  ]),
  [encodeGridData({ ...message, data: message.data.with(4, -2) }), 'the byte 254 for cell 4'],
  [{ ...message, data: '<sequence type: int8, length: 6>' }, 'not base64'],
  [overrideInfo({ width: 0 }), '"info.width" must'],
  [overrideInfo({ width: 2 ** 20, height: 2 ** 20 }), 'cells are over the limit'],
  [overrideInfo({ resolution: 0 }), '"info.resolution" must'],
  [overrideInfo({ origin: [0, 0, 0] }), '"info.origin" must be { position, orientation }'],
  [overrideOrientation({ z: 1.57 }), 'must have length 1'],
  [overrideOrientation({ yaw: 1 }), 'unknown key "yaw"'],
  [overrideOrientation({ x: 1, y: 0, z: 0, w: 0 }), 'turns it over'],
])('rejects an invalid message: %#', (invalidMessage, cause) =>
  expect(() => parseMessage(invalidMessage)).toThrow(cause),
);

it('accepts thresholds from loadWorld and from flags, and rejects them for other formats', async () => {
  const map = resolveTempFile('map.json', JSON.stringify(createGridMessage(['.7.'], { resolution: 1 })));
  expect([...(await loadWorld(map, { occupiedThreshold: 80 })).blocked]).toEqual([0, 0, 0]);
  const plan = `plan ${map} --planner astar --from 0.5,0.5 --to 2.5,0.5`;
  expect(await runCli(plan)).toMatchObject({ code: 1, err: expect.stringContaining('--occupied-threshold to 100') });
  expect(await runCli(plan, '--occupied-threshold 100')).toMatchObject({ code: 0, err: '' });
  expect(() => parseMessage(message, { freeThreshold: 65 })).toThrow('must be below');
  for (const other of ['office.yaml', 'warehouse.json', 'window.cfg'])
    await expect(loadWorld(`environments/${other}`, { freeThreshold: 5 })).rejects.toThrow('is for an OccupancyGrid');
});
