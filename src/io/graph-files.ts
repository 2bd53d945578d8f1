// Streams a planner's graph as JSON or GraphML, since it may exceed the maximum string length.
import type { PlannerGraph } from '../core/planner.js';
import { escapeText } from './text/markup.js';

export function* formatGraphJson(graph: PlannerGraph): Generator<string> {
  yield `{"directed":${graph.directed},\n"vertices":[`;
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
    yield `${vertex === 0 ? '' : ','}\n[${graph.vertex(vertex).join(',')}]`;
  }
  yield '],\n"edges":[';
  let separator = '';
  for (const edge of graph.edges()) {
    yield `${separator}\n[${edge.join(',')}]`;
    separator = ',';
  }
  yield ']}\n';
}

const AXIS_NAMES: Readonly<Record<number, readonly string[]>> = {
  2: ['x', 'y'],
  3: ['x', 'y', 'theta'],
  7: ['x', 'y', 'z', 'qx', 'qy', 'qz', 'qw'],
};

export function* formatGraphml(graph: PlannerGraph, name: string): Generator<string> {
  const first = graph.vertexCount === 0 ? [] : graph.vertex(0);
  const axes = AXIS_NAMES[first.length] ?? first.map((_, axis) => `q${axis}`);
  const formatKey = (id: string, owner: string, type = 'double'): string =>
    `<key id="${id}" for="${owner}" attr.name="${id}" attr.type="${type}"/>\n`;
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n';
  yield* [
    formatKey('name', 'graph', 'string'),
    ...axes.map((axis) => formatKey(axis, 'node')),
    formatKey('length', 'edge'),
  ];
  yield `<graph edgedefault="${graph.directed ? 'directed' : 'undirected'}">\n`;
  yield `<data key="name">${escapeText(name)}</data>\n`;
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
    const data = graph.vertex(vertex).map((value, axis) => `<data key="${axes[axis]}">${value}</data>`);
    yield `<node id="n${vertex}">${data.join('')}</node>\n`;
  }
  for (const [from, to, length] of graph.edges()) {
    yield `<edge source="n${from}" target="n${to}"><data key="length">${length}</data></edge>\n`;
  }
  yield '</graph>\n</graphml>\n';
}
