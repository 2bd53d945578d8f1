// Converts a table's units to world units.
import { describeValue, emitWarning, type ReadOptions } from '../../core/errors.js';
import { validateFunction, isRecord, createValidator, validateString, type Schema } from '../../core/options.js';
import type { World } from '../../world/any-world.js';
import { splitRow } from './cells.js';
import type { TableLayout } from './table-header.js';
import { normalizeTitle, type TitleMatch } from './column-titles.js';
import { checkDecoded, createFileError } from '../text/text.js';
import { findUnit, type Unit } from '../text/units.js';

/** Options of the path and query parsers. */
export interface PoseFileOptions extends ReadOptions {
  /** The world that the poses are in. On a map in metres, a column in another unit of length is converted. A pose that names another frame than the world's is an error. */
  readonly world?: World;
}

export const poseFileSchema: Schema<PoseFileOptions> = {
  file: validateString,
  onWarning: validateFunction,
  world: createValidator('a world', (value) => isRecord(value) && typeof value.kind === 'string'),
};

/** By column name, the unit to convert from. A column that is to be read as it stands has none. */
function resolveColumnUnits(
  matches: readonly (TitleMatch | undefined)[],
  options: PoseFileOptions,
  line: number,
): Map<string, Unit> {
  const { file, world } = options;
  const mapUnit = world?.kind !== 'occupancy' ? undefined : world.unitless ? 'cells' : 'metres';
  const units = new Map<string, Unit>();
  const warnings = new Set<string>();
  for (const match of matches) {
    if (match?.column.quantity === undefined || match.unit === '') continue;
    const { name, quantity } = match.column;
    checkDecoded(match.unit, { file, line });
    const unit = findUnit(match.unit);
    const rejectUnit = (remedy: string): never => {
      throw createFileError(`the column "${name}" is in ${describeValue(match.unit)}; ${remedy}`, { file, line });
    };
    if (quantity === 'angle') {
      units.set(name, unit?.quantity === 'angle' ? unit : rejectUnit('it must be in radians or degrees'));
    } else if (unit === undefined) {
      warnings.add(
        `${describeValue(match.unit)} is not a known unit of length, so positions are read in the world's units`,
      );
    } else if (unit.quantity === 'angle') {
      rejectUnit('it must be a length, so project latitudes and longitudes first');
    } else if (mapUnit === 'metres') {
      // Image rows start at the top and map rows at the bottom, so cell coordinates would be ambiguous.
      units.set(
        name,
        unit.quantity === 'length' ? unit : rejectUnit("the map is in metres, so give metres in the map's frame"),
      );
    } else if (unit.name !== (mapUnit ?? 'metres')) {
      const reason = mapUnit === 'cells' ? "the map's cells have no size" : "the world's unit is not known";
      rejectUnit(`${reason}, so it cannot be converted; give positions in the world's units, and state no unit`);
    }
  }
  for (const warning of warnings) emitWarning(options, warning, line);
  return units;
}

/** A unit that follows a number, as in "5 cm cells", is about that number. */
const UNIT_IN_PROSE =
  /(?<!\p{L}|\d\s?)(?:[mckµμ\ufffd]m|(?:micro|milli|centi|deci|kilo)met(?:er|re)s?|ft|feet|inch(?:es)?|yards|mrad|deg|degrees)(?![\p{L}/])/giu;
/** Characters before and after the header that are searched for such a unit. */
const MAX_COMMENT_LENGTH = 4096;
/** Such as `unit`, `angle_unit` or `x units`. The group is the axis, if the title names one. */
const UNIT_TITLE = /^(?:([xyz])|xyz?|length|distance|pos|position|coord|coordinate|angle|heading|yaw|theta)?units?$/;

/** Throws if text around the header names a unit that a column without its own may be in. Prose is too ambiguous to apply. */
export function checkUnitsInComments(text: string, layout: TableLayout, { file }: ReadOptions, line: number): void {
  const { start, titles, delimiter, matches } = layout;
  const isHeader = (content: string): boolean => {
    const cells = splitRow(content.replace(/^\s*#+/, ''), 0, delimiter)?.cells ?? [];
    return titles.every((title, index) => cells[index] === title);
  };
  const linesBefore = text.slice(Math.max(0, start - MAX_COMMENT_LENGTH), start).split('\n');
  const linesAfter = text.slice(start, start + MAX_COMMENT_LENGTH).split('\n');
  const firstRowIndex = linesAfter.findIndex((content) => /^\s*[^#\s]/.test(content));
  const comments = [...linesBefore, ...linesAfter.slice(0, Math.max(0, firstRowIndex))].filter(
    (item) => !isHeader(item),
  );
  for (const [word] of comments.join('\n').matchAll(UNIT_IN_PROSE)) {
    checkDecoded(word, { file, line });
    const match = matches.find((item) => item?.unit === '' && item.column.quantity === findUnit(word)?.quantity);
    if (match === undefined) continue;
    const { name } = match.column;
    const remedy = `state each column's unit in a header, as in "${name} (${word})", or remove the comment`;
    throw createFileError(`a comment names the unit "${word}", but the column "${name}" has none; ${remedy}`, {
      file,
      line,
    });
  }
}

/** Returns a function for the units of one row: those of the titles, and those in its columns of units. */
export function createUnitReader(
  { titles, matches }: TableLayout,
  options: PoseFileOptions,
  headerLine: number,
): (cells: readonly string[], line: number) => Map<string, Unit> {
  const titleUnits = resolveColumnUnits(matches, options, headerLine);
  const unitColumns = titles.flatMap((title, index) => {
    const titleMatch = matches[index] ? null : UNIT_TITLE.exec(normalizeTitle(title));
    return titleMatch ? [{ title, index, axis: titleMatch[1] ?? '' }] : [];
  });
  if (unitColumns.length === 0) return () => titleUnits;
  const isAngle = (spelling: string): boolean => findUnit(spelling)?.quantity === 'angle';
  let hasWarned = false;
  return (cells, line) => {
    let rowMatches = matches;
    for (const { title, index, axis } of unitColumns) {
      const spellings = (cells[index] ?? '').split(/[\s,;/]+/).filter((spelling) => spelling !== '');
      checkDecoded(cells[index] ?? '', { file: options.file, line });
      // A column titled "unit" may also identify a robot.
      if (!spellings.every((spelling) => findUnit(spelling))) {
        const message = `${describeValue(cells[index])} in the column ${describeValue(title)} is not a known unit, and is ignored`;
        if (!hasWarned) emitWarning(options, message, line);
        hasWarned = true;
        continue;
      }
      for (const spelling of spellings) {
        rowMatches = rowMatches.map((match) => {
          if (match?.column.quantity !== (isAngle(spelling) ? 'angle' : 'length')) return match;
          if (!match.column.name.startsWith(axis)) return match;
          if (match.unit === '' || findUnit(match.unit) === findUnit(spelling)) return { ...match, unit: spelling };
          const message = `the column "${match.column.name}" is in both ${describeValue(match.unit)} and ${describeValue(spelling)}; keep one unit`;
          throw createFileError(message, { file: options.file, line });
        });
      }
    }
    // Warnings about the titles were given for `titleUnits`.
    return resolveColumnUnits(rowMatches, { ...options, onWarning: () => undefined }, line);
  };
}
