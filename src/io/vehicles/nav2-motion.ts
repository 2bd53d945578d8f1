// The motion constraints of one Nav2 stack: the intersection of its planner, controller and velocity smoother.
import { intersectConstraints, type Constraints, type WarningReporter } from './nav2-constraints.js';
import { readController } from './nav2-controllers.js';
import type { Nav2Stack } from './nav2-nodes.js';
import { readPlanner, type LatticeFileReader } from './nav2-planners.js';
import { readSmoother, SMOOTHER_DEFAULTS } from './nav2-smoother.js';
import type { Parameters } from './ros-parameters.js';

export function readMotion(
  stack: Nav2Stack,
  reportWarning: WarningReporter,
  readFile?: LatticeFileReader,
): Constraints {
  const { nodes, namedNodes } = stack;
  const planner = readPlugins(nodes.planner_server, 'planner_plugins', 'GridBased', (plugin) =>
    readPlanner(plugin, reportWarning, readFile),
  );
  const controller = readPlugins(nodes.controller_server, 'controller_plugins', 'FollowPath', (plugin) =>
    readController(plugin, reportWarning),
  );
  const hasSmoother = namedNodes.has('velocity_smoother');
  const motion = intersectConstraints([planner, controller, readSmoother(nodes.velocity_smoother, hasSmoother)]);

  if (planner.drive && controller.drive && planner.drive !== controller.drive) {
    reportWarning(
      `the planner's drive is ${planner.drive} and the controller's is ${controller.drive}; using ${motion.drive}`,
    );
  }
  if (planner.reverse && !motion.reverse) {
    reportWarning(
      'the planner allows reversing, but the controller or the velocity smoother does not; "reverse" is false',
    );
  }
  const [defaultSpeed] = SMOOTHER_DEFAULTS.max_velocity;
  if (!nodes.velocity_smoother.get('max_velocity') && (controller.maxSpeed ?? 0) > defaultSpeed) {
    reportWarning(
      hasSmoother
        ? `velocity_smoother has no "max_velocity", so Nav2's default limits the speed to ${defaultSpeed}`
        : `assuming that no velocity smoother runs; if one does, add its parameters, since its default speed limit is ${defaultSpeed}`,
    );
  }
  return motion;
}

/**
 * Nav2's behavior trees run the plugin `defaultId`, so all of its constraints apply. Any other plugin, such as a slow
 * one for docking, contributes only a turning radius. If `defaultId` is not listed, every plugin applies in full.
 */
function readPlugins(
  server: Parameters,
  listName: string,
  defaultId: string,
  readPlugin: (plugin: Parameters) => Constraints,
): Constraints {
  const ids = [...new Set(server.getStrings(listName) ?? [defaultId])];
  const hasDefault = ids.includes(defaultId);
  return intersectConstraints(
    ids.map((id): Constraints => {
      const plugin = server.getGroup(id);
      const constraints = plugin.isEmpty ? {} : readPlugin(plugin);
      if (id === defaultId || !hasDefault) return constraints;
      return constraints.turningRadius ? { drive: 'car', turningRadius: constraints.turningRadius } : {};
    }),
  );
}
