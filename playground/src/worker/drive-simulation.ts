// A simulated vehicle that a navigator drives. Simulated time does not advance during a search.
import {
  Navigator,
  Simulator,
  type NavigatorStatus,
  type Pose,
  type Trajectory,
  type UpdatablePlanner,
  type Vehicle,
} from 'roadspan';
import type { DriveReport, DriveStep, Endpoints, MotionSample } from '../protocol.js';
import type { EditedWorld } from './edited-world.js';
import { sampleTrajectory } from './planner-session.js';

/** Seconds between commands. */
const DT = 0.02;

export class DriveSimulation {
  readonly #navigator: Navigator;
  readonly #robot: Simulator;
  #goal: Pose;
  #status: NavigatorStatus = 'waiting';
  #tickCount = 0;
  /** Seconds that have been requested and not yet simulated. */
  #pendingSeconds = 0;
  #reportedTrajectory: Trajectory | undefined;

  constructor(
    planner: UpdatablePlanner,
    private readonly editedWorld: EditedWorld,
    vehicle: Vehicle,
    { start, goal }: Endpoints,
  ) {
    this.#navigator = new Navigator(planner, goal);
    this.#robot = new Simulator(start, { vehicle });
    this.#goal = goal;
  }

  advanceTime({ seconds, goal, obstacles }: DriveStep): DriveReport {
    const [navigator, robot] = [this.#navigator, this.#robot];
    const world = this.editedWorld.applyObstacles(obstacles);
    if (JSON.stringify(goal) !== JSON.stringify(this.#goal)) {
      navigator.setGoal((this.#goal = goal));
      this.#status = 'waiting';
    }
    const samples: MotionSample[] = [];
    for (this.#pendingSeconds += seconds; this.#pendingSeconds >= DT; this.#pendingSeconds -= DT) {
      if (this.#status === 'arrived') continue;
      const command = navigator.update(robot.measure(), DT, samples.length === 0 ? world : undefined);
      const pose = robot.step(command, DT);
      const { v, vy, omega, steering } = robot.motion;
      samples.push({
        t: ++this.#tickCount * DT,
        ...pose,
        v: vy === undefined ? v : Math.hypot(v, vy),
        omega,
        steering,
      });
      this.#status = command.status;
    }
    const { trajectory, reason, replans } = navigator;
    const points =
      trajectory === this.#reportedTrajectory ? undefined : trajectory ? sampleTrajectory(trajectory, world) : [];
    this.#reportedTrajectory = trajectory;
    return { samples, status: this.#status, reason, replans, points };
  }
}
