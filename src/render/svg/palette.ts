// The colors of all images, from the colorblind-safe Okabe–Ito palette.

const BLUE = '#0072b2';
const VERMILION = '#d55e00';
const GREEN = '#009e73';
const PURPLE = '#cc79a7';
const ORANGE = '#e69f00';
/** The Okabe–Ito yellow, darkened so that its tints are distinguishable. */
const YELLOW = '#d9c400';
const SKY = '#56b4e9';

export const COLORS = Object.freeze({
  foreground: '#1f2933',
  muted: '#616e7c',
  gridLine: '#e1e5ea',
  free: '#fbfaf7',
  obstacle: '#4a5563',
  unknown: '#cfd5dc',
  cost: ORANGE,
  keepout: PURPLE,
  slow: YELLOW,
  edge: '#3f7cac',
  start: GREEN,
  goal: VERMILION,
});

const SERIES_COLORS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY];

/** Blends `color` with white. `strength` is from 0 (white) to 1 (unchanged). */
export function tintColor(color: string, strength: number): string {
  return color.replace(/\w\w/g, (hex) =>
    Math.round(255 - strength * (255 - parseInt(hex, 16)))
      .toString(16)
      .padStart(2, '0'),
  );
}

export function getSeriesColor(index: number): string {
  return SERIES_COLORS[index % SERIES_COLORS.length];
}
