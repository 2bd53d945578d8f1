// The fuzzer's output.
import { CONTROL_SET_RECIPES } from './rounds/families.js';
import type { Case } from './run.js';

export function describeCase(seed: number, { index, subject, setup, query, result, faults }: Case): string {
  const verdict = faults.length > 0 ? 'FAULT' : 'No fault';
  return [
    `${verdict} in ${subject.planner} (${subject.space}): npm run fuzz -- ${seed} --case ${index}`,
    ...faults.map(({ kind, detail }) => `  ${kind}: ${detail}`),
    ...Object.entries({ setup, query, result }).map(
      ([name, value]) => `  ${name} ${JSON.stringify(value, toJsonValue)}`,
    ),
  ].join('\n');
}

function toJsonValue(_key: string, value: unknown): unknown {
  if (value instanceof Uint8Array) return [...value];
  return CONTROL_SET_RECIPES.get(value as object) ?? value;
}

export class FuzzStatistics {
  /** For each planner and space, the queries by their status. */
  readonly statuses = new Map<string, Record<string, number>>();
  /** Paths by spanner, robot and so on. */
  readonly traits: Record<string, number> = {};
  /** Faulty cases by planner, space and their first fault's kind. */
  readonly faults: Record<string, number> = {};
  paths = 0;
  faulty = 0;

  /** Returns how many cases have had the same kind of fault as this one, or 0 if it has none. */
  add({ subject, traits, result, faults }: Case): number {
    const name = `${subject.planner} (${subject.space})`;
    if (!this.statuses.has(name)) this.statuses.set(name, {});
    countEntries(this.statuses.get(name)!, result.status);
    if (result.status === 'solved') {
      this.paths++;
      for (const trait of traits) countEntries(this.traits, trait);
    }
    if (faults.length === 0) return 0;
    this.faulty++;
    return countEntries(this.faults, `${name}: ${faults[0].kind}`);
  }

  toString(): string {
    const columns = [...new Set([...this.statuses.values()].flatMap((row) => Object.keys(row)))];
    const formatLine = (name: string, cells: readonly (string | number)[]): string =>
      name.padEnd(44) + cells.map((cell) => String(cell).padStart(14)).join('');
    const formatCounts = (counts: Record<string, number>): string[] =>
      Object.keys(counts)
        .sort()
        .map((name) => formatLine(name, [counts[name]]));
    return [
      formatLine('', columns),
      ...[...this.statuses].map(([name, row]) =>
        formatLine(
          name,
          columns.map((status) => row[status] ?? 0),
        ),
      ),
      '',
      ...formatCounts(this.traits),
      '',
      ...formatCounts(this.faults),
      `${this.paths} paths checked; ${this.faulty} cases with a fault`,
    ].join('\n');
  }
}

function countEntries(counts: Record<string, number>, name: string): number {
  return (counts[name] = (counts[name] ?? 0) + 1);
}
