// The binary container of a built planner. docs/internals/stored-format.md defines the layout.
import { describeValue, RoadspanError } from '../../core/errors.js';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { isRecord } from '../../core/options.js';
import type { Section, Snapshot } from '../../core/snapshot.js';
import { computeCrc32 } from '../crc32.js';
import { hasMagic, MAGIC } from '../planner-magic.js';

/** A planner and its world as plain data, which can be posted to a worker. */
export interface StoredPlanner {
  readonly planner: string;
  readonly world: Snapshot<{ readonly kind: string }>;
  readonly built: Snapshot;
}

export const FORMAT_VERSION = 1;
// Offsets of the fixed fields.
const VERSION_OFFSET = 8;
const CHECKSUM_OFFSET = 12;
const FILE_SIZE_OFFSET = 16;
const HEADER_SIZE_OFFSET = 24;
const HEADER_OFFSET = 32;
const ALIGNMENT = 16;
/** The checksum covers the bytes from this offset to the end. */
export const CHECKSUM_START_OFFSET = FILE_SIZE_OFFSET;

const SECTION_TYPES = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
} as const;

type SectionEntry = [name: string, type: keyof typeof SECTION_TYPES, length: number];
type PartHeader = { settings: object; sections: SectionEntry[] };

const alignSize = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

export function packContainer({ planner, world, built }: StoredPlanner): Uint8Array {
  const header = new TextEncoder().encode(
    JSON.stringify({ planner, world: createPartHeader(world), built: createPartHeader(built) }),
  );
  const sections = [header, ...Object.values(world.sections), ...Object.values(built.sections)];
  const size = sections.reduce((sum, section) => sum + alignSize(section.byteLength), HEADER_OFFSET);
  checkLimit('bytes in a stored planner', size, LIMITS.plannerBytes);
  const bytes = new Uint8Array(size);
  let offset = HEADER_OFFSET;
  for (const { buffer, byteOffset, byteLength } of sections) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), offset);
    offset += alignSize(byteLength);
  }
  const fields = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  fields.setUint32(VERSION_OFFSET, FORMAT_VERSION, true);
  fields.setBigUint64(FILE_SIZE_OFFSET, BigInt(size), true);
  fields.setBigUint64(HEADER_SIZE_OFFSET, BigInt(header.length), true);
  fields.setUint32(CHECKSUM_OFFSET, computeCrc32(bytes.subarray(CHECKSUM_START_OFFSET)), true);
  return bytes;
}

/**
 * The returned sections are views on `input`, or on a copy if it is misaligned. Pass `checksum` if it is already
 * computed.
 */
export function unpackContainer(input: Uint8Array, file?: string, checksum?: number): StoredPlanner {
  const bytes = input.byteOffset % 8 === 0 ? input : new Uint8Array(input);
  const throwInvalidFile = (message: string): never => {
    throw new RoadspanError('invalid-file', message, { file });
  };
  if (!hasMagic(bytes)) {
    throw new RoadspanError('unsupported-format', 'this is not a planner that roadspan has built and saved', { file });
  }
  if (bytes.length < HEADER_OFFSET) throwInvalidFile(`the file is truncated: it has only ${bytes.length} bytes`);
  const fields = new DataView(bytes.buffer, bytes.byteOffset, HEADER_OFFSET);
  const version = fields.getUint32(VERSION_OFFSET, true);
  if (version > FORMAT_VERSION) {
    const message = `the file has format version ${version}, which is newer than this roadspan's ${FORMAT_VERSION}; upgrade roadspan`;
    throw new RoadspanError('unsupported-format', message, { file });
  }
  const size = Number(fields.getBigUint64(FILE_SIZE_OFFSET, true));
  if (bytes.length < size) throwInvalidFile(`the file is truncated: it has ${bytes.length} of its ${size} bytes`);
  const hasValidSize = version > 0 && bytes.length === size && size % ALIGNMENT === 0;
  if (
    !hasValidSize ||
    (checksum ?? computeCrc32(bytes.subarray(CHECKSUM_START_OFFSET))) !== fields.getUint32(CHECKSUM_OFFSET, true)
  ) {
    throwInvalidFile(
      'the file has been altered or damaged: its checksum or size does not match; copy or build it again',
    );
  }

  // The checksum matched, so any later error originates in the writer.
  let offset = HEADER_OFFSET;
  const consumeSection = (name: string, byteLength: number): number => {
    if (!(byteLength >= 0 && offset + byteLength <= size))
      throwInvalidFile(`the section ${describeValue(name)} does not fit in the file`);
    offset += alignSize(byteLength);
    return bytes.byteOffset + offset - alignSize(byteLength);
  };
  const readPart = (part: PartHeader): Snapshot => {
    if (!isRecord(part?.settings) || !Array.isArray(part.sections)) throwInvalidFile("the file's header lacks a part");
    const sections = part.sections.map((entry): [string, Section] => {
      const [name, type, length] = Array.isArray(entry)
        ? entry
        : throwInvalidFile("the file's header has a broken section");
      if (!Object.hasOwn(SECTION_TYPES, type) || !Number.isInteger(length))
        throwInvalidFile(`the section ${describeValue(name)} has no known type and length`);
      const start = consumeSection(name, length * SECTION_TYPES[type].BYTES_PER_ELEMENT);
      return [name, new SECTION_TYPES[type](bytes.buffer as ArrayBuffer, start, length)];
    });
    return { settings: part.settings, sections: Object.fromEntries(sections) };
  };
  const headerBytes = Number(fields.getBigUint64(HEADER_SIZE_OFFSET, true));
  consumeSection('header', headerBytes);
  // A copy, since browsers do not decode text in shared memory.
  const header =
    parseHeader(new Uint8Array(bytes.subarray(HEADER_OFFSET, HEADER_OFFSET + headerBytes))) ??
    throwInvalidFile("the file's header is not a JSON object");
  return {
    planner: String(header.planner),
    world: readPart(header.world) as StoredPlanner['world'],
    built: readPart(header.built),
  };
}

function createPartHeader({ settings, sections }: Snapshot): PartHeader {
  const getSectionType = (section: Section): keyof typeof SECTION_TYPES =>
    (Object.keys(SECTION_TYPES) as (keyof typeof SECTION_TYPES)[]).find(
      (type) => section instanceof SECTION_TYPES[type],
    )!;
  return {
    settings,
    sections: Object.entries(sections).map(([name, section]) => [name, getSectionType(section), section.length]),
  };
}

function parseHeader(bytes: Uint8Array): { planner: unknown; world: PartHeader; built: PartHeader } | undefined {
  try {
    const header: unknown = JSON.parse(new TextDecoder().decode(bytes));
    return isRecord(header) ? (header as ReturnType<typeof parseHeader>) : undefined;
  } catch {
    return undefined;
  }
}
