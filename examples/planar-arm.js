// A custom state space: a three-link arm among circular obstacles. A state is its three joint angles.
import { createCustomPrm } from 'roadspan';

const LINKS = [1, 0.8, 0.6];
const JOINT_LIMIT = 2.6;
const POSTS = [
  { x: 1.3, y: 1.2, radius: 0.3 },
  { x: -0.3, y: 1.9, radius: 0.3 },
];
/** How far any point of the arm can move when each joint turns by one radian. */
const LEVERS = LINKS.map((_, joint) => LINKS.slice(joint).reduce((sum, link) => sum + link));
const LEAST_GAP = 0.01;

/** The distance from the arm to the nearest post. */
function gap(angles) {
  let [x, y, heading, nearest] = [0, 0, 0, Infinity];
  for (const [joint, length] of LINKS.entries()) {
    heading += angles[joint];
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    for (const post of POSTS) {
      const along = Math.min(length, Math.max(0, (post.x - x) * cos + (post.y - y) * sin));
      nearest = Math.min(nearest, Math.hypot(x + along * cos - post.x, y + along * sin - post.y) - post.radius);
    }
    [x, y] = [x + length * cos, y + length * sin];
  }
  return nearest;
}

const arm = {
  dimension: LINKS.length,
  sample: (random) => LINKS.map(() => (2 * random() - 1) * JOINT_LIMIT),
  distance: (from, to) => LEVERS.reduce((sum, lever, joint) => sum + lever * Math.abs(to[joint] - from[joint]), 0),
  // No point moves farther than `distance`, so a step equal to the clearance cannot skip over a post.
  motionFree(from, to) {
    const length = arm.distance(from, to);
    for (let part = 0; part <= 1;) {
      const room = gap(from.map((angle, joint) => angle + part * (to[joint] - angle)));
      if (room < LEAST_GAP) return false;
      part += room / length;
    }
    return true;
  },
};

const planner = createCustomPrm(arm, { samples: 2000 });
const result = planner.plan([0, 0, 0], [2.5, 0, 0]);
if (result.status !== 'solved') throw new Error(result.reason);

console.log(`The arm gets past the posts through ${result.path.waypoints.length} waypoints:`);
for (const angles of result.path.waypoints) console.log(angles.map((angle) => angle.toFixed(2).padStart(6)).join(''));
