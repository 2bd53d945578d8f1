// Detects the format of a mesh file and parses it.
import { RoadspanError } from '../../core/errors.js';
import { validateOptions, validateString } from '../../core/options.js';
import { checkFileInput, createFileError, peekText, type FileInput } from '../text/text.js';
import { parseCollada } from './collada.js';
import type { Mesh } from './mesh-builder.js';
import { parseObj } from './obj.js';
import { isBinaryStl, parseStl } from './stl.js';

const MESH_FORMATS = [
  { extension: '.stl', content: /^solid\b/i, parse: parseStl },
  { extension: '.dae', content: /<(\w{1,40}:)?COLLADA\b/, parse: parseCollada },
  { extension: '.obj', content: /^[ \t]*v[ \t]+[-+.\d]/m, parse: parseObj },
];

/**
 * Parses an STL, OBJ or COLLADA file. The format is detected from the extension of `options.file`, or else from the
 * content.
 * @param input The file's content.
 * @throws RoadspanError if the file is empty, malformed or has an unknown format.
 */
export function parseMesh(input: FileInput, options: { readonly file?: string } = {}): Mesh {
  validateOptions('parseMesh', options, { file: validateString });
  const { file } = options;
  checkFileInput(input, file);
  const start = peekText(input);
  if (start === '' && input.length < 1024) throw createFileError('the file is empty', { file });
  const format =
    MESH_FORMATS.find(({ extension }) => file?.toLowerCase().endsWith(extension)) ??
    (isBinaryStl(input) ? MESH_FORMATS[0] : MESH_FORMATS.find(({ content }) => content.test(start)));
  if (format !== undefined) return format.parse(input, file);
  const message = 'this is not a kind of mesh that roadspan reads: STL (.stl), OBJ (.obj) or COLLADA (.dae)';
  throw new RoadspanError('unsupported-format', message, { file });
}
