"""Talks to examples/python/ros1_planner.py through a real ROS 1 master, all on loopback.

The paths that it publishes are judged here, against the cells of the map, with none of roadspan's code.
"""

import json
import math
import os
import queue
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

# With this, the master and every node listen on loopback alone.
LOOPBACK = "127.0.0.1"
for name in [name for name in os.environ if name.startswith("ROS_")]:
    del os.environ[name]
SCRATCH = tempfile.mkdtemp(prefix="roadspan-ros-")
os.environ.update(ROS_IP=LOOPBACK, ROS_HOME=SCRATCH, no_proxy=LOOPBACK)

import nav_msgs.msg
import rosmaster.master
import rospy
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rosgraph_msgs.msg import Log

NODE = Path(__file__).resolve().parents[2] / "examples/python/ros1_planner.py"
CAR = dict(drive="car", radius=0.2, turningRadius=0.6)
WIDTH, HEIGHT, CELL = 80, 60, 0.1
ORIGIN = (-2, 1)
START, GOAL = (-1, 3, 0), (5, 3, math.pi / 2)
TIMEOUT = 60


def create_cells(door):
    """A wall across x = 2, with a door in these rows. Its lower part is unknown space, which would be a short cut."""
    wall = lambda row: 0 if row in door else -1 if row < 25 else 100
    return [wall(row) if column in (40, 41) else 0 for row in range(HEIGHT) for column in range(WIDTH)]


def compute_clearance(cells, x, y):
    x, y = x - ORIGIN[0], y - ORIGIN[1]
    gap = lambda at, index: max(index * CELL - at, at - (index + 1) * CELL, 0)
    walls = (math.hypot(gap(x, cell % WIDTH), gap(y, cell // WIDTH)) for cell, value in enumerate(cells) if value)
    return min(x, y, WIDTH * CELL - x, HEIGHT * CELL - y, *walls)


def set_pose(pose, x, y, yaw):
    pose.position.x, pose.position.y = x, y
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)


def compute_angle_difference(start, end):
    return math.remainder(end - start, math.tau)


def get_listening_addresses(pid):
    sockets = {os.readlink(link) for link in Path(f"/proc/{pid}/fd").iterdir() if link.exists()}
    tables = [table for table in (Path("/proc/net/tcp"), Path("/proc/net/tcp6")) if table.exists()]
    rows = [line.split() for table in tables for line in table.read_text().splitlines()[1:]]
    return {row[1].split(":")[0] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in sockets}


class Node(unittest.TestCase):
    def setUp(self):
        self.addCleanup(shutil.rmtree, SCRATCH, ignore_errors=True)
        master = rosmaster.master.Master(port=0)
        master.start()
        self.addCleanup(master.stop)
        os.environ["ROS_MASTER_URI"] = master.uri
        Path(SCRATCH, "car.json").write_text(json.dumps({**CAR, "turningRadius": 0.1}))
        Path(SCRATCH, "steering.json").write_text(json.dumps({"turningRadius": CAR["turningRadius"]}))
        vehicle = f"_vehicle:=[{SCRATCH}/car.json, {SCRATCH}/steering.json]"
        self.node = subprocess.Popen([sys.executable, NODE, vehicle])
        self.addCleanup(self.node.wait)
        self.addCleanup(self.node.kill)

        rospy.init_node("judge", argv=[], disable_signals=True)
        self.addCleanup(rospy.signal_shutdown, "done")
        self.paths = queue.Queue()
        rospy.Subscriber("plan", nav_msgs.msg.Path, self.paths.put)
        self.logs = queue.Queue()
        rospy.Subscriber("/rosout", Log, self.logs.put)
        self.maps = rospy.Publisher("map", nav_msgs.msg.OccupancyGrid, queue_size=1, latch=True)
        self.starts = rospy.Publisher("initialpose", PoseWithCovarianceStamped, queue_size=1, latch=True)
        self.goals = rospy.Publisher("move_base_simple/goal", PoseStamped, queue_size=1, latch=True)

    def send_map(self, cells):
        grid = nav_msgs.msg.OccupancyGrid(data=cells)
        grid.header.frame_id = "site"
        grid.info.width, grid.info.height, grid.info.resolution = WIDTH, HEIGHT, CELL
        set_pose(grid.info.origin, *ORIGIN, 0)
        self.maps.publish(grid)

    def send_goal(self, goal, frame="site"):
        message = PoseStamped()
        message.header.frame_id = frame
        set_pose(message.pose, *goal)
        self.goals.publish(message)

    def wait_for_warning(self, pattern):
        while True:
            log = self.logs.get(timeout=TIMEOUT)
            if log.level == Log.WARN and re.search(pattern, log.msg):
                return

    def wait_for_path(self):
        path = self.paths.get(timeout=TIMEOUT)
        self.assertEqual({each.header.frame_id for each in [path, *path.poses]}, {"site"})
        poses = (each.pose for each in path.poses)
        return [(at.position.x, at.position.y, 2 * math.atan2(at.orientation.z, at.orientation.w)) for at in poses]

    def assertFeasiblePath(self, poses, cells, door):
        self.assertTrue(poses, "the path is empty")
        for (x, y, yaw), end in ((poses[0], START), (poses[-1], GOAL)):
            self.assertLess(math.dist((x, y), end[:2]) + abs(compute_angle_difference(yaw, end[2])), 1e-6)
        self.assertGreaterEqual(min(compute_clearance(cells, x, y) for x, y, _ in poses), CAR["radius"])
        for (x, y, yaw), (next_x, next_y, next_yaw) in zip(poses, poses[1:]):
            step, rotation = math.hypot(next_x - x, next_y - y), compute_angle_difference(yaw, next_yaw)
            self.assertLess(step, CELL + 1e-6)
            self.assertLess(2 * CAR["turningRadius"] * math.sin(abs(rotation) / 2), step + 1e-6)
            self.assertLess(step * abs(compute_angle_difference(yaw + rotation / 2, math.atan2(next_y - y, next_x - x))), 1e-6)
        middle_of_door = (2.1, ORIGIN[1] + CELL * (door.start + door.stop) / 2)
        by_the_door = math.dist(START[:2], middle_of_door) + math.dist(middle_of_door, GOAL[:2])
        self.assertLess(sum(math.dist(a[:2], b[:2]) for a, b in zip(poses, poses[1:])), 1.25 * by_the_door)

    def test_it_plans_and_follows_the_map(self):
        start = PoseWithCovarianceStamped()
        start.header.frame_id = "site"
        set_pose(start.pose.pose, *START)
        self.starts.publish(start)
        self.send_goal(GOAL)
        for door in (range(42, 54), range(28, 40)):
            self.send_map(create_cells(door))
            self.assertFeasiblePath(self.wait_for_path(), create_cells(door), door)

        for goal, frame in (((2.1, 6, 0), "site"), (GOAL, "odom")):
            self.send_goal(goal, frame)
            self.assertEqual(self.wait_for_path(), [])
        self.wait_for_warning('"odom".*"site"')
        self.send_goal(GOAL)
        self.assertFeasiblePath(self.wait_for_path(), create_cells(door), door)

        self.send_map(create_cells(door)[1:])
        self.assertEqual(self.wait_for_path(), [])
        self.wait_for_warning("the map was rejected")
        self.send_goal(GOAL)
        self.assertEqual(self.wait_for_path(), [])
        self.send_map(create_cells(door))
        self.assertFeasiblePath(self.wait_for_path(), create_cells(door), door)

        # A cell of 80 is an obstacle by the default threshold, and gives a warning.
        self.send_map([80, *create_cells(door)[1:]])
        self.assertFeasiblePath(self.wait_for_path(), create_cells(door), door)
        self.wait_for_warning("from 65 to 99")

        (server,) = Path(f"/proc/{self.node.pid}/task/{self.node.pid}/children").read_text().split()
        loopback = f"{int.from_bytes(socket.inet_aton(LOOPBACK), sys.byteorder):08X}"
        listening = [get_listening_addresses(pid) for pid in (os.getpid(), self.node.pid, server)]
        self.assertEqual(listening, [{loopback}, {loopback}, set()])
        self.node.send_signal(signal.SIGTERM)
        self.assertEqual(self.node.wait(TIMEOUT), 0)
        self.assertFalse(Path(f"/proc/{server}").exists())


if __name__ == "__main__":
    unittest.main(warnings="ignore")
