// Runs examples and a README's code as they are, in a scratch project that has this checkout's build as `roadspan`.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { WebSocketServer } from 'ws';

type RunNode = (...args: string[]) => Promise<string>;

const TIME_LIMIT_MS = 300_000;

/** Returns the failures. Each block of `readme` runs separately; the blocks of each of `pages` are concatenated. */
export async function runExamples(directory: string, readme: string, pages: readonly string[] = []): Promise<string[]> {
  const project = createScratchProject();
  cpSync(directory, join(project, 'examples'), { recursive: true });
  const runProgram = (program: string, args: string[]): Promise<string> => runInProject(project, program, args);
  const runNode: RunNode = (...args) => runProgram(process.execPath, args);
  const runShell = (lines: string): Promise<string> =>
    runProgram('bash', [
      '-ec',
      lines.replaceAll('npx roadspan', '"$0" "$1"'),
      process.execPath,
      resolve('dist/cli/main.js'),
    ]);
  const failures: string[] = [];
  const runExample = (name: string, work: Promise<unknown>): Promise<unknown> =>
    work.catch((error: unknown) => failures.push(`${name}: ${String(error)}`));

  const examples = readdirSync(directory).filter((name) => name.endsWith('.js'));
  const checkOutput = async (file: string): Promise<void> =>
    assert.notEqual(await runNode(file), '', 'it printed nothing');
  for (const name of examples) await runExample(name, checkOutput(`examples/${name}`));
  if (examples.includes('ros-path.js')) await runExample('ros-path.js, publishing', publishToMockBridge(runNode));

  const scripts = parseCodeBlocks(readme, 'js');
  const commands = parseCommands(readme);
  if (examples.length * scripts.length * commands.length === 0)
    failures.push('examples, scripts or commands are missing');
  for (const [index, code] of scripts.entries()) {
    writeFileSync(join(project, 'readme.js'), code);
    await runExample(`${readme}, script ${index + 1}`, runNode('readme.js'));
  }
  for (const { line, setup } of commands) await runExample(line, runShell(`${setup}\n${line}`));
  for (const [index, code] of parseCodeBlocks(readme, 'python').entries()) {
    await runExample(`${readme}, Python ${index + 1}`, runProgram('python3', ['-B', '-c', code]));
  }
  for (const page of pages) {
    const [js, sh, python] = ['js', 'sh', 'python'].map((language) => parseCodeBlocks(page, language).join('\n'));
    writeFileSync(join(project, 'page.js'), js);
    if (js + sh + python === '') failures.push(`${page}: it has no code`);
    if (js) await runExample(`${page}, its script`, checkOutput('page.js'));
    if (sh) await runExample(`${page}, its commands`, runShell(sh));
    if (python) await runExample(`${page}, its Python`, runProgram('python3', ['-B', '-c', python]));
  }
  rmSync(project, { recursive: true });
  return failures;
}

/** Runs each `ts` block of `pages` as a module, with the globals of run-fragments.js, and returns the failures. */
export async function runFragments(pages: readonly string[]): Promise<string[]> {
  const project = createScratchProject();
  const fragments = pages.flatMap((page) =>
    parseCodeBlocks(page, 'ts').map((code, index) => ({ code, label: `${page}, fragment ${index + 1}` })),
  );
  const files = fragments.map(({ code, label }, index) => {
    const file = `fragment-${index}.js`;
    writeFileSync(join(project, file), transformSync(code, { loader: 'ts', sourcefile: label }).code);
    return file;
  });
  cpSync(new URL('run-fragments.js', import.meta.url), join(project, 'run-fragments.js'));
  const output = await runInProject(project, process.execPath, ['run-fragments.js', ...files]);
  rmSync(project, { recursive: true });
  const errors = JSON.parse(output) as Record<string, string>;
  return files.flatMap((file, index) => (file in errors ? `${fragments[index].label}: ${errors[file]}` : []));
}

async function runInProject(project: string, program: string, args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd: project, timeout: TIME_LIMIT_MS })).stdout;
}

function createScratchProject(): string {
  const project = mkdtempSync(join(tmpdir(), 'roadspan-examples-'));
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(resolve('.'), join(project, 'node_modules/roadspan'));
  for (const path of ['environments', 'primitives', 'node_modules/roslib'])
    symlinkSync(resolve(path), join(project, path));
  return project;
}

function parseCodeBlocks(file: string, language: string): string[] {
  const blocks = readFileSync(file, 'utf8').matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'));
  return [...blocks].map(([, code]) => code);
}

/** Only the lines that run our command, since others install it. `setup` sets the shell's variables for them. */
function parseCommands(readme: string): { line: string; setup: string }[] {
  const lines = parseCodeBlocks(readme, 'sh').flatMap((block) => block.split('\n'));
  const setup = lines.filter((line) => /^\w+=\S+$/.test(line)).join('\n');
  return lines.filter((line) => line.startsWith('npx roadspan ')).map((line) => ({ line, setup }));
}

interface BridgeMessage {
  readonly op: string;
  readonly type?: string;
  readonly msg?: { poses: { pose: { position: object } }[] };
}

/** Runs the ROS example against a local mock of rosbridge. */
async function publishToMockBridge(node: RunNode): Promise<void> {
  const bridge = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  const received: BridgeMessage[] = [];
  bridge.on('connection', (socket) => socket.on('message', (text) => received.push(JSON.parse(String(text)))));
  await once(bridge, 'listening');
  const { port } = bridge.address() as AddressInfo;
  await node('examples/ros-path.js', `ws://127.0.0.1:${port}`).finally(() => bridge.close());
  const [advertised, published] = received;
  assert.deepEqual([advertised.op, advertised.type, published.op], ['advertise', 'nav_msgs/msg/Path', 'publish']);
  assert.deepEqual(published.msg?.poses.at(-1)?.pose.position, { x: 3, y: 2, z: 0 });
}
