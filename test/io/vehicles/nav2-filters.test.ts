import { expect, it } from 'vitest';
import { parseVehicleSources } from '../../../src/io/vehicles/parse-vehicle.js';
import { formatNodes, GLOBAL_COSTMAP, LOCAL_COSTMAP, parseWithWarnings } from './support.js';

const COSTMAP = [
  'robot_radius: 0.25',
  'filters: [zones, limits]',
  'zones: { plugin: "nav2_costmap_2d::KeepoutFilter", filter_info_topic: /zone_info }',
  'limits: { plugin: "nav2_costmap_2d::SpeedFilter", filter_info_topic: /limit_info }',
];
const SERVERS = {
  map_server: ['yaml_filename: hall.yaml'],
  unused_filter_server: ['type: 1', 'filter_info_topic: other_info', 'base: 50.0'],
  first: ['type: 0', 'filter_info_topic: zone_info', 'mask_topic: /a'],
  second: ['type: 2', 'filter_info_topic: limit_info', 'mask_topic: /b', 'base: 0.1', 'multiplier: 0.02'],
  third: ['topic_name: b', 'yaml_filename: slow.yaml'],
  fourth: ['topic_name: a', 'yaml_filename: closed.yaml'],
};

function readFilters(nodes) {
  return parseVehicleSources([{ input: formatNodes(nodes), file: undefined }], { onWarning: () => {} }).filters;
}

it('follows the topics from each filter to its info server and mask server', () => {
  expect(readFilters({ [GLOBAL_COSTMAP]: COSTMAP, ...SERVERS })).toEqual({
    keepout: { maskFiles: ['closed.yaml'] },
    speedMask: { maskFiles: ['slow.yaml'], settings: { speedUnit: 'absolute', speedBase: 0.1, speedMultiplier: 0.02 } },
  });
});

it("falls back to node names, and applies Nav2's default base and multiplier", () => {
  const servers = { keepout_mask_server: ['yaml_filename: k.yaml'], costmap_filter_info_server: ['type: 1'] };
  expect(readFilters({ [LOCAL_COSTMAP]: COSTMAP, ...servers })).toEqual({
    keepout: { maskFiles: ['k.yaml'] },
    speedMask: { maskFiles: [], settings: { speedUnit: 'percent', speedBase: 0, speedMultiplier: 1 } },
  });
});

it.each([
  ['limits.enabled: False', ['keepout']],
  ['limits.enabled: SET_BY_LAUNCH_FILE', ['keepout', 'speedMask']],
  ['filters: [limits]', ['speedMask']],
])('with %s, reports %j', (line, expected) => {
  expect(Object.keys(readFilters({ [GLOBAL_COSTMAP]: [...COSTMAP, line] }))).toEqual(expected);
});

it('names each mask that is not in appliedMasks', () => {
  const text = formatNodes({ [GLOBAL_COSTMAP]: COSTMAP, ...SERVERS });
  expect(parseWithWarnings(text).warnings).toContain('pass "closed.yaml" as `keepout`');
  const { warnings } = parseWithWarnings(text, { appliedMasks: ['keepout'] });
  expect(warnings).not.toContain('keepout');
  expect(warnings).toContain('"slow.yaml" as `speedMask`, with `speedUnit` absolute, `speedBase` 0.1');
});
