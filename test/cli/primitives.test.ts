import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { createPrimitivesFlags } from '../../src/cli/primitives/primitives-flags.js';
import { runPrimitivesCommand } from '../../src/cli/primitives/primitives.js';
import { loadControlSet } from '../../src/node/load-control-set.js';
import { findElements } from '../support/svg-reader.js';
import { createTempDirectory } from '../support/command.js';

const createTempFile = createTempDirectory();

async function runPrimitives(...args: string[]) {
  const command = new Command().arguments('[source]').exitOverride();
  for (const option of createPrimitivesFlags()) command.addOption(option);
  command.parse(args, { from: 'user' });
  let out = '';
  await runPrimitivesCommand(command.args, command.opts(), {
    out: (text) => (out += text),
    err: () => {},
    interactive: false,
  });
  return out;
}

describe('roadspan primitives', () => {
  it('summarizes a named set', async () => {
    const text = await runPrimitives('unicycle', '--resolution', '0.05');
    expect(text).toMatch(/^128 primitives, 16 headings, cells of 0.05, turning radius 0.2 \(4 cells\)\n/);
    expect(text).toMatch(/\n +4 +1.5708 +8 +5 +3 +0 +0.05 to \S+ +1 to 5\n/);
  });

  it('generates, converts and draws, by the extension of the output', async () => {
    await runPrimitives(
      ...'--turning-radius 0.3 --headings 8 --per-heading 8 --reverse --turn-in-place -o'.split(' '),
      createTempFile('a.mprim'),
    );
    await runPrimitives(createTempFile('a.mprim'), '-o', createTempFile('a.json'));
    const set = await loadControlSet(createTempFile('a.json'));
    expect(set).toEqual(await loadControlSet(createTempFile('a.mprim')));
    expect(set).toMatchObject({ resolution: 0.1, turningRadius: 0.3, primitives: { length: 64 } });
    await runPrimitives(createTempFile('a.json'), '-o', createTempFile('a.svg'));
    const svg = readFileSync(createTempFile('a.svg'), 'utf8');
    expect(findElements(svg, 'primitive')).toHaveLength(64);
    expect(svg).toContain('heading 3, 135°: 8 primitives');
  });

  it.each([
    [[], /give a file, a name/],
    [['urban', '--headings', '8'], /`headings` does not apply to the named set urban/],
    [['a.mprim', '--resolution', '1'], /`resolution` does not apply to a file/],
    [['urbn'], /did you mean urban/],
  ])('rejects invalid input: %#', async (args, message) => {
    await expect(runPrimitives(...args)).rejects.toThrow(message);
  });
});
