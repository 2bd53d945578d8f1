// From a ROS map to nav_msgs/Path. Given a rosbridge address, it publishes the path with roslib:
//   node examples/ros-path.js ws://localhost:9090
import { createPlanner, toRos2Path } from 'roadspan';
import { loadWorld } from 'roadspan/node';

const world = await loadWorld(new URL('../environments/office.yaml', import.meta.url));
const planner = createPlanner('prm', world, {
  space: 'reeds-shepp',
  turningRadius: 0.4,
  robot: { radius: 0.2 },
  samples: 3000,
});
const result = planner.plan({ x: -3, y: -2, theta: 0 }, { x: 3, y: 2, theta: Math.PI });
if (result.status !== 'solved') throw new Error(result.reason);

// For ROS 1, use toRos1Path and the message type nav_msgs/Path.
const message = toRos2Path(result.path.sample(0.1), { frame: 'map', stamp: Date.now() / 1000 });
console.log(`A path of ${message.poses.length} poses in the frame ${message.header.frame_id}.`);

const [url] = process.argv.slice(2);
if (url !== undefined) {
  const { Ros, Topic } = await import('roslib');
  const ros = new Ros();
  ros.on('error', () => {
    console.error(`No rosbridge answers at ${url}.`);
    process.exitCode = 1;
  });
  ros.on('connection', () => {
    const topic = new Topic({
      ros,
      name: '/plan',
      messageType: 'nav_msgs/msg/Path',
      latch: true,
      reconnect_on_close: false,
    });
    topic.publish(message);
    // The bridge unadvertises the topic on disconnect, so wait for subscribers to receive the message.
    setTimeout(() => ros.close(), 1000);
  });
  await ros.connect(url);
}
