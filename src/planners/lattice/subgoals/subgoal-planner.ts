// The planners `lattice-sg` and `lattice-scsg`, which search a subgoal graph over the state lattice.
import { runSteps, type Steps } from '../../../core/steps.js';
import { WorkCounter } from '../../../core/work-counter.js';
import type { Guarantee } from '../../../core/guarantee.js';
import type { PlannerGraph } from '../../../core/planner.js';
import type { Snapshot } from '../../../core/snapshot.js';
import { createSpeedZoneCost } from '../../../cost/speed-zone-cost.js';
import { sumByteLengths } from '../../../structures/arrays.js';
import { ScratchPool } from '../../../structures/scratch-pool.js';
import type { WorldChange } from '../../../world/world-diff.js';
import type { RobotSettings } from '../../../robot/driving-options.js';
import type { PlanarWorld } from '../../../world/world.js';
import { forbidGradedKeepouts } from '../../../world/zones/graded-keepouts.js';
import { BaseLatticePlanner, createLatticeGuarantee, type LatticeStats } from '../base-planner.js';
import { CanonicalTrees, type TreeSections } from './canonical-trees.js';
import { findComponents, type Components } from '../components.js';
import { createStateGraph } from '../graph-views.js';
import type { SearchResult, StateQuery } from '../query/state-query.js';
import { createLattice, type LatticePlanner } from '../lattice-planner.js';
import { Lattice, type LatticeSections } from '../lattice.js';
import type { LayoutResources } from '../layout-resources.js';
import { pickSharedOptions, type SharedLatticeOptions } from '../options.js';
import { repairSubgoals } from '../repair/repair-subgoals.js';
import type { LandmarkSections } from './landmarks.js';
import type { ResolvedSubgoalOptions, SubgoalPlannerName, SubgoalSettings } from './settings.js';
import { createReachability } from './reachability.js';
import type { StateLandmarkSections } from './state-landmarks.js';
import { StretchEnforcer } from './stretch-enforcer.js';
import { fromGraphSections, SubgoalIndex, type GraphSections } from './subgoal-graph.js';
import { SubgoalQuery, type SubgoalQueryDependencies } from './subgoal-query.js';

export type { SubgoalPlannerName };

export interface SubgoalStats extends LatticeStats {
  /**
   * `lattice-scsg` only: the number of subgoals that states connect to. The other subgoals interconnect them. Absent
   * after a repair.
   */
  readonly accessSubgoals?: number;
  /** The part of `bytes` that depends on the control set and the bound alone. */
  readonly tableBytes: number;
}

type PlannerFactory = (name: SubgoalPlannerName, world: PlanarWorld, options: SharedLatticeOptions) => SubgoalPlanner;

export type LatticeSgPlanner = SubgoalPlanner<'lattice-sg'>;
export type LatticeScsgPlanner = SubgoalPlanner<'lattice-scsg'>;

export class SubgoalPlanner<Name extends SubgoalPlannerName = SubgoalPlannerName> extends BaseLatticePlanner {
  readonly name: Name;
  readonly guarantee: Guarantee;
  readonly stats: SubgoalStats;
  readonly options: ResolvedSubgoalOptions;
  readonly #snapshot: Snapshot<SubgoalSettings>;
  readonly #dependencies: SubgoalQueryDependencies;
  readonly #createPlanner: PlannerFactory;
  readonly #queryPool: ScratchPool<SubgoalQuery>;
  readonly #stretchEnforcer: StretchEnforcer | undefined;

  /** @internal */
  constructor(
    name: Name,
    world: PlanarWorld,
    snapshot: Snapshot<SubgoalSettings>,
    startTime: number,
    createPlanner: PlannerFactory,
    resources?: LayoutResources,
  ) {
    const { options, layout, driving, ...metrics } = snapshot.settings;
    const sections = snapshot.sections as LatticeSections & TreeSections & GraphSections & LandmarkSections;
    super(world, new Lattice(layout, sections, resources), { ...metrics, options, layout, driving });
    this.name = name;
    this.#createPlanner = createPlanner;
    this.options = Object.freeze({ ...options });
    this.guarantee = createLatticeGuarantee(options.stretch ?? Infinity, formatGuaranteeCaveat(this.builtFor, this));
    this.#snapshot = snapshot;
    this.#dependencies = {
      reachability: createReachability(
        options.reach,
        this.lattice,
        new CanonicalTrees(this.lattice, sections),
        options.bound,
      ),
      subgoals: new SubgoalIndex(sections.subgoals),
      graph: fromGraphSections(sections),
      landmarks: sections,
      weight: options.weight ?? 1,
      cores: sections.cores as Uint8Array | undefined,
    };
    this.#queryPool = new ScratchPool(() => {
      const { trees } = this.#dependencies.reachability;
      return new SubgoalQuery({
        ...this.#dependencies,
        reachability: createReachability(options.reach, this.lattice, trees, options.bound),
      });
    });
    if (name === 'lattice-scsg' && options.stretch !== undefined) {
      this.#stretchEnforcer = new StretchEnforcer(
        this.lattice,
        snapshot.sections as StateLandmarkSections,
        options.stretch,
      );
    }
    const treeSectionNames = Object.keys(sections).filter((section) => section.startsWith('tree'));
    this.stats = {
      vertices: sections.edgeOffsets.length - 1,
      edges: sections.edgeTargets.length,
      buildMs: performance.now() - startTime,
      bytes: sumByteLengths(Object.values(sections)),
      tableBytes: sumByteLengths(treeSectionNames.map((section) => sections[section])),
      ...metrics,
    };
  }

  /** @internal */
  override updateInSteps(world: PlanarWorld): Steps<this> {
    return super.updateInSteps(forbidGradedKeepouts(world));
  }

  graph(): PlannerGraph {
    const { reachability, subgoals, graph } = this.#dependencies;
    const { states } = subgoals;
    const { resolution } = this.lattice;
    return createStateGraph(this.lattice, {
      states,
      edgeCount: this.stats.edges,
      *iterateEdges(vertex) {
        for (let edge = graph.offsets[vertex]; edge < graph.offsets[vertex + 1]; edge++) {
          yield { to: graph.targets[edge], cost: graph.lengths[edge] * resolution, edge };
        }
      },
      getChain(from, { to, edge }: { to: number; cost: number; edge: number }) {
        const primitives: number[] = [];
        runSteps(
          reachability.appendRoute(states[from], states[to], graph.lengths[edge], primitives, new WorkCounter()),
        );
        return { start: states[from], primitives };
      },
    });
  }

  /** @internal */
  createSnapshot(): Snapshot {
    return this.#snapshot;
  }

  /** @internal */
  protected *repairPlanner(world: PlanarWorld, change: WorldChange, work: WorkCounter): Steps<this | undefined> {
    const snapshot =
      this.name === 'lattice-scsg'
        ? yield* repairSubgoals(this.#snapshot, this, this.lattice, change, work)
        : undefined;
    return (
      snapshot &&
      (new SubgoalPlanner(
        this.name,
        world,
        snapshot,
        performance.now(),
        this.#createPlanner,
        this.lattice.resources,
      ) as this)
    );
  }

  /** @internal */
  protected buildPlanner(world: PlanarWorld, options: SharedLatticeOptions): this {
    return this.#createPlanner(this.name, world, options) as this;
  }

  /** @internal */
  protected createFallback(options: SharedLatticeOptions): LatticePlanner {
    return createLattice(this.builtFor, pickSharedOptions(options));
  }

  /** @internal */
  protected getComponents(): Components {
    const { cores } = this.#dependencies;
    return cores === undefined
      ? runSteps(findComponents(this.lattice, new WorkCounter()))
      : { cores, largest: this.stats.largestComponent };
  }

  /** @internal */
  protected *findChain(query: StateQuery): Steps<SearchResult> {
    const subgoalQuery = this.#queryPool.acquire();
    let result: SearchResult;
    try {
      result = yield* subgoalQuery.findChain(query);
    } finally {
      subgoalQuery.releaseMemory();
      this.#queryPool.release(subgoalQuery);
    }
    if (result === 'no-path' || this.#stretchEnforcer === undefined) return result;
    return yield* this.#stretchEnforcer.enforceStretch(result, query);
  }
}

/** Describes the costs that the guarantee excludes: a subgoal search requires position-independent move costs. */
function formatGuaranteeCaveat(world: PlanarWorld, { model, objective }: RobotSettings): string | undefined {
  const hasZones = createSpeedZoneCost(world, model.limits?.maxSpeed) !== undefined;
  if (!objective.isPostProcessed) return hasZones ? 'in a cost that ignores speed zones' : undefined;
  const zones = hasZones ? ' and of speed zones, which the search ignores' : '';
  return `in the costs of reversing, steering and changing gear; post-processing connects the exact endpoints and applies the pose costs${zones}`;
}
