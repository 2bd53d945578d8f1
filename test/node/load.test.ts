import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { loadQueries, loadWorld } from '../../src/node/load.js';
import { createTempDirectory } from './temp-directory.js';

/** Writes maps/map.yaml, which references `image`, and "an image.pgm" in `directory`. */
function writeMap(directory: string, image: string): string {
  mkdirSync(join(directory, 'maps'), { recursive: true });
  writeFileSync(join(directory, 'an image.pgm'), 'P2 3 1 255 0 205 254');
  const settings = 'resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196';
  writeFileSync(join(directory, 'maps', 'map.yaml'), `image: ${image}\n${settings}`);
  return join(directory, 'maps', 'map.yaml');
}

test("resolves a map's image relative to the YAML file, or by an absolute path", async () => {
  const directory = createTempDirectory();
  for (const image of ['../an image.pgm', '..\\an image.pgm', join(directory, 'an image.pgm')]) {
    const file = writeMap(directory, image);
    expect(await loadWorld(file)).toMatchObject({ blocked: Uint8Array.of(1, 2, 0) });
    expect(await loadWorld(pathToFileURL(file), { unknown: 'free' })).toMatchObject({
      blocked: Uint8Array.of(1, 0, 0),
    });
  }
});

test('reports a missing image with the line that references it', async () => {
  const file = writeMap(createTempDirectory(), 'gone.pgm');
  const message = expect.stringContaining('gone.pgm: no such file');
  await expect(loadWorld(file)).rejects.toMatchObject({ code: 'file-not-found', file, line: 1, message });
});

test('rejects a misspelled option', async () => {
  await expect(loadWorld('map.yaml', { unkown: 'free' } as never)).rejects.toThrow('did you mean `unknown`?');
});

test('queries are read, and their errors name the file', async () => {
  const file = join(createTempDirectory(), 'q.csv');
  writeFileSync(file, 'x0,y0,x1,y1\n1,2,3,4');
  expect(await loadQueries(file)).toEqual([{ start: { x: 1, y: 2 }, goal: { x: 3, y: 4 }, line: 2 }]);
  writeFileSync(file, 'x0,y0,x1,y1\n1,2,3,four');
  await expect(loadQueries(file)).rejects.toMatchObject({ file, line: 2 });
});
