// Parses a column title into a name and an optional unit.
import { findUnit } from '../text/units.js';

export interface Column {
  /** In lower case, letters and digits only. A header may add capitals, spaces and punctuation. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Titles that match the column if neither `name` nor an alias is in the header. */
  readonly fallbackPattern?: RegExp;
  readonly optional?: boolean;
  /** The physical quantity, which restricts the title's unit. If undefined, the unit is ignored. */
  readonly quantity?: 'length' | 'angle';
  /** For an optional column: titles that may hold the same value in another form, and must not be ignored. */
  readonly similarTitles?: RegExp;
  /** For an optional column: whether it is read, given the header's other columns. */
  readonly isEnabled?: (hasColumn: (name: string) => boolean) => boolean;
}

/** A recognized title. */
export interface TitleMatch {
  readonly column: Column;
  /** As written, in lower case. Empty if there is none. */
  readonly unit: string;
}

/** Strips case, punctuation and any bracketed unit: `Theta_0 (rad)` becomes `theta0`. */
export function normalizeTitle(title: string): string {
  return title
    .toLowerCase()
    .split(/[([{（]/, 1)[0]
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Returns the matching column of each title, or `undefined` where there is none. */
export function matchTitles(titles: readonly string[], columns: readonly Column[]): (TitleMatch | undefined)[] {
  const interpretations = titles.map(parseTitle);
  const matchTitle = (
    titleIndex: number,
    isMatch: (column: Column, word: string) => boolean,
  ): TitleMatch | undefined => {
    for (const { word, unit } of interpretations[titleIndex]) {
      const column = columns.find((item) => isMatch(item, word));
      if (column !== undefined) return { column, unit };
    }
    return undefined;
  };
  const nameMatches = titles.map((_, index) =>
    matchTitle(index, ({ name, aliases }, word) => name === word || !!aliases?.includes(word)),
  );
  const matchedColumns = new Set(nameMatches.map((item) => item?.column));
  const matches = nameMatches.map(
    (item, index) =>
      item ?? matchTitle(index, (column, word) => !matchedColumns.has(column) && !!column.fallbackPattern?.test(word)),
  );
  const found = new Set(matches.map((item) => item?.column.name));
  // If the header has `x` or `x_m`, then `x_px` is redundant and is ignored.
  const siColumns = new Set(matches.filter((item) => item && isSiUnit(item.unit)).map((item) => item?.column));
  const isUsed = ({ column, unit }: TitleMatch): boolean =>
    (isSiUnit(unit) || !siColumns.has(column)) && (column.isEnabled?.((name) => found.has(name)) ?? true);
  return matches.map((item) => (item && isUsed(item) ? item : undefined));
}

function isSiUnit(unit: string): boolean {
  return unit === '' || ['metres', 'radians'].includes(findUnit(unit)?.name ?? '');
}

const MAX_TITLE_LENGTH = 200;
const MAX_UNIT_LENGTH = 'milliradians'.length;

/** Returns the possible splits of `title` into a name and a unit: `x (mm)`, `x_mm`, `x in mm`, `x/mm`, `yaw°`. */
function parseTitle(title: string): { word: string; unit: string }[] {
  if (title.length > MAX_TITLE_LENGTH) return [];
  const lowercase = title.toLowerCase();
  const bracketed = /[([{（](.*)/.exec(lowercase)?.[1].replace(/[)\]}）]/g, '') ?? '';
  const unit = bracketed.trim().replace(/^(?:in|units?)[\s:=]+/, '');
  if (unit !== '') return [{ word: normalizeTitle(lowercase), unit }];
  // A unit must follow a separator, or be capitalized as in `yawDeg`. Otherwise `xm` and `yin` would have units.
  const [, prefix, suffix] =
    /^(.+?)(?:[\s_-]in(?=[\s_-]))?(?:[\s_/.,:-]+|(?=[°º˚])|(?<=[a-z\d])(?=[A-Z]))(\p{L}+|[°˚])\.?$/u.exec(title) ?? [];
  const unsplit = { word: normalizeTitle(lowercase), unit: '' };
  if (suffix === undefined || suffix.length > MAX_UNIT_LENGTH || findUnit(suffix) === undefined) return [unsplit];
  return [{ word: normalizeTitle(prefix), unit: suffix.toLowerCase() }, unsplit];
}
