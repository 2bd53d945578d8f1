// Formats a control set as a text summary or as JSON.
import { sumSegmentLengths } from '../../geometry/segment.js';
import type { ControlSet, Primitive } from '../../planners/lattice/control-sets/control-set.js';
import { groupByStartHeading, getGear } from '../../planners/lattice/control-sets/primitive.js';
import { formatCount, formatSignificant } from '../text/number-format.js';
import { formatTextTable, type TableColumn } from '../text/text-table.js';

/** Returns a one-line summary. */
export function formatControlSetCaption({ resolution, headings, primitives, turningRadius }: ControlSet): string {
  const cells = formatSignificant((turningRadius ?? 0) / resolution, 3);
  const radius =
    turningRadius === undefined ? '' : `, turning radius ${formatSignificant(turningRadius)} (${cells} cells)`;
  return `${formatCount(primitives.length)} primitives, ${headings.length} headings, cells of ${formatSignificant(resolution)}${radius}`;
}

export function formatControlSetText(set: ControlSet): string {
  const groups = groupByStartHeading(set);
  const createCountColumn = (heading: string, predicate: (primitive: Primitive) => boolean): TableColumn<number> => ({
    heading,
    formatCell: (index) => String(groups[index].filter(predicate).length),
  });
  const createRangeColumn = (heading: string, getMetric: (primitive: Primitive) => number): TableColumn<number> => ({
    heading,
    formatCell: (index) => formatRange(groups[index].map(getMetric).filter((value) => value > 0)),
  });
  const columns: TableColumn<number>[] = [
    { heading: 'heading', formatCell: String },
    { heading: 'radians', formatCell: (index) => set.headings[index].toFixed(4) },
    createCountColumn('primitives', () => true),
    ...['forward', 'reverse', 'in place'].map((gear) =>
      createCountColumn(gear, (primitive) => getGear(primitive) === gear),
    ),
    createRangeColumn('length', ({ segments }) => sumSegmentLengths(segments)),
    createRangeColumn('multiplier', ({ multiplier }) => multiplier),
  ];
  return `${formatControlSetCaption(set)}\n\n${formatTextTable(columns, [...groups.keys()])}`;
}

/** Writes one primitive per line. The output round-trips through `parseControlSet`. */
export function formatControlSetJson({ primitives, ...rest }: ControlSet): string {
  const settings = Object.entries(rest).flatMap(([key, value]) =>
    value === undefined ? [] : `  "${key}": ${JSON.stringify(value)},\n`,
  );
  const lines = primitives.map((primitive) => `    ${JSON.stringify(primitive)}`);
  return `{\n${settings.join('')}  "primitives": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

function formatRange(values: number[]): string {
  if (values.length === 0) return '-';
  values.sort((a, b) => a - b);
  const [min, max] = [values[0], values[values.length - 1]].map((value) => formatSignificant(value, 3));
  return min === max ? min : `${min} to ${max}`;
}
