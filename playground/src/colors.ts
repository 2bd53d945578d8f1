// The library's plot colors, so that the page matches its images, and a few additional ones.
import { COLORS as PICTURE_COLOURS } from '../../src/render/svg/palette.js';

export const COLORS = {
  ...PICTURE_COLOURS,
  edge: '#56a4d8',
  dot: '#2a6f9e',
  path: '#0b3c5d',
  rawPath: '#b0409a',
  accent: '#0072b2',
  vehicle: '#f0b400',
  drawn: '#a9713c',
};
