import { describe, expect, it } from 'vitest';
import { Path } from '../../../src/core/path.js';
import type { GraphEdge, PlannerGraph } from '../../../src/core/planner.js';
import { Random } from '../../../src/core/random.js';
import { renderComparisonChart } from '../../../src/benchmark/reports/comparison-chart.js';
import type { ComparisonData, RunMetrics } from '../../../src/benchmark/reports/comparison-data.js';
import { comparisonReport } from '../../../src/benchmark/reports/comparison-report.js';
import {
  formatComparisonCsv,
  formatComparisonJson,
  comparisonTable,
} from '../../../src/benchmark/reports/comparison-text.js';
import { RoadmapGallery } from '../../../src/benchmark/reports/roadmap-gallery.js';
import type { PolygonWorld } from '../../../src/world/world.js';
import { createGraph } from '../compare/graphs.js';
import { findElements, parseNumbers, traceEdges } from '../../support/svg-reader.js';

const full: RunMetrics = {
  ...{ run: 0, seed: 1, spanner: 'none', stretch: 1, guarantee: 1, vertices: 100, edges: 2000, edgeShare: 1 },
  ...{ collisionChecks: 2500, checksSaved: 0, bytes: 48_000, buildMs: 12.3, queryMs: 0.25 },
  ...{ pairs: 50, nearPairs: 9, disconnectedPairs: 0, meanStretch: 1, p95Stretch: 1, worstStretch: 1 },
};
const thin: RunMetrics = {
  ...full,
  ...{ run: 1, spanner: 'wss', stretch: 6, guarantee: 5.5, edges: 400, edgeShare: 0.2 },
  ...{ collisionChecks: 750, checksSaved: 0.7, meanStretch: 1.2, p95Stretch: 1.5, worstStretch: 3 },
};
const broken: RunMetrics = { ...thin, spanner: 'elkin', meanStretch: Infinity, worstStretch: Infinity, queryMs: null };

const createComparison = (...rows: RunMetrics[]): ComparisonData => ({
  settings: { samples: 100 },
  rows,
  summary: rows,
});

describe('text formats', () => {
  it('puts each metric under its heading', () => {
    const [headings, , , cells] = comparisonTable(createComparison(full, thin))
      .split('\n')
      .map((line) => line.split(/ {2,}/));
    expect(Object.fromEntries(headings.map((heading, index) => [heading, cells[index]]))).toEqual({
      ...{ spanner: 'wss', guarantee: '5.5 (6)', mean: '1.200', p95: '1.500', worst: '3.000', edges: '400' },
      ...{
        kept: '20.0%',
        checks: '750',
        saved: '70.0%',
        size: '48 kB',
        'build ms': '12',
        'query ms': '0.250',
      },
    });
  });

  it('writes CSV that reads back as the rows', () => {
    const [header, cells] = formatComparisonCsv(createComparison(broken))
      .split('\n')
      .map((line) => line.split(','));
    const parseCell = (cell: string): unknown =>
      cell === '' ? null : Number.isNaN(Number(cell)) ? cell : Number(cell);
    expect(Object.fromEntries(header.map((name, index) => [name, parseCell(cells[index])]))).toEqual(broken);
  });

  it('distinguishes an infinite stretch from a missing metric in JSON', () => {
    expect(JSON.parse(formatComparisonJson(createComparison(broken))).rows).toMatchObject([
      { worstStretch: 'Infinity', queryMs: null },
    ]);
  });
});

describe('chart', () => {
  it.each([
    ['meanStretch', '1.2'],
    ['worstStretch', '3'],
  ])('aligns a point with the ticks of its %s and its edge ratio', (metric, tick) => {
    const plot = renderComparisonChart(createComparison(full, thin)).split(`<g class="${metric}"`)[1];
    const findTextElement = (label: string): Record<string, string> =>
      findElements(plot.slice(plot.lastIndexOf('<', plot.indexOf(`>${label}<`))), 'text')[0];
    const [x, y] = parseNumbers(findElements(plot, 'point')[0].transform);
    expect(x).toBeCloseTo(Number(findTextElement(tick).x), 1);
    expect(Math.abs(y - Number(findTextElement('20%').y))).toBeLessThan(5);
  });

  it('names the runs that it cannot plot', () => {
    const svg = renderComparisonChart(createComparison(full, broken, { ...thin, meanStretch: null, guarantee: 1e300 }));
    expect(svg).toContain('not plotted: elkin 6');
    expect(svg).not.toMatch(/NaN|Infinity/);
  });
});

describe('report', () => {
  const world: PolygonWorld = { kind: 'polygons', bounds: { minX: 0, minY: 0, maxX: 10, maxY: 10 }, obstacles: [] };
  const random = new Random(2);
  const vertices = Array.from({ length: 1000 }, () => [random.nextInRange(0, 10), random.nextInRange(0, 10)]);
  const edges = vertices.flatMap(([x, y], from) =>
    vertices.slice(0, from).flatMap(([toX, toY], to): GraphEdge[] => {
      const length = Math.hypot(toX - x, toY - y);
      return length < 1.5 ? [[from, to, length]] : [];
    }),
  );
  const edgePath: PlannerGraph['edgePath'] = (from, to) => Path.fromWaypoints([...vertices[from], ...vertices[to]]);

  it.each([
    ['straight', {}, 'the same close-up'],
    ['curved', { edgePath }, 'one edge in'],
  ])('draws %s roadmaps of the first seed with proportional densities', (_, extra, explanation) => {
    const gallery = new RoadmapGallery(world);
    gallery.add(full, { ...createGraph(vertices, edges), ...extra });
    gallery.add(thin, {
      ...createGraph(
        vertices,
        edges.filter((_, index) => index % 4 === 0),
      ),
      ...extra,
    });
    gallery.add({ ...full, seed: 2 }, createGraph(vertices, edges));
    const html = comparisonReport(createComparison(full, thin), { gallery });
    const figures = html.split('<figure>').filter((figure) => figure.includes('class="edges"'));
    const [dense, sparse] = figures.map((figure) => traceEdges(figure).map(String));
    expect(figures).toHaveLength(2);
    expect(html).toContain(explanation);
    expect(dense.length).toBeLessThan(edges.length / 4);
    expect(Math.abs(sparse.length / dense.length - 0.25)).toBeLessThan(0.04);
    expect(sparse.filter((stroke) => !dense.includes(stroke))).toEqual([]);
  });

  it('escapes names, and references no external resources', () => {
    const name = '<script src="x.js">';
    const row = { ...thin, spanner: name };
    const gallery = new RoadmapGallery(world);
    gallery.add(row, createGraph(vertices, edges.slice(0, 5)));
    const html = comparisonReport({ ...createComparison(row), settings: { [name]: [name] } }, { title: name, gallery });
    expect(html).toContain('<h1>&lt;script src=&quot;x.js&quot;&gt;</h1>');
    expect(html).not.toMatch(/<script|<link|src="|href="[^#]|url\(/);
    expect(findElements(html, 'g').flatMap((group) => (group.id ? [`#${group.id}`] : []))).toEqual([
      findElements(html, 'use')[0].href,
    ]);
  });
});
