// What the benchmark suites share: isolated runs, native peers, and Markdown tables.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Path, PlanResult } from '../src/index.js';

/** Prints a suite's tables. Takes the data directory and the names of the parts to run (empty for all). */
export type Suite = (data: string, parts: readonly string[]) => Promise<void>;

/** Runs the requested parts in declaration order. `ompl` also selects `ompl-plane` and `ompl-dubins`. */
export async function runParts(
  parts: Record<string, () => Promise<void> | void>,
  expected: readonly string[],
): Promise<void> {
  const isPartSelected = (requested: string, part: string): boolean => `${part}-`.startsWith(`${requested}-`);
  const unknown = expected.find((requested) => !Object.keys(parts).some((part) => isPartSelected(requested, part)));
  if (unknown !== undefined) throw new Error(`no part named ${unknown}; choose from ${Object.keys(parts).join(', ')}`);
  for (const [part, run] of Object.entries(parts)) {
    if (expected.length === 0 || expected.some((requested) => isPartSelected(requested, part))) await run();
  }
}

/** Runs a program that prints JSON. Undefined if it failed. */
export function runForJson<Metrics>(program: string, args: readonly string[], input = ''): Metrics | undefined {
  const { status, stdout, stderr } = spawnSync(program, args, { input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status === 0) return JSON.parse(stdout) as Metrics;
  console.error(`${program} ${args.join(' ')} failed: ${stderr?.trim().slice(-300)}`);
  return undefined;
}

/** Runs a compiled script of this directory in a separate process, to isolate its peak memory and JIT state. */
export function runIsolated<Metrics>(script: string, request: object): Metrics {
  const file = fileURLToPath(new URL(script, import.meta.url));
  const metrics = runForJson<Metrics>(process.execPath, [file, JSON.stringify(request)]);
  if (metrics === undefined) throw new Error(`${script} failed`);
  return metrics;
}

export const OMPL_FLAGS = [
  '-I/usr/include/ompl-1.5',
  '-I/usr/include/ompl-1.6',
  '-I/usr/include/eigen3',
  '-lompl',
  '-pthread',
];

/** Compiles a driver in bench/peers, and returns the program. Undefined, after a note, if its library is missing. */
export function compilePeer(name: string, flags: readonly string[], debianPackage: string): string | undefined {
  mkdirSync('build/peers', { recursive: true });
  const program = `build/peers/${name}`;
  if (existsSync(program) && statSync(program).mtimeMs > statSync(`bench/peers/${name}.cpp`).mtimeMs) return program;
  const { status } = spawnSync('g++', [
    '-O3',
    '-DNDEBUG',
    '-std=c++17',
    `bench/peers/${name}.cpp`,
    '-o',
    program,
    ...flags,
  ]);
  if (status === 0) return program;
  console.error(
    `bench/peers/${name}.cpp did not compile, so that peer is left out. It needs g++ and ${debianPackage}.`,
  );
  return undefined;
}

/** Returns this process's peak resident memory. On Linux, `maxRSS` may be inherited from a larger parent. */
export function getPeakBytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

/** A path's segments are computed lazily. Users read them, so a timed query must too. */
export function expandPath(result: PlanResult): Path | undefined {
  if (result.status !== 'solved') return undefined;
  void result.path.segments;
  return result.path;
}

export function findMedianRun<Run>(runs: readonly Run[], key: (run: Run) => number): Run {
  return runs.toSorted((a, b) => key(a) - key(b))[runs.length >> 1];
}

export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

/** Three significant digits, with thousands separators. */
export const formatMetric = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
export const formatSeconds = (ms: number): string => `${formatMetric(ms / 1000)} s`;
export const formatMebibytes = (bytes: number): string => `${formatMetric(bytes / 2 ** 20)} MiB`;
export const formatRatio = (ratio: number): string => `${formatMetric(ratio)}×`;
export const formatPercent = (share: number): string => `${(100 * share).toFixed(1)}%`;
