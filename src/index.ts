/**
 * Worlds, planners, paths and trajectories, for Node and browsers.
 * @module roadspan
 */
export { createPlanner, plannerInfo, PLANNER_NAMES } from './planners/table.js';
export type { OptionsOf, PlannerInfo, PlannerName, PlannerOf } from './planners/table.js';

export type { Bounds, Point, Pose, PoseInput, Vertex } from './geometry/pose.js';
export type { Direction, Segment } from './geometry/segment.js';
export { continuousCurvaturePath, dubinsPath, reedsSheppPath } from './core/curves.js';
export type { ContinuousCurvatureOptions } from './core/curves.js';
export { RoadspanError, type ErrorCode, type FileWarning, type ReadOptions } from './core/errors.js';
export { LIMITS } from './core/limits.js';
export type { Path, PathSample } from './core/path.js';
export type { Guarantee } from './core/guarantee.js';
export type { GraphEdge, Planner, PlannerGraph, PlannerStats, PlanOptions, QueryProfile } from './core/planner.js';
export type { BuildControl, Progress } from './core/progress.js';
export type { Failure, NoPath, Offset, PlanResult, PlanStatus, Solved, Unsolved } from './core/result.js';
export type { StatePath } from './core/state-path.js';

export { asciiWorld, occupancyWorld, type MapOptions, type OccupancyWorldSpec } from './world/occupancy-world.js';
export { polygonWorld, type PolygonWorldSpec } from './world/polygon-world.js';
export { randomField, type RandomFieldOptions } from './world/random-field.js';
export { updateWorld, type CellPatch, type WorldUpdate } from './world/update.js';
export type { Mask } from './world/zones/mask.js';
export { withMasks, type MaskOptions } from './world/zones/with-masks.js';
export type { World } from './world/any-world.js';
export type { UpdatablePlanner, WorldPlanner } from './world/world-planner.js';
export type { Vehicle } from './robot/vehicle.js';
export type { Robot } from './robot/robot.js';
export type { Obstacle, OccupancyWorld, PlanarWorld, PolygonWorld, SpeedZone } from './world/world.js';

export { createCustomPrm, type CustomPrmPlanner } from './planners/roadmap/custom-prm.js';
export type { PlanarSpaceName } from './state-space/named-spaces.js';
export type {
  AnyPrmOptions,
  SpaceName,
  PrmOptions,
  RoadmapOptions,
  RoadmapStats,
} from './planners/roadmap/prm-options.js';
export { planPath, type PlanPathOptions } from './planners/plan-path.js';
export {
  createHybridAstar,
  type HybridAstarOptions,
  type HybridAstarPlanner,
  type HybridAstarPlanOptions,
} from './planners/tree/hybrid/hybrid-astar.js';
export type { Exploration, ExploreOptions } from './planners/tree/exploration.js';
export { createPrm, type PrmPlanner } from './planners/roadmap/prm.js';
export { createCustomRrtConnect, type CustomRrtConnectPlanner } from './planners/tree/rrt/custom-rrt-connect.js';
export type { AnyRrtConnectOptions, RrtConnectOptions, TreeOptions } from './planners/tree/rrt/options.js';
export { createRrtConnect, type RrtConnectPlanner } from './planners/tree/rrt/rrt-connect.js';
export type { GrowOptions, GrowUntilSolvedOptions, RoadmapPlanOptions } from './planners/roadmap/query-options.js';
export type { Coordinates, CustomSpace } from './state-space/custom-space.js';
export { createSpanner } from './planners/roadmap/spanners/create.js';
export type { Spanner, SpannerName, SpannerOptions } from './planners/roadmap/spanners/spanner.js';

export type { ControlSet, Primitive } from './planners/lattice/control-sets/control-set.js';
export { generateControlSet, type GenerateControlSetOptions } from './planners/lattice/control-sets/generate.js';
export { createLatticeScsg, createLatticeSg } from './planners/lattice/subgoals/create.js';
export type { LatticeScsgPlanner, LatticeSgPlanner } from './planners/lattice/subgoals/subgoal-planner.js';
export type { LatticePlanOptions } from './planners/lattice/base-planner.js';
export { createLattice, type LatticePlanner } from './planners/lattice/lattice-planner.js';

export type { GridPlanOptions } from './planners/grid/grid-planner.js';
export { createAstarDh, type AstarDhPlanner } from './planners/grid/search/astar-dh.js';
export { createAstar, type AstarPlanner } from './planners/grid/search/astar.js';
export {
  decomposeConvex,
  type Bag,
  type ConvexDecomposition,
  type DecomposeOptions,
} from './planners/grid/convex/decomposition.js';
export { createCh, type ChPlanner } from './planners/grid/hierarchies/ch.js';
export { createConvexCh, type ConvexChPlanner } from './planners/grid/hierarchies/convex-ch.js';
export {
  createHubLabels,
  createSubgoalCh,
  type HubLabelsPlanner,
  type SubgoalChPlanner,
} from './planners/grid/hierarchies/subgoal-hierarchies.js';
export {
  createNlevel,
  createSsg,
  createTsg,
  type NlevelPlanner,
  type SsgPlanner,
  type TsgPlanner,
} from './planners/grid/subgoals/subgoal-planners.js';
export { createTreeCache, type TreeCachePlanner } from './planners/grid/trees/tree-cache.js';

export {
  checkPath,
  type CheckOptions,
  type PathCheck,
  type PathFault,
  type PlanarPathCheck,
} from './trajectory/check.js';
export type { PathMetrics } from './trajectory/path-metrics.js';
export type { MotionLimits } from './robot/motion-limits.js';
export type { TimingOptions } from './trajectory/limits.js';
export { pathThrough, type PoseOnPath } from './trajectory/pose-list.js';
export type { Controller, DriveCommand, DriveStatus } from './control/controller.js';
export { PurePursuit, type PursuitOptions } from './control/pure-pursuit.js';
export { splitAtCusps } from './trajectory/stops.js';
export { Simulator, type SimulatorOptions, type WheelCommand, type WheelMotion } from './control/tracking/simulator.js';
export { Tracker, type Prediction, type TrackerCommand, type TrackerOptions } from './control/tracking/tracker.js';
export { Navigator, type NavigatorCommand, type NavigatorStatus } from './control/navigation/navigator.js';
export type { GoalOptions, NavigatorOptions } from './control/navigation/options.js';
export { timePath, type Trajectory, type TrajectoryPoint } from './trajectory/trajectory.js';

export { controlSetToMprim } from './io/control-sets/mprim-writer.js';
export { parseControlSet, type ParseControlSetOptions } from './io/control-sets/parse-control-set.js';
export { deserializePlanner, serializePlanner, type BuiltPlanner } from './io/storage/stored-planner.js';
export { parsePaths } from './io/paths/path-file.js';
export { toRos1Path, toRos2Path, type RosPath, type RosPathOptions } from './io/paths/ros-path.js';
export { parseVehicle } from './io/vehicles/parse-vehicle.js';
export { parseWorld, type ParseWorldOptions } from './io/worlds/parse-world.js';
export { parseQueries, type Query } from './io/tables/queries.js';
export type { PoseFileOptions } from './io/tables/table-units.js';
export { parseMask, type ParseMaskOptions } from './io/worlds/ros-mask.js';
export { worldToJson } from './io/worlds/world-json.js';
export { renderComparisonChart } from './benchmark/reports/comparison-chart.js';
export { comparisonReport } from './benchmark/reports/comparison-report.js';
export { formatComparisonCsv, formatComparisonJson, comparisonTable } from './benchmark/reports/comparison-text.js';
export { RoadmapGallery } from './benchmark/reports/roadmap-gallery.js';
export { renderSvg, type SvgOptions } from './render/world-svg.js';
export { compareSpanners, type CompareOptions, type Comparison } from './benchmark/compare/compare.js';
export type { Recommendation } from './benchmark/compare/recommend.js';
export type { ComparisonRow } from './benchmark/compare/measure-runs.js';
export type { ComparisonSummary } from './benchmark/compare/summary.js';
export { benchPlanners, type BenchEntry, type BenchOptions } from './benchmark/bench/bench.js';
export { formatBenchCsv, formatBenchJson, benchTable } from './benchmark/reports/bench-text.js';
export { formatBenchOmplLog, formatComparisonOmplLog } from './benchmark/reports/ompl-log.js';
export { renderDecompositionSvg, type DecompositionSvgOptions } from './render/decomposition.js';
export type { BenchResult, BenchRow, BenchSummary } from './benchmark/bench/bench-result.js';
export { renderControlSetSvg } from './render/control-set-svg.js';
