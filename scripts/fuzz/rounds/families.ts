// Each planner's build options in the fuzzer, and the resulting guarantees.
import { generateControlSet, plannerInfo } from '../../../src/index.js';
import { namedControlSet } from '../../../src/planners/lattice/control-sets/presets.js';
import type { ControlSet, OptionsOf, PlanarSpaceName, PlannerName, Robot } from '../../../src/index.js';
import type { Rng } from '../generate/rng.js';
import { OPTION_NAMES } from '../generate/options.js';
import { sampleTurningRadius } from '../generate/vehicles.js';
import type { Scenario } from '../generate/worlds.js';
import type { Guarantees } from '../oracle/result.js';
import { computeCircumscribedRadius } from '../oracle/clearance.js';
import { computeRoundingError } from '../oracle/kinematics.js';
import type { Driving } from '../oracle/path.js';
import type { Margin } from '../oracle/vehicle.js';
import { sampleRoadmapOptions } from './round.js';

export interface Recipe<Options = object> {
  readonly options: Options;
  readonly guarantees: Guarantees;
  readonly margin?: Margin;
  readonly traits?: readonly string[];
}

export interface Family<Options = object> {
  readonly space: string;
  /** The maximum cell count along a side of its worlds. */
  readonly side: number;
  recipe(rng: Rng, scenario: Scenario, robot: Robot): Recipe<Options>;
}

type OptionSampler<Options> = (rng: Rng, cell: number) => Options;

export const WITHOUT_OBSTACLES = OPTION_NAMES.filter((name) => name !== 'obstacles');

export const SPACES: Record<PlanarSpaceName, Driving> = {
  r2: { kinds: ['line'], plansHeadings: false, reverses: false },
  se2: { kinds: ['slide', 'turn'], plansHeadings: true, reverses: true },
  dubins: { kinds: ['line', 'arc'], plansHeadings: true, reverses: false },
  'reeds-shepp': { kinds: ['line', 'arc'], plansHeadings: true, reverses: true },
};

/** An upper bound on the clearance that the library treats as contact. */
export function computeCheckerMargin({ origin, cell, columns, rows }: Scenario): number {
  return 4e-9 * cell * Math.hypot(columns, rows) + 4 * computeRoundingError(origin);
}

export function createRoadmapFamily(space: PlanarSpaceName): Family<OptionsOf<'prm'>> {
  return {
    space,
    side: 24,
    recipe(rng, scenario) {
      const car = SPACES[space].kinds.includes('arc') && { turningRadius: sampleTurningRadius(rng, scenario.cell) };
      const weight = space === 'se2' && { rotationWeight: scenario.cell * rng.pickItem([0.01, 1, 5]) };
      const options = { ...sampleRoadmapOptions(rng, space === 'dubins'), space, ...car, ...weight };
      const exact = {
        snap: { distance: 0, heading: 0 },
        requiredClearance: computeCheckerMargin(scenario),
        provesNoPath: false,
        alwaysConnects: true,
      };
      return { options, guarantees: { ...SPACES[space], ...car, ...exact }, traits: [`spanner ${options.spanner}`] };
    },
  };
}

/** For a planner that has no `space`, but is told whether its car reverses. */
function createCarFamily(space: 'dubins' | 'reeds-shepp'): Family<OptionsOf<'hybrid-astar'>> {
  const baseFamily = createRoadmapFamily(space);
  return {
    ...baseFamily,
    recipe(rng, scenario, robot) {
      const { options, guarantees } = baseFamily.recipe(rng, scenario, robot);
      return {
        options: { turningRadius: options.turningRadius, reverse: guarantees.reverses },
        guarantees: { ...guarantees, provesNoPath: true },
      };
    },
  };
}

function createTreeFamily(space: PlanarSpaceName): Family<OptionsOf<'rrt-connect'>> {
  const baseFamily = createRoadmapFamily(space);
  return {
    ...baseFamily,
    recipe(rng, scenario, robot) {
      const { options, guarantees } = baseFamily.recipe(rng, scenario, robot);
      return { options: { ...options, improveSamples: rng.pickItem([0, 0, 60]) }, guarantees };
    },
  };
}

/** An endpoint snaps by up to half a cell diagonal, and a cell that a polygon touches is blocked entirely. */
export function getGridGuarantees(
  { cell }: Scenario,
  heading: number,
  reach: number,
): Pick<Guarantees, 'snap' | 'requiredClearance' | 'provesNoPath'> {
  const requiredClearance = 1.6 * Math.SQRT2 * cell + heading * reach;
  return { snap: { distance: Math.SQRT1_2 * cell, heading }, requiredClearance, provesNoPath: true };
}

function computeResolution({ world, cell }: Scenario): { resolution?: number } {
  return world.kind === 'polygons' ? { resolution: cell } : {};
}

function createGridFamily<Options>(extraObstacles?: OptionSampler<Options>): Family<Partial<Options>> {
  return {
    space: 'grid',
    side: 28,
    recipe: (rng, scenario) => ({
      options: {
        connectivity: rng.pickItem([4, 8, 8]),
        ...computeResolution(scenario),
        ...extraObstacles?.(rng, scenario.cell),
      } as Options,
      guarantees: { ...SPACES.r2, ...getGridGuarantees(scenario, 0, 0), alwaysConnects: true },
    }),
  };
}

function createLatticeFamily<Options>(
  side: number,
  headings: number[],
  extraObstacles: OptionSampler<Options>,
): Family<Options> {
  return {
    space: 'lattice',
    side,
    recipe(rng, scenario, robot) {
      const recipe = {
        resolution: scenario.cell,
        turningRadius: scenario.cell * rng.pickItem([1, 1.5, 2]),
        headings: rng.pickItem(headings),
        reverse: rng.sampleBoolean(0.75),
        turnInPlace: rng.sampleBoolean(0.3),
      };
      const named = recipe.headings === 16 && rng.sampleBoolean(0.5);
      const primitives = named ? namedControlSet('unicycle', scenario.cell) : generateControlSet(recipe);
      const { reverse, turnInPlace, turningRadius } = named
        ? { reverse: true, turnInPlace: false, turningRadius: 4 * scenario.cell }
        : recipe;
      const kinds = [...SPACES.dubins.kinds, ...(turnInPlace ? (['turn'] as const) : [])];
      const driving = { kinds, plansHeadings: true, reverses: reverse, turningRadius };
      return {
        options: {
          primitives: named ? 'unicycle' : roundPrimitives(primitives, recipe),
          ...computeResolution(scenario),
          ...extraObstacles(rng, scenario.cell),
        },
        guarantees: {
          ...driving,
          ...getGridGuarantees(scenario, computeMaxHeadingGap(primitives) / 2, computeCircumscribedRadius(robot)),
          alwaysConnects: false,
        },
      };
    },
  };
}

/** The generation options of the control sets in use, which are printed instead of the sets. */
export const CONTROL_SET_RECIPES = new WeakMap<object, object>();

function roundPrimitives(primitives: ControlSet, recipe: object): ControlSet {
  CONTROL_SET_RECIPES.set(primitives, { generateControlSet: recipe });
  return primitives;
}

function computeMaxHeadingGap({ headings }: ControlSet): number {
  return Math.max(...headings.map((heading, i) => (headings[i + 1] ?? 2 * Math.PI) - heading));
}

const sampleCostOptions: OptionSampler<{ cellCosts?: boolean; inflation?: number }> = (rng, cell) =>
  rng.pickItem([{}, { cellCosts: true }, { cellCosts: true, inflation: 2 * cell }]);
const samplePivotOptions: OptionSampler<{ pivots: number }> = (rng) => ({ pivots: rng.pickItem([0, 2, 8]) });
const sampleSubgoalOptions: OptionSampler<OptionsOf<'lattice-sg'> & OptionsOf<'lattice-scsg'>> = (rng) => ({
  reach: rng.pickItem(['distance', 'freespace', 'canonical'] as const),
  bound: rng.pickItem([3, 6, 10]),
  landmarks: rng.pickItem([0, 2]),
});

/** For planners with options of their own that are worth varying. */
const CUSTOM_FAMILIES: { readonly [Name in PlannerName]?: readonly Family<OptionsOf<Name>>[] } = {
  'hybrid-astar': [createCarFamily('dubins'), createCarFamily('reeds-shepp')],
  lattice: [
    createLatticeFamily(22, [4, 8, 16], (rng, cell) => ({
      ...sampleCostOptions(rng, cell),
      heuristic: rng.pickItem(['walls', 'euclid', '2d'] as const),
      weight: rng.pickItem([1, 2]),
    })),
  ],
  'lattice-sg': [
    createLatticeFamily(14, [4, 8], (rng, cell) => ({
      ...sampleSubgoalOptions(rng, cell),
      stretch: rng.pickItem([1, 1.5]),
      construction: rng.pickItem(['grow', 'prune'] as const),
    })),
  ],
  'lattice-scsg': [
    createLatticeFamily(20, [4, 8, 16], (rng, cell) => ({
      ...sampleSubgoalOptions(rng, cell),
      placement: rng.pickItem(['outward', 'paper'] as const),
      ...(rng.sampleBoolean(0.5) && { stretch: rng.pickItem([1, 1.3]) }),
    })),
  ],
  'rrt-connect': (Object.keys(SPACES) as PlanarSpaceName[]).map(createTreeFamily),
  astar: [createGridFamily(sampleCostOptions)],
  'astar-dh': [createGridFamily((rng) => ({ pivots: rng.pickItem([1, 8]) }))],
  ssg: [createGridFamily(samplePivotOptions)],
  tsg: [createGridFamily(samplePivotOptions)],
  nlevel: [createGridFamily(samplePivotOptions)],
  'tree-cache': [
    createGridFamily((rng) => ({
      roots: rng.pickItem([1, 4]),
      lca: rng.pickItem(['none', 'walk', 'rmq'] as const),
      placement: rng.pickItem(['regular', 'shape'] as const),
    })),
  ],
};

/** Any other planner is tested in the spaces, or on the grid, that its options imply. */
export function createFamilies(name: PlannerName): Family[] {
  const { options: acceptedOptions } = plannerInfo(name);
  const baseFamily: Record<string, readonly Family[]> = {
    space: (Object.keys(SPACES) as PlanarSpaceName[]).map(createRoadmapFamily),
    primitives: [createLatticeFamily(22, [4, 8, 16], () => ({}))],
    connectivity: [createGridFamily()],
  };
  const families: readonly Family[] | undefined =
    CUSTOM_FAMILIES[name] ?? Object.entries(baseFamily).find(([option]) => acceptedOptions.includes(option))?.[1];
  if (families === undefined) throw new Error(`the fuzzer cannot infer how ${name} moves; add it to CUSTOM_FAMILIES`);
  return families.map((family) => ({
    ...family,
    recipe(rng, scenario, robot) {
      const recipe = family.recipe(rng, scenario, robot);
      const options = Object.entries(recipe.options).filter(([option]) => acceptedOptions.includes(option));
      return { ...recipe, options: Object.fromEntries(options) };
    },
  }));
}
