// Converts the pixels of a ROS map to cells. Where ROS versions disagree, the more conservative interpretation is used.
import { convertPercentToCost, FREE, OBSTACLE, UNKNOWN } from '../../world/occupancy-world.js';
import type { RasterImage } from '../images/image.js';

export interface PixelSettings {
  readonly mode: 'trinary' | 'scale' | 'raw';
  readonly negate: boolean;
  readonly occupiedThreshold: number;
  readonly freeThreshold: number;
  readonly unknownIsFree: boolean;
}

/** An occupancy is a percentage, as in a ROS OccupancyGrid, or this value. */
const UNKNOWN_OCCUPANCY = -1;
const OCCUPIED = 100;

/** The gray values, out of 255, that ROS's map savers write in trinary mode. */
const SAVER_GRAYS = { occupied: 0, unknown: 205, free: 254 };
const WHITE = 255;

/** The image's top row becomes the map's last. Only the modes `scale` and `raw` have costs. */
export function convertImageToCells(
  image: RasterImage,
  settings: PixelSettings,
): { blocked: Uint8Array; costs?: Uint8Array } {
  const { width, height } = image;
  const blocked = new Uint8Array(width * height);
  const costs = settings.mode === 'trinary' ? undefined : new Uint8Array(width * height);
  const unknownCell = settings.unknownIsFree ? FREE : UNKNOWN;
  forEachCell(image, correctSaverThreshold(image, settings), (cell, occupancy, isOpaque) => {
    if (occupancy === OCCUPIED) blocked[cell] = OBSTACLE;
    else if (occupancy === UNKNOWN_OCCUPANCY || !isOpaque) blocked[cell] = unknownCell;
    else if (costs) costs[cell] = convertPercentToCost(occupancy);
  });
  return costs ? { blocked, costs } : { blocked };
}

/**
 * Humble's map saver writes unknown space as 205 with `free_thresh: 0.25`, under which 205 is free. For an image from a
 * saver, this returns `settings` with the threshold that later savers write.
 */
function correctSaverThreshold(image: RasterImage, settings: PixelSettings): PixelSettings {
  const isUnknownFree =
    settings.mode === 'trinary' && !settings.negate && computeOccupancy(SAVER_GRAYS.unknown, WHITE, settings) === 0;
  return isUnknownFree && !settings.unknownIsFree && isSaverImage(image)
    ? { ...settings, freeThreshold: 0.196 }
    : settings;
}

/**
 * Whether `image` has only `SAVER_GRAYS`. White is allowed beside 254, since users erase noise with it in an editor.
 */
function isSaverImage(image: RasterImage): boolean {
  const isPresent = new Uint8Array(WHITE + 1);
  let hasColor = false;
  image.forEachPixel((_x, _y, red, green, blue) => {
    hasColor ||= red !== green || green !== blue;
    isPresent[Math.round((WHITE * red) / image.maxValue)] = 1;
  });
  const allowed = [...Object.values(SAVER_GRAYS), ...(isPresent[SAVER_GRAYS.free] ? [WHITE] : [])];
  return !hasColor && isPresent.every((present, gray) => !present || allowed.includes(gray));
}

/** For a mask. A non-opaque pixel is unknown regardless of color, since transparent areas are often black. */
export function convertImageToPercentages(image: RasterImage, settings: PixelSettings): Int8Array {
  const values = new Int8Array(image.width * image.height);
  forEachCell(
    image,
    settings,
    (cell, occupancy, isOpaque) => (values[cell] = isOpaque ? occupancy : UNKNOWN_OCCUPANCY),
  );
  return values;
}

function forEachCell(
  image: RasterImage,
  settings: PixelSettings,
  visit: (cell: number, occupancy: number, isOpaque: boolean) => void,
): void {
  const { width, height, maxValue } = image;
  const grayOccupancy = Int8Array.from({ length: maxValue + 1 }, (_, gray) =>
    computeOccupancy(gray, maxValue, settings),
  );
  image.forEachPixel((x, y, red, green, blue, isOpaque) => {
    const isGray = red === green && green === blue;
    const occupancy = isGray
      ? grayOccupancy[red]
      : computeOccupancy(computeGray(red, green, blue, settings), maxValue, settings);
    visit((height - 1 - y) * width + x, occupancy, isOpaque);
  });
}

// Some versions take the mean of the channels, and some the luminance.
function computeGray(red: number, green: number, blue: number, { mode, negate }: PixelSettings): number {
  const mean = (red + green + blue) / 3;
  const luminance = 0.299 * red + 0.587 * green + 0.114 * blue;
  return negate || mode === 'raw' ? Math.max(mean, luminance) : Math.min(mean, luminance);
}

function computeOccupancy(gray: number, maxValue: number, settings: PixelSettings): number {
  const { mode, occupiedThreshold, freeThreshold } = settings;
  if (mode === 'raw') {
    const value = Math.round((255 * gray) / maxValue);
    return value <= OCCUPIED ? value : UNKNOWN_OCCUPANCY;
  }
  const probability = (settings.negate ? gray : maxValue - gray) / maxValue;
  if (probability >= occupiedThreshold) return OCCUPIED;
  if (probability < freeThreshold) return 0;
  if (mode === 'trinary') return UNKNOWN_OCCUPANCY;
  return Math.round((OCCUPIED * (probability - freeThreshold)) / (occupiedThreshold - freeThreshold));
}
