// Files of any size for each reader. A `scale` of 1 is about the size of a large real file.
import { crc32, deflateSync } from 'node:zlib';
import { Random } from '../src/core/random.js';
import { controlSetToMprim, randomField, worldToJson } from '../src/index.js';
import { namedControlSet } from '../src/planners/lattice/control-sets/presets.js';

export interface SampleFile {
  readonly kind: string;
  readonly reader: string;
  /** Files by name. The first is the one to read. */
  readonly make: (scale: number) => Record<string, string | Uint8Array>;
}

const WIDTH = 1000;
const createLines = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

function createCellRows(scale: number, free: string, blocked: string, separator: string): string {
  const random = new Random(1);
  return createLines(1000 * scale, () =>
    Array.from({ length: WIDTH }, () => (random.next() < 0.1 ? blocked : free)).join(separator),
  );
}

function createPixels(count: number): Buffer {
  const random = new Random(1);
  return Buffer.from(Uint8Array.from({ length: count }, () => (random.next() < 0.1 ? 0 : 254)));
}

function createRosMap(kind: string, image: (height: number) => string | Uint8Array): SampleFile {
  const yaml =
    'image: image\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2\n';
  return { kind, reader: 'world', make: (scale) => ({ 'map.yaml': yaml, image: image(1000 * scale) }) };
}

function createPng(height: number): Buffer {
  const encodeUint32 = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const createChunk = (type: string, data: Buffer): Buffer => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([encodeUint32(data.length), body, encodeUint32(crc32(body))]);
  };
  const rows = createPixels((WIDTH + 1) * height).map((value, at) => (at % (WIDTH + 1) === 0 ? 0 : value));
  const header = Buffer.concat([encodeUint32(WIDTH), encodeUint32(height), Buffer.of(8, 0, 0, 0, 0)]);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    createChunk('IHDR', header),
    createChunk('IDAT', deflateSync(rows)),
    createChunk('IEND', Buffer.of()),
  ]);
}

function createBmp(height: number): Buffer {
  const header = Buffer.alloc(54);
  header.write('BM');
  [54 + 3 * WIDTH * height, 0, 54, 40, WIDTH, height, 1 + (24 << 16)].forEach((value, field) =>
    header.writeUInt32LE(value, 2 + 4 * field),
  );
  return Buffer.concat([header, createPixels(3 * WIDTH * height)]);
}

function createSbpl(scale: number): string {
  const header = `discretization(cells): ${WIDTH} ${1000 * scale}\nobsthresh: 1\ncost_inscribed_thresh: 1\ncost_possibly_circumscribed_thresh: 0`;
  const rest =
    'cellsize(meters): 0.1\nnominalvel(mpersecs): 1\ntimetoturn45degsinplace(secs): 2\nstart(meters,rads): 1 1 0\nend(meters,rads): 2 2 0';
  return `${header}\n${rest}\nenvironment:\n${createCellRows(scale, '0', '1', ' ')}`;
}

function createParkingCase(scale: number): string {
  const polygons = randomField({ obstacles: 2000 * scale }).obstacles.flatMap((each) =>
    'polygon' in each ? [each.polygon] : [],
  );
  return [0, 0, 0, 9, 9, 0, polygons.length, polygons.map(({ length }) => length), polygons].join();
}

/** Each primitive `scale` times, at different costs. */
function createMprim(scale: number): string {
  const set = namedControlSet('unicycle', 0.1);
  const primitives = set.primitives.flatMap((each) =>
    Array.from({ length: scale }, (_, copy) => ({ ...each, multiplier: each.multiplier + copy })),
  );
  return controlSetToMprim({ ...set, primitives });
}

export const SAMPLE_FILES: readonly SampleFile[] = [
  {
    kind: 'World JSON',
    reader: 'world',
    make: (scale) => ({ 'a.json': worldToJson(randomField({ obstacles: 2000 * scale })) }),
  },
  createRosMap('PGM, binary', (height) =>
    Buffer.concat([Buffer.from(`P5 ${WIDTH} ${height} 255\n`), createPixels(WIDTH * height)]),
  ),
  createRosMap(
    'PGM, plain',
    (height) => `P2 ${WIDTH} ${height} 255\n${createCellRows(height / 1000, '254', '0', ' ')}`,
  ),
  createRosMap('PNG', createPng),
  createRosMap('BMP', createBmp),
  {
    kind: 'Moving AI map',
    reader: 'world',
    make: (scale) => ({
      'a.map': `type octile\nheight ${1000 * scale}\nwidth ${WIDTH}\nmap\n${createCellRows(scale, '.', '@', '')}`,
    }),
  },
  { kind: 'SBPL .cfg', reader: 'world', make: (scale) => ({ 'a.cfg': createSbpl(scale) }) },
  { kind: 'TPCAP case', reader: 'world', make: (scale) => ({ 'a.csv': createParkingCase(scale) }) },
  {
    kind: 'Scenario',
    reader: 'queries',
    make: (scale) => ({
      'a.scen': `version 1\n${createLines(5000 * scale, (i) => `0\ta.map\t512\t512\t${i % 512}\t7\t300\t9\t${i}.5`)}`,
    }),
  },
  {
    kind: 'Query CSV',
    reader: 'queries',
    make: (scale) => ({ 'a.csv': `x0,y0,x1,y1\n${createLines(5000 * scale, (i) => `${i / 7},2.5,3,${i / 3}`)}` }),
  },
  {
    kind: 'Path CSV',
    reader: 'paths',
    make: (scale) => ({ 'a.csv': `x,y,theta\n${createLines(5000 * scale, (i) => `${i / 7},2.5,${i / 3}`)}` }),
  },
  { kind: '.mprim', reader: 'primitives', make: (scale) => ({ 'a.mprim': createMprim(scale) }) },
];
