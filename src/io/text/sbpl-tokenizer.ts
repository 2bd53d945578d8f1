// SBPL files are token streams, in which a newline is ordinary whitespace.
import type { ErrorSource } from '../../core/errors.js';
import { findLineEnd } from './text.js';

const [LINE_END, SPACE, NO_BREAK_SPACE, COMMENT, COLON] = Array.from('\n \u00a0#:', (character) =>
  character.charCodeAt(0),
);

const isSpace = (code: number): boolean => code <= SPACE || code === NO_BREAK_SPACE;

/** Tokenizes decoded text. A colon ends a token, and `#` begins a comment. */
export class SbplTokenizer {
  private offset = 0;
  private line = 1;
  private tokenLine = 1;

  constructor(
    private readonly text: string,
    private readonly file: string | undefined,
  ) {}

  /** The location of the last token. */
  get source(): ErrorSource {
    return { file: this.file, line: this.tokenLine };
  }

  get remainingLength(): number {
    return this.text.length - this.offset;
  }

  next(): string | undefined {
    const { text } = this;
    let start = this.offset;
    for (; start < text.length; start++) {
      const code = text.charCodeAt(start);
      if (code === LINE_END) this.line++;
      else if (code === COMMENT) start = findLineEnd(text, start) - 1;
      else if (!isSpace(code)) break;
    }
    let end = start;
    while (end < text.length && !isSpace(text.charCodeAt(end))) if (text.charCodeAt(end++) === COLON) break;
    this.offset = end;
    if (end === start) return undefined;
    this.tokenLine = this.line;
    return text.slice(start, end);
  }
}
