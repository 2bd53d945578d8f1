// For any mutated file, each parser returns a valid result or throws a RoadspanError.
import { deflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { computeCrc32 } from '../../src/io/crc32.js';
import { MAX_COMPRESSION_RATIO } from '../../src/io/images/png-chunks.js';
import { readImage } from '../../src/io/images/read-image.js';
import { controlSetToMprim } from '../../src/io/control-sets/mprim-writer.js';
import { parseMprim } from '../../src/io/control-sets/mprim.js';
import { CHECKSUM_START_OFFSET, unpackContainer } from '../../src/io/storage/container.js';
import {
  createPlanner,
  deserializePlanner,
  generateControlSet,
  occupancyWorld,
  polygonWorld,
  serializePlanner,
} from '../../src/index.js';
import { validateControlSet } from '../../src/planners/lattice/control-sets/validation.js';
import { deserializeMeshPlanner, meshWorld, parseMesh } from '../../src/mesh.js';
import { createBoxMesh, formatObj } from '../support/mesh-oracle.js';
import { fuzzParser, mutateBytes, mutateStored, mutateText, pickRandom } from '../support/mutate.js';
import { SMALL_MESH_PLANNERS, smallPolygonWorld, smallMap } from '../support/small-planners.js';
import {
  encodeBmp,
  createBmpFromData,
  encodePng,
  createPngChunk,
  createPngFromStream,
  repairChecksums,
} from './images/image-writers.js';

const mutateTextOrBytes = (sample, random) => pickRandom([mutateText, mutateText, mutateBytes], random)(sample, random);
const createTable = (width, height, getCell) =>
  Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => getCell(x + 3 * y)));

describe('an image visits each pixel once, with values in range', () => {
  function decodeAndCheck(bytes) {
    const { width, height, maxValue, forEachPixel } = readImage(bytes, 'map');
    const visits = new Uint8Array(width * height);
    let invalidCount = 0;
    forEachPixel((x, y, red, green, blue) => {
      visits[y * width + x]++;
      if (!(x < width && y < height && Math.min(x, y, red, green, blue) >= 0)) invalidCount++;
      if (Math.max(red, green, blue) > maxValue) invalidCount++;
    });
    expect([invalidCount, visits.every((count) => count === 1)]).toEqual([0, true]);
  }
  const deflated = { runs: 1000, maxBytes: (size) => 2 ** 20 + 10 * MAX_COMPRESSION_RATIO * size };
  const chunks = [createPngChunk('PLTE', Buffer.from('redgrnblugry')), createPngChunk('tRNS', [9])];
  const layouts = [
    [1, { colorType: 0, depth: 1 }],
    [1, { colorType: 3, depth: 2, interlaced: true, chunks }],
    [3, { colorType: 2, depth: 16, chunks: [createPngChunk('tRNS', [0, 1, 0, 1, 0, 1])] }],
    [4, { colorType: 6, depth: 8, interlaced: true }],
  ];

  it('PNG, with the checksums repaired', () => {
    const samples = layouts.map(([channels, layout]) =>
      encodePng(
        createTable(9, 7, (i) => Array(channels).fill(i % 2)),
        layout,
      ),
    );
    const mutate = (sample, random) => repairChecksums(mutateBytes(sample, random));
    fuzzParser(samples, mutate, decodeAndCheck, deflated);
  });

  it('PNG, mutated before compression', () => {
    // Six rows, each of a filter byte and 24 bytes of pixels.
    const rows = Uint8Array.from(createTable(25, 6, (i) => i % 5).flat());
    const mutate = (sample, random) => {
      const [channels, layout] = pickRandom(layouts, random);
      const stream = deflateSync(mutateBytes(sample, random), { level: pickRandom([0, 9], random) });
      return createPngFromStream(192 / channels / layout.depth, 6, stream, {
        ...layout,
        interlaced: random.nextInt(8) === 0,
      });
    };
    fuzzParser([rows], mutate, decodeAndCheck, deflated);
  });

  it('BMP', () => {
    const palette = [0x0a0a0a, 0x141414, 0x1e1e1e];
    const values = createTable(11, 3, (i) => i % 2);
    const samples = [
      ...[1, 4, 8].map((depth) => encodeBmp(values, { depth, palette })),
      ...[16, 24].map((depth) => encodeBmp(values, { depth, topDown: true })),
      encodeBmp(values, { depth: 32, masks: [0xff0000, 0xff00, 0xff, 0xff000000] }),
      createBmpFromData(4, 2, [0, 3, 0, 1, 2, 0, 1, 0, 0, 0, 6, 1, 0, 1], { depth: 8, compression: 1, palette }),
      createBmpFromData(6, 1, [3, 0x12, 0, 3, 0x01, 0x20, 0, 1], { depth: 4, compression: 2, palette }),
    ];
    fuzzParser(samples, mutateBytes, decodeAndCheck, { runs: 1000 });
  });

  it('PGM and PPM', () => {
    const plain = ['P2\n# a\n3 2\n100\n0 50 100\n7\t8 9\n', 'P3 1 2 9 1 2 3 4 5 6'];
    const binary = ['P5\n#c\n3 2\n255\nabcdef', 'P6 1 1 999\n\0a\0b\0c'];
    fuzzParser([...plain, ...binary], mutateTextOrBytes, decodeAndCheck, { runs: 1000 });
  });
});

describe('a mesh has complete, finite triangles', () => {
  const box = [...createBoxMesh([0, 0, 0], [1, 2, 3])].slice(0, 36);
  const createMeshChecker = (file) => (bytes) => {
    const { triangles, centre } = parseMesh(bytes, { file });
    expect([triangles.length % 9, [...triangles, ...centre].every(Number.isFinite)]).toEqual([0, true]);
  };

  it('binary STL', () => {
    const bytes = Buffer.alloc(84 + 4 * 50);
    bytes.writeUInt32LE(4, 80);
    box.forEach((value, offset) => bytes.writeFloatLE(value, 96 + 50 * Math.floor(offset / 9) + 4 * (offset % 9)));
    for (const file of ['a.stl', undefined]) fuzzParser([bytes], mutateBytes, createMeshChecker(file));
  });

  it('text STL', () => {
    const formatVertex = (offset) => `vertex ${box.slice(offset, offset + 3).join(' ')}\n`;
    const formatFacet = (offset) =>
      `facet normal 0 0 1\nouter loop\n${[offset, offset + 3, offset + 6].map(formatVertex).join('')}endloop\nendfacet\n`;
    fuzzParser(
      [`solid a\n${[0, 9, 18].map(formatFacet).join('')}endsolid a\n`],
      mutateTextOrBytes,
      createMeshChecker('a.stl'),
    );
  });

  it('OBJ', () => {
    const corners = ['0 0', '3 0', '3 3', '2 3', '2 1', '1 1', '1 3', '0 3'].map((corner) => `v ${corner} 0\n`);
    const notched = `o a\n${corners.join('')}vn 0 0 1\nvt 0 0\nf 1//1 2/1/1 3 4 \\\n 5 6 -2 -1\nl 1 2\n`;
    fuzzParser([formatObj(box), notched], mutateTextOrBytes, createMeshChecker('a.obj'), { runs: 1000 });
  });
});

it('a .mprim file gives a valid control set', () => {
  const listed = controlSetToMprim(generateControlSet({ resolution: 1, turningRadius: 1, headings: 4 }));
  const even = listed.replace(/^(min_turning_radius_m|angle|turning_radius):.*\n/gm, '');
  const samples = [listed, even];
  for (const sample of samples) expect(parseMprim(sample).headings).toHaveLength(4);
  fuzzParser(samples, mutateTextOrBytes, (bytes) => {
    const set = parseMprim(bytes);
    expect(() => validateControlSet(set, 'set')).not.toThrow();
  });
});

describe('a stored planner', () => {
  const [start, goal] = [
    { x: -2, y: 3, theta: 0 },
    { x: 4, y: 9, theta: 0 },
  ];
  const map = occupancyWorld({
    ...smallMap,
    costs: smallMap.blocked.map((_, i) => i % 9),
    robot: { radius: 0.1 },
    start,
  });
  const planar = [
    createPlanner('astar', map, { cellCosts: true }),
    createPlanner('prm', map, { samples: 20 }),
    createPlanner('prm', smallPolygonWorld, { samples: 20 }),
  ].map(serializePlanner);
  const mutateWorld = (sample, random) => mutateStored(sample, random, 'world');
  const repairChecksum = (bytes) => {
    const file = Buffer.from(bytes);
    if (file.length < 32) return file;
    file.writeUInt32LE(computeCrc32(file.subarray(CHECKSUM_START_OFFSET)), 12);
    return file;
  };

  it('has a container whose sections lie within the file', () => {
    const mutate = (sample, random) => {
      const header = sample.subarray(32, 32 + sample.readUInt32LE(24));
      if (random.nextInt(2)) return repairChecksum(mutateBytes(sample, random));
      const changed = mutateText(header, random);
      const padding = Buffer.alloc(-changed.length & 15);
      const sections = sample.subarray(32 + header.length + (-header.length & 15));
      const file = Buffer.concat([sample.subarray(0, 32), changed, padding, sections]);
      file.writeUInt32LE(file.length, 16);
      file.writeUInt32LE(changed.length, 24);
      return repairChecksum(file);
    };
    const unpackAndCheck = (bytes) => {
      const { world, built } = unpackContainer(bytes);
      for (const { byteOffset, byteLength } of [world, built].flatMap(({ sections }) => Object.values(sections)))
        expect(byteOffset + byteLength).toBeLessThanOrEqual(bytes.byteOffset + bytes.length);
    };
    fuzzParser(planar, mutate, unpackAndCheck, { runs: 1000 });
  });

  it('has a valid planar world, and plans in it', () => {
    fuzzParser(planar, mutateWorld, (bytes) => {
      const planner = deserializePlanner(bytes);
      const { world } = planner;
      const recreateWorld = () =>
        world.kind === 'polygons' ? polygonWorld(world) : occupancyWorld({ ...world, costs: undefined });
      expect(recreateWorld).not.toThrow();
      expect(world.bounds).toEqual(recreateWorld().bounds);
      planner.plan(start, goal);
    });
  });

  it('has a valid mesh world, and plans in it', () => {
    const samples = SMALL_MESH_PLANNERS.map(([, name, world]) =>
      serializePlanner(createPlanner(name, world, { samples: 20 })),
    );
    fuzzParser(samples, mutateWorld, (bytes) => {
      const planner = deserializeMeshPlanner(bytes);
      expect(() => meshWorld(planner.world)).not.toThrow();
      planner.plan(...[start, goal].map(({ x, y }) => (planner.world.planar ? { x, y, theta: 0 } : { x, y, z: 0 })));
    });
  });
});
