// Detects the format of a world file and parses it.
import { RoadspanError } from '../../core/errors.js';
import {
  validateFunction,
  validateOptions,
  createEnumValidator,
  validateString,
  type Schema,
} from '../../core/options.js';
import type { PlanarWorld } from '../../world/world.js';
import { isImage } from '../images/read-image.js';
import { JSON_START, readJson } from '../text/json.js';
import { parseMovingAiMap } from './moving-ai-map.js';
import {
  findGridMessage,
  readOccupancyGrid,
  rejectThresholds,
  thresholdSchema,
  type GridThresholds,
} from './occupancy-grid.js';
import { parseRosMap, type RosMapOptions } from './ros-map.js';
import { parseSbplEnvironment } from './sbpl-environment.js';
import { hasMagic, MAGIC } from '../planner-magic.js';
import { checkFileInput, createFileError, peekText, type FileInput } from '../text/text.js';
import { parseTpcap } from './tpcap.js';
import { readWorldJson } from './world-json.js';

export type ParseWorldOptions = RosMapOptions & GridThresholds;

interface WorldFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Matches the start of a file in this format. Used if the extension is unknown. */
  readonly content: RegExp;
  readonly parse: (input: FileInput, options: ParseWorldOptions) => PlanarWorld;
}

const WORLD_FORMATS: readonly WorldFormat[] = [
  {
    name: 'a polygon world or an OccupancyGrid',
    extensions: ['.json'],
    content: JSON_START,
    parse: parseJsonWorld,
  },
  {
    name: 'a ROS map',
    extensions: ['.yaml', '.yml'],
    content: /^[ \t]*(image|resolution|origin)[ \t]*:/m,
    parse: parseRosMap,
  },
  {
    name: 'a Moving AI map',
    extensions: ['.map'],
    content: /^[ \t]*(type[ \t]+octile|height[ \t]+\d)/im,
    parse: (input, { file }) => parseMovingAiMap(input, file),
  },
  {
    name: 'an SBPL environment',
    extensions: ['.cfg'],
    content: /^[ \t]*discretization\(cells\):/im,
    parse: (input, { file, onWarning }) => parseSbplEnvironment(input, file, onWarning),
  },
  {
    name: 'a TPCAP parking case',
    extensions: ['.csv'],
    content: /^(?:[-+\d.e]{1,40},){7}/i,
    parse: (input, { file, onWarning }) => parseTpcap(input, file, onWarning),
  },
];

export const parseWorldSchema: Schema<ParseWorldOptions> = {
  file: validateString,
  unknown: createEnumValidator(['blocked', 'free']),
  ...thresholdSchema,
  readFile: validateFunction,
  onWarning: validateFunction,
};

/**
 * Parses a planar world. The format is detected from the extension of `options.file`, or else from the content.
 * @param input The file's content.
 * @throws RoadspanError if the file is malformed, exceeds a limit or has an unknown format, or if an option is invalid.
 */
export function parseWorld(input: FileInput, options: ParseWorldOptions = {}): PlanarWorld {
  validateOptions('parseWorld', options, parseWorldSchema);
  const { file } = options;
  checkFileInput(input, file);
  if (isMeshProblem(input, file)) {
    const message = "this is an OMPL.app problem; read it with loadWorld, or with parseMeshProblem of 'roadspan/mesh'";
    throw new RoadspanError('unsupported-format', message, { file });
  }
  if (typeof input !== 'string' && input.length >= MAGIC.length && hasMagic(input)) {
    throw new RoadspanError('unsupported-format', 'this is a saved planner, not a world; use loadPlanner', { file });
  }
  const start = peekText(input);
  const format =
    WORLD_FORMATS.find(({ extensions }) => extensions.some((extension) => file?.toLowerCase().endsWith(extension))) ??
    WORLD_FORMATS.find(({ content }) => content.test(start));
  if (format !== undefined && format.parse !== parseJsonWorld) rejectThresholds(options, file);
  if (format !== undefined) return format.parse(input, options);

  if (input.length === 0) throw createFileError('the file is empty', { file });
  const formatNames = WORLD_FORMATS.map(({ name, extensions }) => `${name} (${extensions[0]})`);
  const message = isImage(input)
    ? "an image has no resolution or origin; give the map's .yaml file, which names the image"
    : /\.(stl|obj|dae)$/i.test(file ?? '')
      ? 'a mesh alone is not a world; give the .cfg problem that names it and a robot'
      : `this is not a kind of world that roadspan reads: ${formatNames.join(', ')}, an OMPL.app problem (.cfg)`;
  throw new RoadspanError('unsupported-format', message, { file });
}

function parseJsonWorld(input: FileInput, options: ParseWorldOptions): PlanarWorld {
  const root = readJson(input, options.file, 'the world');
  const message = findGridMessage(root);
  if (message !== undefined) return readOccupancyGrid(message, options);
  rejectThresholds(options, options.file);
  return readWorldJson(root, options);
}

/** SBPL and OMPL.app both end their files in `.cfg`. Only OMPL.app's have `[sections]`. */
export function isMeshProblem(input: FileInput, file: string | undefined): boolean {
  const section = /\.cfg$/i.test(file ?? '') ? /^[ \t]*\[[ \t]*\w+[ \t]*\]/m : /^[ \t]*\[problem\]/im;
  return section.test(peekText(input));
}
