// ROS 2 parameter files: which values a node receives, given wildcards, namespaces and the order of the files.
import { isRecord } from '../../core/options.js';
import type { Entry } from '../../world/entry.js';
import { readYaml } from '../text/yaml.js';
import { Parameters } from './ros-parameters.js';

const MAX_CHARACTERS = 2 ** 19;

/** The content of one `ros__parameters` key. */
export interface ParameterBlock {
  /** The tokens of the node's fully qualified name. `*` matches one token, and `**` any number. */
  readonly pattern: readonly string[];
  readonly entries: readonly (readonly [name: string, entry: Entry])[];
}

export function parseParameterFile(content: string, file: string | undefined): ParameterBlock[] {
  const root = readYaml(content, file, 'the file', { maxCharacters: MAX_CHARACTERS, lenient: true });
  const blocks = [...findBlocks(root, [])];
  if (blocks.length === 0) {
    root.throwInvalid('has no "ros__parameters"; a vehicle is a JSON object with "drive", or a parameter file of Nav2');
  }
  return blocks;
}

/**
 * Returns the blocks of `files` in ascending precedence, once for each way of loading them. A node that loads the files
 * itself ranks patterns by their first occurrence in any file. Nav2's launch files first rewrite each file with sorted
 * keys, which moves its wildcards to the top.
 */
export function listPrecedenceOrders(files: readonly (readonly ParameterBlock[])[]): ParameterBlock[][] {
  const blocksByPattern = new Map<string, ParameterBlock[]>();
  for (const block of files.flat()) {
    const key = block.pattern.join('/');
    if (!blocksByPattern.get(key)?.push(block)) blocksByPattern.set(key, [block]);
  }
  const countLiterals = ({ pattern }: ParameterBlock): number => pattern.filter((token) => !isWildcard(token)).length;
  return [
    [...blocksByPattern.values()].flat(),
    files.flatMap((blocks) => [...blocks].sort((a, b) => countLiterals(a) - countLiterals(b))),
  ];
}

/** Merges `blocks`. A later value overrides an earlier one. */
export function mergeBlocks(blocks: readonly ParameterBlock[]): Parameters {
  return new Parameters(new Map(blocks.flatMap(({ entries }) => entries)));
}

/** Whether `pattern` matches the fully qualified node name that consists of `nameTokens`. */
export function matchesNode(pattern: readonly string[], nameTokens: readonly string[]): boolean {
  // Element i is true if the pattern so far matches the first i tokens of the name.
  let matches = [true, ...nameTokens.map(() => false)];
  for (const token of pattern) {
    const previous = matches;
    const firstMatch = previous.indexOf(true);
    if (firstMatch < 0) return false;
    matches = previous.map((_, i) =>
      token === '**' ? i >= firstMatch : i > 0 && previous[i - 1] && (token === '*' || token === nameTokens[i - 1]),
    );
  }
  return matches[nameTokens.length];
}

export function isWildcard(token: string | undefined): boolean {
  return token === '*' || token === '**';
}

function* findBlocks(entry: Entry, pattern: readonly string[]): Generator<ParameterBlock> {
  for (const key of isRecord(entry.value) ? Object.keys(entry.value) : []) {
    if (key === 'ros__parameters') yield { pattern, entries: [...flattenEntry(entry.get(key), '')] };
    else yield* findBlocks(entry.get(key), [...pattern, ...key.split('/').filter((token) => token !== '')]);
  }
}

function* flattenEntry(entry: Entry, name: string): Generator<[name: string, entry: Entry]> {
  if (!isRecord(entry.value)) return yield [name, entry];
  for (const key of Object.keys(entry.value)) yield* flattenEntry(entry.get(key), name === '' ? key : `${name}.${key}`);
}
