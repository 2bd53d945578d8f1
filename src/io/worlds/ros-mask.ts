// Parses the masks of Nav2's costmap filters, which use the ROS map format.
import { RoadspanError } from '../../core/errors.js';
import { validateFunction, validateOptions, validateString } from '../../core/options.js';
import type { Mask } from '../../world/zones/mask.js';
import { isImage } from '../images/read-image.js';
import { checkFileInput, type FileInput } from '../text/text.js';
import { convertImageToPercentages } from './ros-cells.js';
import { readMapImage, type RosMapOptions } from './ros-map.js';

export type ParseMaskOptions = Omit<RosMapOptions, 'unknown'>;

/**
 * Parses a mask's YAML file, for `withMasks`. `options.readFile` supplies its image.
 * @param input The YAML file's content.
 * @throws RoadspanError if the file or its image is missing or malformed.
 */
export function parseMask(input: FileInput, options: ParseMaskOptions = {}): Mask {
  validateOptions('parseMask', options, {
    file: validateString,
    readFile: validateFunction,
    onWarning: validateFunction,
  });
  const { file } = options;
  checkFileInput(input, file);
  if (isImage(input)) {
    const message = "an image has no resolution or origin; give the mask's .yaml file, which names the image";
    throw new RoadspanError('unsupported-format', message, { file });
  }
  const { frame, image, pixelSettings } = readMapImage(input, options, 'the mask');
  return { ...frame, values: convertImageToPercentages(image, pixelSettings) };
}
