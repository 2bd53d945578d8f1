// The costmap filters that Nav2's parameter files configure. Their masks are part of the world, not of the vehicle.
import { emitWarning, type ReadOptions } from '../../core/errors.js';
import { createRangeValidator } from '../../core/options.js';
import type { SpeedMaskOptions } from '../../world/zones/with-masks.js';
import type { Nav2Stack } from './nav2-nodes.js';
import { isWildcard, mergeBlocks, type ParameterBlock } from './ros-parameter-files.js';
import type { Parameters } from './ros-parameters.js';

export interface CostmapFilter {
  /** The `yaml_filename` of each of its mask servers, verbatim. Empty if the launch file sets it. */
  readonly maskFiles: readonly string[];
}

/** The filters in use, under the names of the options that take their masks. */
export interface CostmapFilters {
  readonly keepout?: CostmapFilter;
  readonly speedMask?: CostmapFilter & {
    /** The `type`, `base` and `multiplier` of its filter info server, if the files configure that node. */
    readonly settings?: Required<SpeedMaskOptions>;
  };
}

export type MaskName = keyof CostmapFilters;

interface Server {
  readonly name: string;
  readonly parameters: Parameters;
}

/** `infoTypes` are the values of a filter info server's `type`. `keyword` identifies the filter in a node name. */
const FILTER_KINDS = {
  keepout: { plugin: /KeepoutFilter/i, infoTypes: [0], keyword: 'keepout' },
  speedMask: { plugin: /SpeedFilter/i, infoTypes: [1, 2], keyword: 'speed' },
};
const ABSOLUTE_SPEED_TYPE = 2;

export function readCostmapFilters(stacks: readonly Nav2Stack[], blocks: readonly ParameterBlock[]): CostmapFilters {
  const plugins = stacks
    .flatMap(({ nodes }) => [nodes.global_costmap, nodes.local_costmap])
    .flatMap((costmap) =>
      ['plugins', 'filters'].flatMap((list) => costmap.getStrings(list) ?? []).map((name) => costmap.getGroup(name)),
    )
    .filter((plugin) => plugin.isEnabled);
  const servers = listServers(blocks);
  const keepout = resolveFilter('keepout', plugins, servers);
  const speed = resolveFilter('speedMask', plugins, servers);
  const infoServer = speed?.infoServers[0];
  return {
    ...(keepout && { keepout: { maskFiles: keepout.maskFiles } }),
    ...(speed && {
      speedMask: { maskFiles: speed.maskFiles, ...(infoServer && { settings: readSpeedSettings(infoServer) }) },
    }),
  };
}

/** Warns about each filter whose mask is not in `appliedMasks`. */
export function warnAboutMasks(filters: CostmapFilters, appliedMasks: readonly MaskName[], options: ReadOptions): void {
  for (const name of ['keepout', 'speedMask'] as const) {
    const filter = filters[name];
    if (filter === undefined || appliedMasks.includes(name)) continue;
    const mask = filter.maskFiles.map((file) => JSON.stringify(file)).join(' and ') || 'its mask';
    const settings = name === 'speedMask' ? Object.entries(filters.speedMask?.settings ?? {}) : [];
    const suffix = settings
      .map(([key, value], index) => `${index === 0 ? ', with' : ','} \`${key}\` ${value}`)
      .join('');
    const problem = `Nav2 uses a ${FILTER_KINDS[name].keyword} filter, whose zones are not part of the vehicle`;
    emitWarning(options, `${problem}; pass ${mask} as \`${name}\`${suffix}`);
  }
}

/** Filter servers have arbitrary node names, so every node with `type` or `yaml_filename` is a candidate. */
function listServers(blocks: readonly ParameterBlock[]): Server[] {
  const blocksByName = new Map<string, ParameterBlock[]>();
  for (const block of blocks) {
    const name = block.pattern.at(-1) ?? '';
    if (!isWildcard(name) && !blocksByName.get(name)?.push(block)) blocksByName.set(name, [block]);
  }
  return [...blocksByName]
    .map(([name, nodeBlocks]) => ({ name, parameters: mergeBlocks(nodeBlocks) }))
    .filter(({ parameters }) => parameters.get('type') ?? parameters.get('yaml_filename'));
}

/** Follows the topics from a filter to its info server and its mask server. Launch files may remap them. */
function resolveFilter(
  maskName: MaskName,
  plugins: readonly Parameters[],
  servers: readonly Server[],
): { infoServers: Parameters[]; maskFiles: string[] } | undefined {
  const kind = FILTER_KINDS[maskName];
  const filters = plugins.filter((plugin) => kind.plugin.test(plugin.getString('plugin') ?? ''));
  if (filters.length === 0) return undefined;

  const infoCandidates = servers.filter(
    ({ name, parameters }) =>
      (name.includes('filter') || parameters.get('filter_info_topic') || parameters.get('mask_topic')) &&
      !parameters.get('yaml_filename') &&
      kind.infoTypes.includes(parameters.getNumber('type', createRangeValidator(0, 255)) ?? 0),
  );
  const infoTopics = new Set(filters.map((filter) => getTopic(filter, 'filter_info_topic', 'costmap_filter_info')));
  const connected = infoCandidates.filter(({ parameters }) =>
    infoTopics.has(getTopic(parameters, 'filter_info_topic', 'costmap_filter_info')),
  );
  const infoServers = (connected.length > 0 ? connected : infoCandidates).map(({ parameters }) => parameters);

  const maskTopics = new Set(infoServers.map((server) => getTopic(server, 'mask_topic', 'filter_mask')));
  const mapServers = servers.filter(({ parameters }) => parameters.get('yaml_filename')?.value);
  const publishers = mapServers.filter(({ parameters }) => maskTopics.has(getTopic(parameters, 'topic_name', 'map')));
  const maskServers = publishers.length > 0 ? publishers : mapServers.filter(({ name }) => name.includes(kind.keyword));
  return { infoServers, maskFiles: maskServers.map(({ parameters }) => parameters.getString('yaml_filename')!) };
}

/** Returns the topic without its namespace. */
function getTopic(parameters: Parameters, name: string, defaultTopic: string): string {
  return (parameters.getString(name) ?? defaultTopic).split('/').at(-1)!;
}

function readSpeedSettings(infoServer: Parameters): Required<SpeedMaskOptions> {
  return {
    speedUnit: infoServer.getNumber('type') === ABSOLUTE_SPEED_TYPE ? 'absolute' : 'percent',
    speedBase: infoServer.getNumber('base') ?? 0,
    speedMultiplier: infoServer.getNumber('multiplier') ?? 1,
  };
}
