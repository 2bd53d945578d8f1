// Parses YAML into entries that carry their line number.
import { Composer, isAlias, isMap, isNode, isScalar, isSeq, Lexer, Parser, type CST, type YAMLMap } from 'yaml';
import { describeValue, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { isRecord } from '../../core/options.js';
import { Entry, type KeyPath } from '../../world/entry.js';
import { createRecord, createDuplicateKeyError } from './json.js';
import { decodeText, createFileError, getLineNumber, type FileInput } from './text.js';

interface YamlOptions {
  /** The number of lines before this document, if it is one of several in its file. */
  readonly linesAbove?: number;
  readonly maxCharacters?: number;
  /** For ROS 2 parameter files: merges repeated keys, and resolves aliases and the merge key `<<`. */
  readonly lenient?: boolean;
}

/** Bounds the expansion of aliases, which can be exponential in the size of the file. */
const MAX_ALIASED_VALUES = 100_000;
const MERGE_KEY = '<<';
/** ROS reads YAML 1.1. Its `y` and `n` stay strings here, because they also name axes. */
const YAML_1_1_BOOLEAN = /^(?:(yes|on)|no|off)$/i;

/** Parses one document. Keys are converted to lowercase. `name` is the name of the root in messages. */
export function readYaml(input: FileInput, file?: string, name = 'the file', options: YamlOptions = {}): Entry {
  const { linesAbove = 0, maxCharacters = LIMITS.yamlCharacters, lenient = false } = options;
  const decoded = decodeText(input, file);
  checkLimit('characters of YAML', decoded.length, maxCharacters, { file });
  // OpenCV writes a nonstandard version directive, and text copied from a web page has no-break spaces.
  const text = decoded.replace(/^%YAML:/, '#').replace(/(?<=[:,])\u00a0/g, ' ');
  const locateOffset = (offset: number): Location => ({ file, line: linesAbove + getLineNumber(text, offset) });
  const locateNode = (node: unknown): Location => locateOffset((isNode(node) && node.range?.[0]) || 0);

  // The library's check for repeated keys takes quadratic time. `strict` would reject a comment with no space before it.
  const composer = new Composer({ uniqueKeys: false, schema: 'core', resolveKnownTags: false, strict: false });
  const roots: unknown[] = [];
  for (const document of composer.compose(tokenize(text, locateOffset), true, text.length)) {
    const [error] = document.errors;
    if (error !== undefined) {
      const cause = error.message.split('\n')[0].slice(0, 100);
      const isUnterminated = /sufficiently indented|Missing closing/.test(cause);
      const hint = isUnterminated ? '; if the value has several lines, indent them more than its key' : '';
      throw createFileError(`this is not valid YAML: ${cause}${hint}`, locateOffset(error.pos[0]));
    }
    const node = document.contents;
    if (node !== null && !(isScalar(node) && node.value === null)) roots.push(node);
  }
  if (roots.length === 0) throw createFileError('the file is empty', { file });
  if (roots.length > 1) throw createFileError('a second YAML document starts here', locateNode(roots[1]));
  const value = new NodeConverter(lenient, locateNode).convertNode(roots[0]);
  return Entry.createRoot(value, { name, locate: (path) => locateNode(findNode(roots[0], path)) });
}

interface Location extends ErrorSource {
  readonly line: number;
}

/** Converts YAML nodes to plain values. */
class NodeConverter {
  private readonly anchoredValues = new Map<string, unknown>();
  private aliasedValueCount = 0;

  constructor(
    private readonly lenient: boolean,
    private readonly locateNode: (node: unknown) => Location,
  ) {}

  convertNode(node: unknown): unknown {
    if (isAlias(node)) {
      if (this.anchoredValues.has(node.source)) return this.cloneValue(this.anchoredValues.get(node.source), node);
      const problem = this.lenient ? 'has no anchor before it' : 'is not read; write its value out';
      throw createFileError(`the alias ${describeValue(`*${node.source}`)} ${problem}`, this.locateNode(node));
    }
    let value: unknown = null;
    if (isSeq(node)) value = node.items.map((item) => this.convertNode(item));
    else if (isMap(node)) value = this.convertMap(node);
    else if (isScalar(node)) {
      const match = node.type === 'PLAIN' && YAML_1_1_BOOLEAN.exec(String(node.value));
      value = match ? match[1] !== undefined : node.value;
    }
    // A repeated key mutates `value` later, so the anchor needs a copy.
    if (this.lenient && isNode(node) && node.anchor) this.anchoredValues.set(node.anchor, this.cloneValue(value, node));
    return value;
  }

  private convertMap(map: YAMLMap): Record<string, unknown> {
    const record = createRecord();
    const inherited = createRecord();
    for (const pair of map.items) {
      if (!isScalar(pair.key)) throw createFileError('a key must be a plain word', this.locateNode(map));
      const key = String(pair.key.value).toLowerCase();
      if (key in record && !this.lenient) {
        const { file, line } = this.locateNode(pair.key);
        throw createDuplicateKeyError(key, file, line);
      }
      const value = this.convertNode(pair.value);
      if (key !== MERGE_KEY || !this.lenient) {
        record[key] = mergeValues(record[key], value);
        continue;
      }
      // In a list of maps, the first has precedence.
      for (const source of [value].flat().reverse()) {
        if (!isRecord(source)) throw createFileError('"<<" must be a map or a list of maps', this.locateNode(pair.key));
        Object.assign(inherited, source);
      }
    }
    return Object.assign(inherited, record);
  }

  private cloneValue(value: unknown, node: unknown, depth = 0): unknown {
    if (++this.aliasedValueCount > MAX_ALIASED_VALUES || depth > LIMITS.nesting) {
      checkLimit('values in anchors and aliases', this.aliasedValueCount, MAX_ALIASED_VALUES, this.locateNode(node));
      checkLimit('levels of nesting', depth, LIMITS.nesting, this.locateNode(node));
    }
    if (Array.isArray(value)) return value.map((item) => this.cloneValue(item, node, depth + 1));
    if (!isRecord(value)) return value;
    const clone = createRecord();
    for (const key in value) clone[key] = this.cloneValue(value[key], node, depth + 1);
    return clone;
  }
}

/** Merges maps recursively, mutating `target`. Any other `source` replaces `target`. */
function mergeValues(target: unknown, source: unknown): unknown {
  if (!isRecord(target) || !isRecord(source)) return source;
  for (const key in source) target[key] = mergeValues(target[key], source[key]);
  return target;
}

// The composer is recursive, so the nesting depth is checked here, before it receives the tokens.
function* tokenize(text: string, locateOffset: (offset: number) => Location): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length <= LIMITS.nesting) continue;
    const depth = parser.stack.filter((token) => 'items' in token).length;
    if (depth > LIMITS.nesting) checkLimit('levels of nesting', depth, LIMITS.nesting, locateOffset(parser.offset - 1));
  }
  yield* parser.end();
}

/** Returns the key or item at `path`, or its nearest ancestor that exists. */
function findNode(root: unknown, path: KeyPath): unknown {
  let found = root;
  let container = root;
  for (const step of path) {
    const pair = isMap(container)
      ? container.items.findLast(({ key }) => isScalar(key) && String(key.value).toLowerCase() === step)
      : undefined;
    const next = isSeq(container) ? container.items[step as number] : pair?.key;
    if (next === undefined) break;
    found = next;
    container = pair === undefined ? next : pair.value;
  }
  return found;
}
