// `roadspan build`: builds a planner, saves it, and prints its statistics.
import { basename, extname } from 'node:path';
import { RoadspanError } from '../core/errors.js';
import type { Guarantee } from '../core/guarantee.js';
import type { Planner } from '../core/planner.js';
import { savePlanner } from '../node/storage.js';
import { formatBytes, formatCount, formatSignificant } from '../io/text/number-format.js';
import { formatGraphml, formatGraphJson } from '../io/graph-files.js';
import { writeOutput } from './output.js';
import { loadPlannerSource, type PlannerFlags } from './setup.js';
import { ignoreBrokenPipe, type Terminal } from './terminal.js';

interface BuildFlags extends PlannerFlags {
  readonly output?: string;
  readonly graph?: string;
  readonly format?: 'text' | 'json';
}

export async function runBuildCommand([file]: string[], flags: BuildFlags, terminal: Terminal): Promise<number> {
  const graphWriter = flags.graph === undefined ? undefined : getGraphWriter(flags.graph);
  if (/\.(json|graphml)$/i.test(flags.output ?? '')) {
    const message = '`output` is the saved planner, a binary file such as depot.roadspan; for its graph, use `graph`';
    throw new RoadspanError('invalid-argument', message);
  }
  const planner = await (await loadPlannerSource(file, flags, terminal)).getPlanner();
  if (flags.output !== undefined) await savePlanner(flags.output, planner).catch(ignoreBrokenPipe);
  if (graphWriter) writeOutput(terminal, flags.graph, graphWriter(planner.graph(), basename(file)));
  const { name, stats, guarantee } = planner;
  terminal.out(
    flags.format === 'json'
      ? `${JSON.stringify({ planner: name, ...stats, guarantee })}\n`
      : formatPlannerStats(planner),
  );
  return 0;
}

function getGraphWriter(file: string): typeof formatGraphml {
  const extension = extname(file).toLowerCase();
  if (extension === '.json') return formatGraphJson;
  if (extension === '.graphml') return formatGraphml;
  throw new RoadspanError('invalid-argument', `\`graph\` must end in .json or .graphml, not ${JSON.stringify(file)}`);
}

function formatPlannerStats({ name, stats, guarantee }: Planner<never, unknown>): string {
  const { buildMs, bytes, ...counts } = stats;
  const lines = [
    ['planner', name],
    ['guarantee', describeGuarantee(guarantee)],
    ...Object.entries(counts).map(([key, value]) => [
      key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
      typeof value !== 'number' ? String(value) : (Number.isInteger(value) ? formatCount : formatSignificant)(value),
    ]),
    ['build time', `${formatSignificant(buildMs / 1000, 3)} s`],
    ['size', formatBytes(bytes)],
  ];
  const width = Math.max(...lines.map(([label]) => label.length));
  return lines.map(([label, value]) => `${label.padEnd(width)}  ${value}\n`).join('');
}

function describeGuarantee(guarantee: Guarantee): string {
  const bound = guarantee.kind === 'stretch' ? `stretch ${formatSignificant(guarantee.stretch)}` : guarantee.kind;
  return `${bound}, against ${guarantee.against}`;
}
