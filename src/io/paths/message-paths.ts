// Parses paths of any pose type from JSON or YAML: a list of poses, or results or ROS messages that each contain one.
import { createScanner } from 'jsonc-parser';
import { isRecord } from '../../core/options.js';
import type { Entry } from '../../world/entry.js';
import { readJson } from '../text/json.js';
import { getLineNumber } from '../text/text.js';
import { readYaml } from '../text/yaml.js';

/** The keys under which rosbridge, and ROS's services and actions, put a path. */
const ENVELOPE_KEYS = ['msg', 'values', 'result', 'path', 'plan'];
/** A few thousand stamped poses. The YAML parser may take 500 bytes of memory a character. */
const MAX_MESSAGE_CHARACTERS = 2 ** 20;

interface PathMessage {
  /** The object that holds `poses` and any header. For a bare list of poses, the list itself. */
  readonly message: Entry;
  readonly poses: Entry;
}

/**
 * Returns the non-empty paths, and calls `checkMessage` for each. Returns `undefined` if `text` is neither JSON nor a
 * YAML path.
 */
export function readMessagePaths<State>(
  text: string,
  file: string | undefined,
  readPose: (entry: Entry) => State,
  checkMessage: (message: Entry) => void = () => {},
): State[][] | undefined {
  const messages = readJsonMessages(text, file) ?? (isYaml(text) ? readYamlMessages(text, file) : undefined);
  if (messages === undefined) return undefined;
  const readItem = (item: Entry): State =>
    item.value === '...'
      ? item.throwInvalid('shows that the list was truncated; echo it with --full-length')
      : readPose(item);
  const paths = Array.from(messages, ({ message, poses }) => {
    const path = poses.readOptional((list) => list.mapItems('a list of poses', readItem)) ?? [];
    if (path.length > 0) checkMessage(message);
    return path;
  });
  return paths.filter((poses) => poses.length > 0);
}

function readJsonMessages(text: string, file: string | undefined): PathMessage[] | undefined {
  const scanner = createScanner(text, true);
  scanner.scan();
  const opening = text[scanner.getTokenOffset()];
  if (opening !== '[' && opening !== '{') return undefined;
  // Converts JSON Lines to an array, preserving line numbers.
  const arrayText = opening === '[' ? text : `[${text.replace(/\}(?=[ \t]*\n\s*\{)/g, '},')}\n]`;
  const root = readJson(arrayText, file, 'the paths');
  const first = root.get(0);
  const markers = [unwrapMessage(first).poses, first.get('status'), first.get('op')];
  const holdsPaths = isRecord(first.value) && markers.some(({ value }) => value !== undefined);
  return holdsPaths ? root.mapItems('a list of paths', unwrapMessage) : [{ message: root, poses: root }];
}

// "Poses:" alone may be the title of a table.
function isYaml(text: string): boolean {
  return /^[ \t]*"?poses"?[ \t]*:\s*[-[]/im.test(text) && /\bx"?[ \t]*:|:[ \t]*\[\]/i.test(text);
}

/** What `rostopic echo` and `ros2 topic echo` print: messages with a line of `---` after each. */
function* readYamlMessages(text: string, file: string | undefined): Generator<PathMessage> {
  let linesAbove = 0;
  for (const message of text.split(/^---[ \t]*$/m)) {
    if (/^[ \t]*"?poses\b/im.test(message)) {
      yield unwrapMessage(
        readYaml(message, file, 'the message', { linesAbove, maxCharacters: MAX_MESSAGE_CHARACTERS }),
      );
    }
    linesAbove += getLineNumber(message, Infinity) - 1;
  }
}

function unwrapMessage(message: Entry): PathMessage {
  const poses = message.get('poses');
  const envelope = ENVELOPE_KEYS.find((key) => isRecord(message.get(key).value));
  return poses.value !== undefined || envelope === undefined
    ? { message, poses }
    : unwrapMessage(message.get(envelope));
}
