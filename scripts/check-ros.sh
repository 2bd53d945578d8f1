#!/usr/bin/env bash
# Runs the ROS 1 example against a real master. Debian's ROS packages are for Debian's own Python.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${ROS_PYTHON:-/usr/bin/python3}

if ! "$python" -c 'import rospy, rosmaster, nav_msgs.msg' 2> /dev/null; then
  echo "$python has no ROS 1: apt-get install python3-rospy python3-rosmaster python3-nav-msgs" >&2
  exit 2
fi
PYTHONDONTWRITEBYTECODE=1 "$python" scripts/ros/test_node.py "$@"
