// The grid method of `astar`, which is also every grid planner's fallback for a reduced margin.
import { validatePositive } from '../../../core/options.js';
import { checkRange, getSection } from '../../../core/section-validation.js';
import type { CellCostOptions } from '../../../cost/cell-costs.js';
import { countVerticesAndEdges } from '../free-cells.js';
import type { GridMethodKind, Sections } from '../method.js';
import { gridOptionSchema } from '../options.js';
import { computeCellFactors, getMaxCostFactor, repairCellFactors } from './cell-factors.js';
import { createCellMethod } from './cell-search.js';

export const ASTAR: GridMethodKind<'astar', CellCostOptions> = {
  name: 'astar',
  schema: gridOptionSchema,
  searchesPoseCosts: true,
  resolveOptions({ vehicle, cellCosts = false, inflation }) {
    if (inflation === undefined) return { cellCosts };
    // Only a vehicle has inflation by default, which 0 disables.
    if (vehicle === undefined) validatePositive(inflation, 'inflation');
    return { cellCosts, inflation };
  },
  buildSections(grid, _options, control, map, world, settings) {
    const figures = countVerticesAndEdges(grid);
    if (getMaxCostFactor(settings, world) === 1) return { sections: {} as Sections, figures };
    return { sections: { costFactors: computeCellFactors(grid, world, map, settings, control) }, figures };
  },
  *repairSections(repair, old, _options, settings) {
    const { vertices, edges } = repair.countDelta;
    const figures = { vertices: old.figures.vertices + vertices, edges: old.figures.edges + edges };
    if (getMaxCostFactor(settings, repair.change.after) === 1) return { sections: {} as Sections, figures };
    const hadFactors = getMaxCostFactor(settings, repair.change.before) > 1;
    const oldFactors = hadFactors ? getSection(old.sections, 'costFactors', Float32Array) : undefined;
    const costFactors = yield* repairCellFactors(repair, oldFactors, settings);
    return costFactors && { sections: { costFactors }, figures };
  },
  validateSections({ costFactors }, _options, world, settings) {
    if (costFactors !== undefined) checkRange('costFactors', costFactors, 1, getMaxCostFactor(settings, world));
  },
  createMethod(grid, sections, _options, world, settings) {
    const maxFactor = getMaxCostFactor(settings, world);
    const costFactors = maxFactor > 1 ? getSection(sections, 'costFactors', Float32Array, grid.size) : undefined;
    return createCellMethod(grid, { costFactors, maxFactor });
  },
};
