// Routing of warnings.
import { expect, it, vi } from 'vitest';
import { asciiWorld, parsePaths, withMasks } from '../../src/index.js';
import { loadWorld } from '../../src/node/index.js';
import { createTempDirectory } from '../support/command.js';

const writeTempFile = createTempDirectory();
const emptyMask = { width: 1, height: 1, resolution: 1, origin: { x: 0, y: 0, theta: 0 }, values: [0] };
writeTempFile('white.pgm', 'P2 1 1 255\n255\n');
const whiteMap = writeTempFile(
  'white.yaml',
  'image: white.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n',
);

it.each([
  ['parsePaths', (options) => parsePaths('x,y,theta\n1,1,90\n', options)],
  ['withMasks', (options) => withMasks(asciiWorld(['..']), { keepout: emptyMask, ...options })],
  ['loadWorld', (options) => loadWorld(whiteMap, { keepout: whiteMap, ...options })],
])('%s warns through console.warn unless onWarning is passed', async (_, call) => {
  const consoleWarn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const onWarning = vi.fn();
  await call({ onWarning });
  expect(consoleWarn).not.toHaveBeenCalled();
  await call({});
  expect(consoleWarn.mock.calls).toEqual([[`roadspan: ${onWarning.mock.calls[0][0].message}`]]);
});
