import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readInputLines } from '../../../src/cli/input-lines.js';
import { parseJsonLines, runCli, runCliWithStdin, createTempDirectory } from '../../support/command.js';
import { createErrorMatcher, ROVER, YARD } from './client.js';

const createTempFile = createTempDirectory();
const yard = createTempFile('yard.json', JSON.stringify(YARD));
const info = '{"id":"next","op":"info"}\n';

it.each([
  ['', null, 'invalid-request', 'blank'],
  [' \r', null, 'invalid-request', 'blank'],
  ['{"id": 7, "op": plan}', 7, 'invalid-request', 'not one JSON value'],
  ['{"id":"a","op":"plan","start":[NaN,1]}', 'a', 'invalid-request', 'no NaN'],
  ['{"op":"info"}{"op":"info"}', null, 'invalid-request', 'not one JSON value'],
  ['[1]', null, 'invalid-request', 'must be an object'],
  ['null', null, 'invalid-request', 'must be an object'],
  [Buffer.from('{"id":1,"op":"\xe9"}', 'latin1'), 1, 'invalid-request', 'not UTF-8'],
  [Buffer.from('{"op":"info"}', 'utf16le'), null, 'invalid-request', 'not UTF-8'],
  ['{"id":[1],"op":"info"}', null, 'invalid-request', '"id" must be'],
  ['{"id":9007199254740993,"op":"info"}', null, 'invalid-request', '"id" must be'],
  ['{"id":0}', 0, 'invalid-request', 'no "op"'],
  ['{"op":"plam","id":2}', 2, 'invalid-request', 'did you mean "plan"'],
  ['{"op":"constructor"}', null, 'invalid-request', 'no op "constructor"'],
  ['{"op":"info","__proto__":{}}', null, 'unknown-option', '__proto__'],
  ['{"op":"plan"}', null, 'no-world', 'send an update'],
  ['['.repeat(3e6), null, 'limit-exceeded', 'lists, objects and keys'],
])('responds to an invalid line with an error, and continues: %#', async (line, id, code, message) => {
  const { out, ...rest } = await runCliWithStdin(() => [line, '\n', info], 'serve');
  expect(parseJsonLines(out)).toMatchObject([
    { id, ...createErrorMatcher(code, message) },
    { id: 'next', world: null },
  ]);
  expect(rest).toEqual({ code: 0, err: '' });
});

it('accepts a byte-order mark, CRLF and nulls, and rejects an unterminated last line', async () => {
  const { out } = await runCliWithStdin(
    () => ['\ufeff{"id":"é\u2028","op":"info","x":null}\r\n', info.trim()],
    'serve',
  );
  expect(out).not.toContain('\u2028');
  expect(parseJsonLines(out)).toMatchObject([
    { id: 'é\u2028', world: null },
    { id: 'next', ...createErrorMatcher('invalid-request', 'ended within a line') },
  ]);
});

it('accepts a line of maxLineBytes, and rejects a longer one', async () => {
  const [{ maxLineBytes }] = parseJsonLines((await runCliWithStdin(() => [info], 'serve')).out);
  const padding = Buffer.alloc(maxLineBytes - info.length + 1, ' ');
  const { out } = await runCliWithStdin(() => [info.trim(), padding, ' \n', info.trim(), padding, '\n'], 'serve');
  expect(parseJsonLines(out)).toMatchObject([
    { id: 'next', ...createErrorMatcher('limit-exceeded', '64 MiB') },
    { world: null },
  ]);
});

it('splits lines independently of chunk size, and truncates an oversized line', () => {
  const lines = fc.array(fc.nat(700).map((length) => 'ab'.repeat(length).slice(length)));
  const property = fc.property(lines, fc.integer({ min: 1, max: 900 }), (sent, chunkSize) => {
    const bytes = Buffer.from(sent.map((line) => `${line}\n`).join(''));
    let offset = 0;
    const read = (buffer) => -offset + (offset += bytes.copy(buffer, 0, offset, offset + chunkSize));
    const actual = Array.from(readInputLines({ read }, 300), ({ bytes, fault }) => [String(bytes), fault]);
    expect(actual).toEqual(
      sent.map((line) => (line.length > 300 ? [line.slice(0, 256), 'oversized'] : [line, undefined])),
    );
  });
  fc.assert(property, { seed: 1 });
});

it('returns no internal error for any value in any field', async () => {
  const fields = {
    plan: 'start goal via previous obstacles closest step timeStep format stamp maxSpeed goalTolerance',
    trajectory: 'path startSpeed startCurvature maxJerk',
    check: 'path margin obstacles turningRadius',
    update: 'world add remove cells keepouts speedZones unknown',
    navigate: 'goal via latency',
    steer: 'pose dt',
  };
  const validFields = {
    trajectory: {
      path: [
        [1, 1],
        [2, 1],
      ],
    },
    navigate: { goal: [2, 3] },
    steer: { pose: [1, 3, 0], dt: 0.1 },
  };
  const values = [
    -1,
    1e-9,
    1e300,
    '',
    'x',
    [],
    [[]],
    [null],
    [[1, 1], 2],
    {},
    [{}],
    { info: 1 },
    { poses: 1 },
    { pose: 0 },
  ];
  const requests = Object.entries(fields).flatMap(([op, names]) =>
    names.split(' ').flatMap((name) => values.map((value) => ({ op, ...validFields[op], [name]: value }))),
  );
  const { out } = await runCliWithStdin(
    () => requests.map((request, id) => `${JSON.stringify({ id, ...request })}\n`),
    `serve ${yard} --planner prm --samples 100 --vehicle ${createTempFile('rover.json', JSON.stringify(ROVER))}`,
  );
  const responses = parseJsonLines(out);
  expect(responses.map(({ id }) => id)).toEqual(requests.map((_, id) => id));
  expect(responses.filter(({ error }) => error?.code === 'internal-error').map(({ id }) => requests[id])).toEqual([]);
});

it.each([
  ['--planner astar --samples 5', 'astar does not take the option --samples'],
  ['--planner astra', 'astar'],
  ['--max-speed 1', 'needs both'],
  ['--goal-heading up', '--goal-heading must be'],
  ['--keepout none.yaml', 'no such file'],
  ['environments/window.cfg', 'not meshes'],
])('rejects %s before reading a request', async (flags, message) => {
  expect(await runCli(`serve ${flags}`)).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
});

it.each(['stdin', 'stdout'])(
  'responds immediately over pipes, and exits silently when its %s is closed',
  async (pipe) => {
    const child = spawn(process.execPath, ['dist/cli/main.js', 'serve', '--end-with-parent']);
    let err = '';
    child.stderr.on('data', (text) => (err += text));
    child.stdin.write(info);
    const [line] = await once(createInterface(child.stdout), 'line');
    expect(JSON.parse(line).id).toBe('next');
    if (pipe === 'stdin') child.stdin.end();
    else child.stdout.destroy().on('close', () => child.stdin.write(info));
    expect([...(await once(child, 'close')), err]).toEqual([0, null, '']);
  },
);
