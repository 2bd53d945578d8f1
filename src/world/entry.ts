// Validation of nested data. It serves both arguments and files, and reports the key path of an error.
import { describeValue, findClosestWord, RoadspanError, type ErrorSource } from '../core/errors.js';
import { isRecord, type Validator } from '../core/options.js';

/** The keys and list positions that lead to a value. */
export type KeyPath = readonly (string | number)[];

export interface DataOrigin {
  /** The root value's name in error messages, such as `the world`. */
  readonly name: string;
  /** Set for data from a file. It is called only on error, so it may take linear time. */
  readonly locate?: (path: KeyPath) => ErrorSource;
}

/** A value together with its key path and origin. */
export class Entry {
  private constructor(
    readonly value: unknown,
    private readonly origin: DataOrigin,
    private readonly parent?: Entry,
    private readonly key: string | number = '',
  ) {}

  static createRoot(value: unknown, origin: DataOrigin): Entry {
    return new Entry(value, origin);
  }

  /** The file and line, for data from a file. */
  get source(): ErrorSource | undefined {
    return this.origin.locate?.(this.path);
  }

  /** Returns the child entry for a key or index. Its value is `undefined` if absent. */
  get(key: string | number): Entry {
    return new Entry((this.value as Record<string, unknown> | null | undefined)?.[key], this.origin, this, key);
  }

  /** Returns `read(this)`, or undefined if the value is absent. */
  readOptional<Value>(read: (entry: Entry) => Value): Value | undefined {
    return this.value === undefined ? undefined : read(this);
  }

  /** Returns the value, or throws if `validator` rejects it. */
  validate<Value = number>(validator: Validator): Value {
    try {
      validator(this.value, '');
    } catch (error) {
      if (!(error instanceof RoadspanError)) throw error;
      // The name is inserted only on failure, so valid input builds no strings.
      this.throwInvalid(this.value === undefined ? 'is missing' : error.message.replace('`` ', ''));
    }
    return this.value as Value;
  }

  /** The length of a list of `min` to `max` items. `expected` completes "must be …". */
  readListLength(expected: string, min = 0, max = Infinity): number {
    const { value } = this;
    return Array.isArray(value) && value.length >= min && value.length <= max
      ? value.length
      : this.throwExpected(expected);
  }

  /** Applies `read` to each item of a list. */
  mapItems<Item>(expected: string, read: (item: Entry) => Item): Item[] {
    return Array.from({ length: this.readListLength(expected) }, (_, index) => read(this.get(index)));
  }

  /** Throws unless the value is an object whose keys are all in `allowedKeys`. */
  validateKeys(allowedKeys: readonly string[], expected = `{ ${allowedKeys.join(', ')} }`): void {
    if (!isRecord(this.value)) this.throwExpected(expected);
    for (const key of Object.keys(this.value)) {
      if (!allowedKeys.includes(key) && this.value[key] !== undefined) this.throwUnknownKey(key, allowedKeys);
    }
  }

  throwUnknownKey(key: string, allowedKeys: readonly string[]): never {
    const suggestion = findClosestWord(key, allowedKeys);
    const hint =
      suggestion === undefined ? `it takes ${allowedKeys.join(', ')}` : `did you mean ${this.#quoteName(suggestion)}?`;
    const code = this.origin.locate ? 'invalid-file' : 'unknown-option';
    throw new RoadspanError(
      code,
      `${this.name} has the unknown key ${describeValue(key)}; ${hint}`,
      this.get(key).source,
    );
  }

  throwExpected(expected: string): never {
    const actual = describeValue(this.value);
    this.throwInvalid(
      this.value === undefined ? `is missing; it must be ${expected}` : `must be ${expected}, not ${actual}`,
    );
  }

  /** Throws with this entry's name followed by `problem`. */
  throwInvalid(problem: string): never {
    const code = this.origin.locate ? 'invalid-file' : 'invalid-argument';
    throw new RoadspanError(code, `${this.name} ${problem}`, this.source);
  }

  private get path(): KeyPath {
    return this.parent ? [...this.parent.path, this.key] : [];
  }

  private get name(): string {
    const steps = this.path.map((key, depth) => (typeof key === 'number' ? `[${key}]` : depth ? `.${key}` : key));
    return this.parent ? this.#quoteName(steps.join('')) : this.origin.name;
  }

  // Backticks are reserved for options, so keys in files get double quotes.
  #quoteName(name: string): string {
    return this.origin.locate ? `"${name}"` : `\`${name}\``;
  }
}
