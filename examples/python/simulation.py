"""A robot crosses a warehouse. A crate turns up on its way, and it goes round without being told how."""

import math
import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]  # In your own project: Path("node_modules/roadspan")
sys.path.insert(0, str(PACKAGE / "python"))
import roadspan

DT = 0.05
GOAL = (16.5, 10.6, math.pi)
world = PACKAGE / "environments/warehouse.json"
vehicle = PACKAGE / "environments/vehicles/small-robot.json"

with roadspan.Planner(world, vehicle=vehicle) as planner:
    x, y, theta, speed = 1.5, 1.5, 0.0, 0.0
    driven = [(x, y, theta)]
    planner.navigate(GOAL)
    for tick in range(round(120 / DT)):
        command = planner.steer((x, y, theta), DT, speed=speed)
        if command.poses:
            path = command.poses
            print(f"{tick * DT:5.2f} s: a path of {path[-1].t:.1f} s from ({x:.2f}, {y:.2f})")
        if command.done:
            break
        if tick == round(5 / DT):
            ahead = path[len(path) // 2]
            outcome = planner.update(add=[{"circle": (ahead.x, ahead.y), "radius": 0.4}])
            print(f"{tick * DT:5.2f} s: a crate at ({ahead.x:.2f}, {ahead.y:.2f}); the planner was {outcome}")

        # Your simulator goes here. This one is a unicycle.
        course = theta + command.omega * DT / 2
        speed = command.v
        x += speed * DT * math.cos(course)
        y += speed * DT * math.sin(course)
        theta += command.omega * DT
        driven.append((x, y, theta))

    check = planner.check(driven)
    print(f"{tick * DT:5.2f} s: {command.status} at ({x:.2f}, {y:.2f}), never nearer than {check.clearance:.2f} m")
    sys.exit(0 if command.done and check.free else 1)
