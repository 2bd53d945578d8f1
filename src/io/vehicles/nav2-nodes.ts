// The nodes of a Nav2 stack, resolved from its parameter files.
import { checkLimit } from '../../core/limits.js';
import {
  isWildcard,
  listPrecedenceOrders,
  matchesNode,
  mergeBlocks,
  type ParameterBlock,
} from './ros-parameter-files.js';
import type { Parameters } from './ros-parameters.js';

const MAX_NAMESPACES = 64;
const COSTMAP_NAMES = ['global_costmap', 'local_costmap'] as const;
const NODE_NAMES = [...COSTMAP_NAMES, 'planner_server', 'controller_server', 'velocity_smoother'] as const;

type NodeName = (typeof NODE_NAMES)[number];

/** One interpretation of the files: the parameters of each node, for one namespace and one precedence order. */
export interface Nav2Stack {
  readonly namespace: string;
  readonly nodes: Readonly<Record<NodeName, Parameters>>;
  /** The nodes that a block names explicitly. Any other node has only wildcard parameters, and may not be running. */
  readonly namedNodes: ReadonlySet<string>;
}

/** Returns every interpretation of `files`. The files alone do not determine which one is launched. */
export function resolveStacks(files: readonly (readonly ParameterBlock[])[], file: string | undefined): Nav2Stack[] {
  const namespaces = findNamespaces(files.flat());
  checkLimit('namespaces', namespaces.length, MAX_NAMESPACES, { file });
  return listPrecedenceOrders(files).flatMap((blocks) =>
    namespaces.map((namespace) => {
      const nodeBlocks = NODE_NAMES.map((name) => [name, selectBlocks(blocks, namespace, name)] as const);
      const nodes = Object.fromEntries(nodeBlocks.map(([name, selected]) => [name, mergeBlocks(selected)]));
      const namedNodes = nodeBlocks.flatMap(([name, selected]) =>
        selected.some(({ pattern }) => pattern.includes(name)) ? [name] : [],
      );
      return { namespace: `/${namespace}`, nodes: nodes as Nav2Stack['nodes'], namedNodes: new Set(namedNodes) };
    }),
  );
}

function findNamespaces(blocks: readonly ParameterBlock[]): string[] {
  const namespaces = new Set(blocks.flatMap(({ pattern }) => getNamespace(pattern) ?? []));
  // Beside other namespaces, the root namespace is a robot only if it has a costmap of its own.
  if (!blocks.some(({ pattern }) => isCostmap(pattern[0]))) namespaces.delete('');
  return namespaces.size === 0 ? [''] : [...namespaces];
}

/** Returns undefined if `pattern` matches none of `NODE_NAMES` in any namespace. */
function getNamespace(pattern: readonly string[]): string | undefined {
  const nodeIndex = pattern.findIndex((token) => NODE_NAMES.includes(token as NodeName));
  if (nodeIndex < 0 && !isWildcard(pattern.at(-1))) return undefined;
  return pattern
    .slice(0, nodeIndex)
    .filter((token) => token !== '**')
    .join('/');
}

/** Returns the blocks that apply to a node, in ascending precedence. */
function selectBlocks(blocks: readonly ParameterBlock[], namespace: string, name: NodeName): ParameterBlock[] {
  const namespaceTokens = namespace === '' ? [] : namespace.split('/');
  // A costmap node is in a sub-namespace of its own name.
  const relativeName = isCostmap(name) ? [name, name] : [name];
  const fullName = [...namespaceTokens, ...relativeName];
  const matching = new Set(blocks.filter(({ pattern }) => matchesNode(pattern, fullName)));
  // Launch files add the namespace to blocks that lack it. These, and blocks that omit a costmap's sub-namespace, only
  // supply values that no matching block has.
  const fallbackNames = [[name], relativeName, [...namespaceTokens, name]].map((tokens) => tokens.join('/'));
  const fallbacks = fallbackNames.flatMap((fallbackName) =>
    blocks.filter((block) => !matching.has(block) && block.pattern.join('/') === fallbackName),
  );
  return [...fallbacks, ...matching];
}

function isCostmap(token: string | undefined): boolean {
  return COSTMAP_NAMES.some((name) => name === token);
}
