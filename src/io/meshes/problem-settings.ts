// The [problem] section of an OMPL.app .cfg file.
import { describeValue, findClosestWord, type ErrorSource } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { parseNumber } from '../text/numbers.js';
import { decodeText, createFileError, iterateLines, type FileInput } from '../text/text.js';

/** A misspelling of one of these would change the problem unnoticed. Other keys are for OMPL's planners. */
const KEYS = [
  ...['robot', 'world', 'control', 'statespace', 'turningradius'],
  ...['start', 'goal'].flatMap((endpoint) =>
    ['x', 'y', 'z', 'theta', 'axis.x', 'axis.y', 'axis.z'].map((part) => `${endpoint}.${part}`),
  ),
  ...['min', 'max'].flatMap((side) => ['x', 'y', 'z'].map((axis) => `volume.${side}.${axis}`)),
];

export class ProblemSettings {
  private readonly entries = new Map<string, { value: string; line: number }>();

  constructor(
    input: FileInput,
    private readonly file: string | undefined,
  ) {
    let section = '';
    for (const { text, line } of iterateLines(decodeText(input, file))) {
      const content = text.split('#', 1)[0].trim();
      if (content === '' || content.startsWith(';')) continue;
      if (content.startsWith('[') && content.endsWith(']')) section = content.slice(1, -1).trim().toLowerCase();
      else if (section === 'problem') this.addSetting(content, line);
    }
    if (this.entries.size === 0)
      throw createFileError('an OMPL.app problem needs a [problem] section with settings', { file });
  }

  hasKey(key: string): boolean {
    return this.entries.has(key);
  }

  getLocation(key: string): ErrorSource {
    return { file: this.file, line: this.entries.get(key)?.line };
  }

  getText(key: string): string {
    const value = this.entries.get(key)?.value;
    if (value === undefined) throw createFileError(`"${key}" is missing from [problem]`, { file: this.file });
    return value;
  }

  getNumber(key: string, fallback?: number): number {
    if (fallback !== undefined && !this.hasKey(key)) return fallback;
    const value = parseNumber(this.getText(key), `"${key}"`, this.getLocation(key));
    checkLimit(`units in "${key}"`, Math.abs(value), LIMITS.coordinate, this.getLocation(key));
    return value;
  }

  private addSetting(content: string, line: number): void {
    const source = { file: this.file, line };
    const equals = content.indexOf('=');
    if (equals < 1) throw createFileError(`a setting must read "key = value", not ${describeValue(content)}`, source);
    const key = content.slice(0, equals).trim().toLowerCase();
    const value = content
      .slice(equals + 1)
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2');
    const suggestion = findClosestWord(key, KEYS);
    if (suggestion !== key && (suggestion !== undefined || /^(start|goal|volume)\./.test(key))) {
      throw createFileError(
        `there is no setting ${describeValue(key)}${suggestion ? `; did you mean "${suggestion}"?` : ''}`,
        source,
      );
    }
    const existing = this.entries.get(key);
    if (existing !== undefined && existing.value !== value) {
      throw createFileError(`${describeValue(key)} was set to another value on line ${existing.line}`, source);
    }
    if (value !== '') this.entries.set(key, { value, line });
    checkLimit('settings', this.entries.size, LIMITS.keys, source);
  }
}
