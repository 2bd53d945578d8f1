// The flags that several subcommands share. A flag that sets a library option has that option's name.
import { Option } from 'commander';
import { BASELINE_SPANNERS } from '../planners/roadmap/spanners/spanner.js';
import { groupPlannerFlags, formatPlannerChoices, SINGLE_QUERY_PLANNER } from './planner-help.js';
import { parseAngleArgument, parseFootprintArgument, parseNumberArgument } from './values.js';

export const BASELINE_SPANNERS_HELP = `Baselines for comparison: ${BASELINE_SPANNERS.join(', ')}`;

export function createFlag(syntax: string, help: string, parse?: (text: string) => unknown): Option {
  const option = new Option(syntax, help);
  return parse === undefined ? option : option.argParser(parse);
}

export function createNumberFlag(syntax: string, help: string): Option {
  return createFlag(syntax, help, parseNumberArgument);
}

export function createAngleFlag(syntax: string, help: string): Option {
  return createFlag(syntax, help, parseAngleArgument);
}

export function createFormatFlag(formats: readonly string[]): Option {
  return createFlag('--format <format>', `default: by the extension of --output, or else ${formats[0]}`).choices(
    formats,
  );
}

export function createOutputFlag(help = 'write to this file instead of stdout'): Option {
  return createFlag('-o, --output <file>', help);
}

export function createPlannerNameFlag(): Option {
  return createFlag('--planner <name>', formatPlannerChoices());
}

/** For the subcommands that run queries. See `choosePlanner`. */
export function createQueryPlannerFlag(): Option {
  return createFlag(
    '--planner <name>',
    `${formatPlannerChoices()}. With --vehicle the default is ${SINGLE_QUERY_PLANNER}`,
  );
}

export function createWorldFlags(): Option[] {
  return groupFlags('World and robot:', [
    createFlag(
      '--vehicle <file>',
      "a vehicle's JSON, Nav2's parameter file, or a shipped vehicle such as forklift; repeat it to merge files in order; other flags override its values",
    ).argParser((file: string, previous: string[] = []) => [...previous, file]),
    createNumberFlag('--robot-radius <r>', "a disc robot (default: the world's robot, or else a point)").conflicts(
      'footprint',
    ),
    createFlag(
      '--footprint <vertices>',
      'a polygon robot, "x,y x,y …", with x ahead and y to the left',
      parseFootprintArgument,
    ),
    createFlag('--unknown <as>', "what a map's unknown cells are (default: blocked)").choices(['blocked', 'free']),
    createNumberFlag(
      '--occupied-threshold <n>',
      'an OccupancyGrid: the minimum value that is an obstacle (default: 65)',
    ),
    createNumberFlag('--free-threshold <n>', 'an OccupancyGrid: the maximum value that has no cost (default: 0)'),
    createFlag('--frame <id>', 'the ROS frame of a world whose file names none (default: map)'),
    ...createMaskFlags(),
  ]);
}

/** Options of `loadWorld`. */
export function createMaskFlags(): Option[] {
  return [
    createFlag('--keepout <file>', "a Nav2 keepout mask's .yaml, or a JSON list of shapes as for --obstacles"),
    createFlag('--speed-mask <file>', "a Nav2 speed mask's .yaml; a value's limit is base + multiplier × value"),
    createFlag(
      '--speed-unit <unit>',
      "of those limits (default: percent); a speed filter in --vehicle's parameters sets the defaults of this flag and the next two",
    ).choices(['percent', 'absolute']),
    createNumberFlag('--speed-base <b>', 'default: 100, or 0 for absolute'),
    createNumberFlag('--speed-multiplier <m>', 'default: -1; absolute needs one'),
  ];
}

export function createCostFlags(): Option[] {
  return groupFlags('Costs (a vehicle has its own):', [
    createNumberFlag(
      '--reverse-cost <m>',
      'the factor on length driven in reverse (default: 2 for a vehicle or a Nav2 file)',
    ),
    createNumberFlag('--cusp-cost <d>', 'the cost of a change of gear, as a length'),
    createNumberFlag('--steering-cost <m>', 'the factor on length driven at full lock'),
    createNumberFlag('--inflation <width>', 'the width of the high-cost band around obstacles'),
    createFlag('--cell-costs', "respect the map's own costs (default: on with a vehicle)"),
    createFlag('--no-cell-costs', 'ignore them'),
    createNumberFlag(
      '--margin <d>',
      "the clearance that the robot keeps; 0 means 0 (default: the vehicle's; for a vehicle without one, an automatic margin that suits its size, reduced only if there is no path otherwise; with no vehicle, 0)",
    ),
    createNumberFlag(
      '--min-margin <d>',
      'with a vehicle: how far the margin may be reduced for a query that has no path otherwise (default: the margin if one is set, or else 0)',
    ),
  ]);
}

/** See `shouldMeasureByDefault`. */
export function createMetricsFlags(): Option[] {
  return [
    createFlag('--figures', 'report gear changes, reversing, turning and clearance, also for many queries on a grid'),
    createFlag('--no-figures', 'omit those metrics, which is faster'),
  ];
}

/** Flags that determine the samples and candidate edges of a roadmap. */
export function createSpaceFlags(): Option[] {
  return groupPlannerFlags(undefined, [
    createFlag('--space <space>', 'r2 (default), se2, dubins, reeds-shepp or se3; a .cfg problem has its own default'),
    createNumberFlag('--samples <n>', 'free samples to draw'),
    createNumberFlag('--turning-radius <r>', 'for dubins and reeds-shepp (default: 1)'),
    createNumberFlag('--rotation-weight <w>', 'for se2 and se3: the cost of one radian, as a length (default: 0.5)'),
    createNumberFlag(
      '--check-step <d>',
      'meshes: the maximum robot displacement between checks (default: its circumscribed radius / 10,000)',
    ),
    createFlag('--radii <kind>', "cluster radii of the paper's spanners: geometric (default) or uniform"),
  ]);
}

/** Options of `plan()` whose defaults can be set when the planner is built. */
export function createPathFlags(): Option[] {
  return groupPlannerFlags(undefined, [
    createFlag('--exact-ends', 'connect a grid or lattice path to the exact start and goal'),
    createFlag('--smooth', 'shorten the path found (default: on for prm, lattice-scsg and vehicles)'),
    createFlag('--no-smooth', 'do not shorten it'),
  ]);
}

/** Every flag that is passed on to `createPlanner`. */
export function createPlannerFlags(): Option[] {
  return [
    ...createCostFlags(),
    ...createSpaceFlags(),
    ...groupPlannerFlags('roadmap', [
      createFlag(
        '--spanner <name>',
        `none, greedy, wss or directed (default: directed for dubins, else greedy). ${BASELINE_SPANNERS_HELP}`,
      ),
      createNumberFlag(
        '--stretch <t>',
        'the stretch bound of the spanner or of lattice-scsg (default: greedy 1.5, directed 5.5, wss 12.1)',
      ),
    ]),
    ...groupPlannerFlags('lattice', [
      createFlag('--primitives <set>', 'unicycle (default), urban, or a .mprim or Nav2 .json file'),
      createFlag('--reverse', 'add motions in reverse to a Nav2 file, or let a vehicle reverse'),
      createNumberFlag('--turn-in-place-cost <c>', 'the cost of turning one radian in place'),
      createNumberFlag(
        '--weight <w>',
        'the factor on the heuristic (default: lattice 1, lattice-scsg 1.1; with a vehicle 1.5 and 1)',
      ),
      createFlag('--heuristic <kind>', 'walls (default), euclid or 2d'),
      createFlag('--reach <kind>', 'distance, freespace or canonical'),
      createNumberFlag('--bound <cells>', 'the highest cost of a direct connection'),
      createNumberFlag('--landmarks <n>', 'landmarks of the search heuristic'),
      createFlag('--construction <method>', 'grow (default) or prune; --stretch sparsifies it'),
    ]),
    ...groupPlannerFlags('grid', [
      createNumberFlag('--connectivity <n>', '4, or 8 (default)'),
      createNumberFlag('--pivots <n>', 'pivots of the differential heuristic'),
      createNumberFlag('--levels <n>', 'the maximum number of levels'),
      createNumberFlag('--roots <n>', 'trees in each component (default: 12)'),
      createFlag('--lca <method>', 'none, walk or rmq (default)'),
      createNumberFlag('--balance <ratio>', 'the maximum fraction of cells on one side of a split'),
      createNumberFlag('--leaf-size <cells>', 'parts this small are not split'),
      createNumberFlag('--label-memory <MiB>', 'the memory limit for labels'),
    ]),
    ...groupPlannerFlags(undefined, [
      createNumberFlag('--resolution <size>', 'the cell size at which polygons are rasterized'),
      createFlag('--placement <method>', 'outward (default) or paper; for trees: shape (default) or regular'),
      createNumberFlag(
        '--improve-samples <n>',
        'samples drawn after the first solution, to lower its cost (default: 0)',
      ),
      createNumberFlag('--seed <n>', 'the same seed gives the same planner (default: 1); the others ignore it'),
    ]),
    ...createPathFlags(),
  ];
}

export function groupFlags(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}
