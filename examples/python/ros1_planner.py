#!/usr/bin/env python3
"""A ROS 1 node that plans from `initialpose` to `move_base_simple/goal` on `map`, and publishes `plan`.

    python3 ros1_planner.py _vehicle:=forklift

RViz's "2D Pose Estimate" and "2D Nav Goal" send the two poses. It plans again whenever one of the three changes.
A path with no poses means that there is none, or that the last map was rejected.

`~vehicle` is the name of a shipped vehicle, a file, a dictionary, or a list of them to merge in order. Its default is
small-robot. `~planner` names the planner, and `~time_limit` is the timeout of a query in seconds, 2 by default. For a
costmap, set `~occupied_threshold` to 100.
"""

import logging
import math
import sys
import threading
from pathlib import Path

import nav_msgs.msg
import rospy
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped

PACKAGE = Path(__file__).resolve().parents[2]  # In your own project: the path of node_modules/roadspan
sys.path.insert(0, str(PACKAGE / "python"))
import roadspan


class RosoutHandler(logging.Handler):
    """Forwards the records of a Python logger to /rosout, as warnings."""

    def emit(self, record: logging.LogRecord) -> None:
        rospy.logwarn("%s", record.getMessage())


class PlannerNode:
    def __init__(self, planner: roadspan.Planner) -> None:
        self.planner = planner
        self.frame = "map"
        self.has_map = None  # None before the first map, and False after one that was rejected.
        self.start = self.goal = None
        # Each topic has a thread. The planner allows that, but an older path must not be published after a newer.
        self.lock = threading.Lock()
        self.publisher = rospy.Publisher("plan", nav_msgs.msg.Path, queue_size=1, latch=True)
        # A map that is larger than the buffer would queue up behind it, whatever the queue's size.
        rospy.Subscriber("map", nav_msgs.msg.OccupancyGrid, self.on_map, queue_size=1, buff_size=2**26)
        rospy.Subscriber("initialpose", PoseWithCovarianceStamped, self.on_pose, "start", queue_size=1)
        rospy.Subscriber("move_base_simple/goal", PoseStamped, self.on_pose, "goal", queue_size=1)

    def on_map(self, grid: nav_msgs.msg.OccupancyGrid) -> None:
        with self.lock:
            try:
                self.planner.update(grid)
                self.frame, self.has_map = self.planner.info()["world"]["frame"].lstrip("/"), True
            except roadspan.RoadspanError as error:
                # The planner still holds the previous map, which is now out of date.
                self.has_map = False
                self.report_failure("the map was rejected", error)
            else:
                self.publish_plan()

    def on_pose(self, message: rospy.Message, end: str) -> None:
        with self.lock:
            setattr(self, end, message)
            self.publish_plan()

    def publish_plan(self) -> None:
        if self.start is None or self.goal is None or self.has_map is None:
            return
        if not self.has_map:
            self.publish_path([])
            rospy.logwarn("no path: the last map was rejected")
            return
        try:
            plan = self.planner.plan(self.start, self.goal, time_limit=rospy.get_param("~time_limit", 2))
        except roadspan.RoadspanError as error:
            self.report_failure("no path", error)
        else:
            self.publish_path(plan.poses)

    def publish_path(self, poses: "list[roadspan.Pose]") -> None:
        path = nav_msgs.msg.Path()
        path.header.stamp, path.header.frame_id = rospy.Time.now(), self.frame
        for pose in poses:
            stamped = PoseStamped(header=path.header)
            stamped.pose.position.x, stamped.pose.position.y = pose.x, pose.y
            stamped.pose.orientation.z, stamped.pose.orientation.w = math.sin(pose.theta / 2), math.cos(pose.theta / 2)
            path.poses.append(stamped)
        self.publisher.publish(path)

    def report_failure(self, summary: str, error: roadspan.RoadspanError) -> None:
        """Replaces the latched path with an empty one, and logs `error`."""
        self.publish_path([])
        rospy.logwarn("%s: %s", summary, error)
        if isinstance(error, roadspan.ServerError):
            rospy.signal_shutdown(str(error))


if __name__ == "__main__":
    rospy.init_node("roadspan_planner")
    logging.getLogger("roadspan").addHandler(RosoutHandler())
    vehicle = rospy.get_param("~vehicle", "small-robot")
    rospy.loginfo("the vehicle is %s", vehicle)
    try:
        flags = {name: rospy.get_param(f"~{name}", None) for name in ("planner", "occupied_threshold")}
        planner = roadspan.Planner(vehicle=vehicle, **flags)
    except roadspan.RoadspanError as error:
        rospy.logfatal("the planner did not start: %s", error)
        sys.exit(1)
    with planner:
        node = PlannerNode(planner)
        rospy.spin()
