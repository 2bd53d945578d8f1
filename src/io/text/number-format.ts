// Formats numbers for display. An unavailable metric is `null`, and is shown as a dash.

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

export function formatFixed(value: number | null, decimals: number): string {
  return value === null ? '-' : value.toFixed(decimals);
}

/** Formats a `ratio` in [0, 1] as a percentage. */
export function formatPercent(ratio: number): string {
  return `${(100 * ratio).toFixed(1)}%`;
}

/** Without trailing zeros or rounding noise: 12.100000000000001 reads 12.1. */
export function formatSignificant(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${formatSignificant(bytes / 1000 ** power, 3)} ${units[power]}`;
}
