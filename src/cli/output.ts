// Writes a result to stdout or a file, in the requested or inferred format.
import { extname } from 'node:path';
import { escapeControls, RoadspanError } from '../core/errors.js';
import { writeFileAtomic } from '../node/files.js';
import { ignoreBrokenPipe, type Terminal } from './terminal.js';

export interface OutputFlags<Format extends string> {
  readonly format?: Format;
  readonly output?: string;
}

/** Extensions that imply a file format. Any other, such as .txt or .log, gets the default format. */
const KNOWN_EXTENSION = /^(json|csv|svg|html?|xml|graphml|ya?ml|png|jpe?g|pdf|mprim|roadspan)$/;

/** The first of `formats` is the default. */
export function chooseFormat<Format extends string>(flags: OutputFlags<Format>, formats: readonly Format[]): Format {
  const extension = extname(flags.output ?? '')
    .slice(1)
    .toLowerCase();
  const format = flags.format ?? formats.find((name) => name === extension);
  if (format !== undefined || !KNOWN_EXTENSION.test(extension)) return format ?? formats[0];
  const message = `\`output\` ends in .${extension}, which this command does not write; its \`format\` is one of ${[...new Set(formats)].join(', ')}`;
  throw new RoadspanError('invalid-argument', message);
}

/** Stops consuming `content` if the reader of a pipe has closed it. */
export function writeOutput(terminal: Terminal, file: string | undefined, content: string | Iterable<string>): void {
  const chunks = typeof content === 'string' ? [content] : content;
  if (file !== undefined && file !== '-') {
    try {
      return writeFileAtomic(file, escapeChunks(chunks));
    } catch (error) {
      return ignoreBrokenPipe(error);
    }
  }
  let buffered = '';
  let lastWrite = performance.now();
  for (const chunk of chunks) {
    buffered += chunk;
    if (buffered.length < 65_536 && performance.now() < lastWrite + 100) continue;
    terminal.out(buffered);
    if (terminal.isOutClosed?.()) return;
    buffered = '';
    lastWrite = performance.now();
  }
  terminal.out(buffered);
}

// The file may be a terminal, such as /dev/tty, or be shown on one later.
function* escapeChunks(chunks: Iterable<string>): Generator<string> {
  for (const chunk of chunks) yield escapeControls(chunk);
}
