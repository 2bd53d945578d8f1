import { ros1, ros2humble } from '@foxglove/rosmsg-msgs-common';
import * as ros1Wire from '@foxglove/rosmsg-serialization';
import * as ros2Wire from '@foxglove/rosmsg2-serialization';
import { expect, it } from 'vitest';
import { parsePaths, reedsSheppPath, timePath, toRos1Path, toRos2Path } from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';

const path = reedsSheppPath({ x: 1, y: 2, theta: 0.5 }, { x: 1.5, y: 3, theta: -2 }, 1);
const points = timePath(path, { maxSpeed: 1, maxAcceleration: 1 }).sample(0.5);
const options = { frame: 'odom', stamp: { sec: 1_700_000_000, nanosec: 750_000_000 } };

/** Serializes and deserializes `message`, which drops fields that the real message type lacks and adds missing ones. */
function roundTripMessage(codec, definitionsByName, message) {
  const definitions = [
    definitionsByName['nav_msgs/Path'],
    ...Object.values(definitionsByName).filter(({ name }) => name !== 'nav_msgs/Path'),
  ];
  const bytes = new codec.MessageWriter(definitions).writeMessage(message);
  return JSON.parse(JSON.stringify(new codec.MessageReader(definitions).readMessage(bytes)));
}

it('is exactly a ROS 2 nav_msgs/Path', () => {
  const message = toRos2Path(points, options);
  expect(roundTripMessage(ros2Wire, ros2humble, message)).toEqual(message);
  expect(message.poses[1].header).toEqual({ frame_id: 'odom', stamp: { sec: 1_700_000_001, nanosec: 250_000_000 } });
  expect(message.poses[0].pose).toEqual({
    position: { x: 1, y: 2, z: 0 },
    orientation: { x: 0, y: 0, z: Math.sin(0.25), w: Math.cos(0.25) },
  });
});

it('is exactly a ROS 1 nav_msgs/Path', () => {
  // `time` is built into ROS 1. Its parts are secs and nsecs in rospy and rosbridge, but sec and nsec in this serialiser.
  const message = JSON.parse(JSON.stringify(toRos1Path(points, options)).replaceAll('secs"', 'sec"'));
  expect(roundTripMessage(ros1Wire, ros1, message)).toEqual(message);
  expect(toRos1Path(points, { stamp: 1.9999999999 }).header).toEqual({
    seq: 0,
    stamp: { secs: 2, nsecs: 0 },
    frame_id: 'map',
  });
});

it('round-trips through parsePaths', () => {
  expect(parsePaths(JSON.stringify(toRos2Path(points)))).toEqual([
    points.map(({ x, y, theta }) => ({ x, y, theta: expect.closeTo(theta, 12) })),
  ]);
});

it('rejects a stamp in milliseconds, and a Path instead of its poses', () => {
  expectRoadspanError(() => toRos2Path(points, { stamp: 1.7e12 }), 'invalid-argument', /`stamp`/);
  expectRoadspanError(() => toRos2Path(path), 'invalid-argument', /path\.sample/);
});
