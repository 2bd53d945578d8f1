// The parameters of one ROS 2 node, with typed accessors.
import { validateFinite, validateString, type Validator } from '../../core/options.js';
import type { Entry } from '../../world/entry.js';
import { toNumber } from '../text/numbers.js';

const MAX_NAME_COUNT = 100;

/** The parameters of a node, or of one of its plugins. Names are dotted and case-insensitive. */
export class Parameters {
  constructor(
    private readonly entries: ReadonlyMap<string, Entry>,
    private readonly prefix = '',
  ) {}

  /** Returns the parameters whose names start with `name` and a dot. */
  getGroup(name: string): Parameters {
    return new Parameters(this.entries, `${this.prefix}${name.toLowerCase()}.`);
  }

  get(name: string): Entry | undefined {
    return this.entries.get(this.prefix + name.toLowerCase());
  }

  getNumber(name: string, validate: Validator = validateFinite): number | undefined {
    const entry = this.get(name);
    return entry && readNumber(entry, validate);
  }

  getString(name: string): string | undefined {
    return this.get(name)?.validate<string>(validateString);
  }

  getStrings(name: string): string[] | undefined {
    const entry = this.get(name);
    entry?.readListLength(`a list of at most ${MAX_NAME_COUNT} names`, 0, MAX_NAME_COUNT);
    return entry?.mapItems('a list of names', (item) => item.validate<string>(validateString));
  }

  getBoolean(name: string): boolean | undefined {
    const entry = this.get(name);
    return entry && (toBoolean(entry.value) ?? entry.throwExpected('true or false'));
  }

  get isEmpty(): boolean {
    return ![...this.entries.keys()].some((name) => name.startsWith(this.prefix));
  }

  /** Whether `enabled` is anything but false. A placeholder that a launch file replaces counts as true. */
  get isEnabled(): boolean {
    return toBoolean(this.get('enabled')?.value) !== false;
  }
}

/** Accepts a quoted number too, as launch files write them. */
export function readNumber(entry: Entry, validate: Validator = validateFinite): number {
  const value = typeof entry.value === 'string' ? (toNumber(entry.value.trim()) ?? entry.value) : entry.value;
  entry.validate((_, name) => validate(value, name));
  return value as number;
}

/** ROS uses the boolean literals of YAML 1.1. */
function toBoolean(value: unknown): boolean | undefined {
  const literal = typeof value === 'object' ? '' : String(value);
  if (/^(true|yes|y|on)$/i.test(literal)) return true;
  return /^(false|no|n|off)$/i.test(literal) ? false : undefined;
}
