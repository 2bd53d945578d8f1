// Renders a convex decomposition as SVG: the separators of its top levels, and the resulting parts.
import { validateOptions, createIntegerValidator, createValidator, type Schema } from '../core/options.js';
import { ConvexDecomposition, type Bag } from '../planners/grid/convex/decomposition.js';
import type { Grid } from '../planners/grid/grid.js';
import { checkPlanarWorld, type PlanarWorld } from '../world/world.js';
import { formatCellTransform, mergeCells, type ColorGrid } from './layers/cell-runs.js';
import { renderAxes, AXIS_MARGIN } from './svg/axes.js';
import { renderLegend, createLegendItem } from './svg/legend.js';
import { renderElement, renderSvgDocument } from '../io/text/markup.js';
import { getSeriesColor } from './svg/palette.js';
import { DEFAULT_WIDTH, MARGIN, MAX_ASPECT, imageSchema, renderTitle, type ImageOptions } from './svg/layout.js';
import { renderScaleBar } from './svg/scale-bar.js';
import type { Viewport } from './svg/viewport.js';
import { createViewport, renderWorldLayer } from './layers/world-layer.js';

export interface DecompositionSvgOptions extends ImageOptions {
  /** How many levels of separators to draw, from 1 to 32. Default 5. */
  readonly levels?: number;
}

/** Color indices 1 to `PART_COLOR_COUNT` are parts. Separators of depth d have index `PART_COLOR_COUNT` + 1 + d. */
const PART_COLOR_COUNT = 6;

const optionSchema: Schema<DecompositionSvgOptions> = { ...imageSchema, levels: createIntegerValidator(1, 32) };
const validateDecomposition = createValidator(
  'what decomposeConvex returns',
  (value) => value instanceof ConvexDecomposition,
);

/**
 * Renders the top `options.levels` levels of `decomposition` over `world`.
 * @returns A self-contained SVG document.
 * @throws RoadspanError if an argument is invalid.
 */
export function renderDecompositionSvg(
  world: PlanarWorld,
  decomposition: ConvexDecomposition,
  options: DecompositionSvgOptions = {},
): string {
  checkPlanarWorld(world);
  validateDecomposition(decomposition, 'decomposition');
  validateOptions('renderDecompositionSvg', options, optionSchema);
  const { levels = 5, title, width = DEFAULT_WIDTH } = options;
  const innerWidth = width - 2 * MARGIN;
  const view = createViewport(world, innerWidth, MAX_ASPECT * innerWidth);
  const { heading, top } = renderTitle(title, innerWidth);

  const colorIndices = assignColorIndices(decomposition.bags, levels);
  const legendItems = [renderScaleBar(view, innerWidth / 6)];
  for (let depth = 0; depth < levels && colorIndices.includes(PART_COLOR_COUNT + 1 + depth); depth++) {
    const symbol = renderElement('path', { d: 'M-7 0h14', stroke: getLevelColor(depth), 'stroke-width': 3 });
    legendItems.push(createLegendItem(`level ${depth + 1}`, symbol));
  }
  const left = (width - view.width) / 2;
  const bottom = top + view.height + AXIS_MARGIN;
  const footer = renderLegend(legendItems, MARGIN, bottom + 8, innerWidth);
  return renderSvgDocument(width, Math.ceil(bottom + footer.height + MARGIN), title || 'A convex decomposition', [
    heading,
    view.renderFrame(left, top, [renderWorldLayer(world, view), renderBagLayer(decomposition, colorIndices, view)]),
    renderAxes(view, left, top),
    footer.markup,
  ]);
}

const getLevelColor = (depth: number): string => getSeriesColor(depth + 1);

/** Returns a color index for each bag. Bags below the last drawn level inherit the color of their part. */
function assignColorIndices(bags: readonly Bag[], levels: number): Uint8Array {
  const colorIndices = new Map<Bag | undefined, number>();
  let partCount = 0;
  for (const bag of bags.toReversed()) {
    const isSeparator = bag.depth < levels && bag.kind !== 'leaf' && bag.kind !== 'unsplit';
    const inherited = bag.depth > levels ? colorIndices.get(bag.parent) : undefined;
    colorIndices.set(
      bag,
      inherited ?? (isSeparator ? PART_COLOR_COUNT + 1 + bag.depth : 1 + (partCount++ % PART_COLOR_COUNT)),
    );
  }
  return Uint8Array.from(bags, (bag) => colorIndices.get(bag) ?? 0);
}

function renderBagLayer(decomposition: ConvexDecomposition, colorIndices: Uint8Array, view: Viewport): string {
  const { origin, resolution } = decomposition.grid.shape;
  for (let blockSize = Math.ceil(0.5 / (resolution * view.scale)); ; blockSize = Math.ceil(1.5 * blockSize)) {
    const dataByColor = mergeCells(
      downsampleColors(decomposition.grid, decomposition.bagOfCell, colorIndices, blockSize),
    );
    if (dataByColor === undefined) continue;
    const pixels = blockSize * resolution * view.scale;
    // Parts come first and the top separators last. An outline keeps a separator visible where cells are small.
    const order = [...dataByColor.keys()].sort((a, b) => getDrawPriority(a) - getDrawPriority(b));
    const shapes = order.map((colorIndex) => {
      const d = dataByColor.get(colorIndex);
      if (colorIndex <= PART_COLOR_COUNT)
        return renderElement('path', { class: 'part', fill: getSeriesColor(colorIndex), opacity: 0.14, d });
      const color = getLevelColor(colorIndex - PART_COLOR_COUNT - 1);
      const outline = Math.max(0, 2.5 / pixels - 1);
      return renderElement('path', {
        class: `level-${colorIndex - PART_COLOR_COUNT}`,
        fill: color,
        stroke: color,
        'stroke-width': outline,
        d,
      });
    });
    return renderElement('g', { class: 'bags', transform: formatCellTransform(origin, pixels, view) }, shapes);
  }
}

/** A separator is drawn over a part, and a higher-level separator over a lower one. */
const getDrawPriority = (colorIndex: number): number =>
  colorIndex <= PART_COLOR_COUNT ? colorIndex : 256 - colorIndex;

/** Returns one color index for each block of `blockSize` × `blockSize` cells. */
function downsampleColors(
  { shape, stride }: Grid,
  bagOfCell: Int32Array,
  colorByBag: Uint8Array,
  blockSize: number,
): ColorGrid {
  const columns = Math.ceil(shape.width / blockSize);
  const rows = Math.ceil(shape.height / blockSize);
  const colorIndices = new Uint8Array(columns * rows);
  for (let y = 0; y < shape.height; y++) {
    for (let x = 0; x < shape.width; x++) {
      const bag = bagOfCell[(y + 1) * stride + x + 1];
      const index = Math.floor(y / blockSize) * columns + Math.floor(x / blockSize);
      if (bag >= 0 && getDrawPriority(colorByBag[bag]) > getDrawPriority(colorIndices[index]))
        colorIndices[index] = colorByBag[bag];
    }
  }
  return { columns, rows, colorIndices };
}
