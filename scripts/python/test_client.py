"""Tests of python/roadspan.py against the built command. `npm run check:python` runs them."""

import array
import concurrent.futures
import gc
import json
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(PACKAGE / "python"))
import roadspan

WORLD = {"bounds": dict(minX=0, minY=0, maxX=10, maxY=6), "obstacles": [{"circle": [5, 3], "radius": 1}]}
ROVER = dict(drive="differential", radius=0.2, max_speed=1, maxAcceleration=1)
WALL = {"polygon": [(7, -1), (7.2, -1), (7.2, 7), (7, 7)]}


def create_row_map(data):
    origin = {"position": {"x": 0, "y": 0}, "orientation": {"w": 1}}
    return {"info": {"resolution": 1, "width": 3, "height": 1, "origin": origin}, "data": data}


def spawn_python(code, directory=PACKAGE / "python", **options):
    return subprocess.Popen([sys.executable, "-c", code], cwd=directory, stdout=subprocess.PIPE, text=True, **options)


def wait_for_exit(pid, seconds=10):
    """One that has ended and waits to be reaped is marked Z."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z"):
                return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.02)
    return False


class ClientTestCase(unittest.TestCase):
    def assertFails(self, kind, code, words, call, *arguments, **options):
        with self.assertRaisesRegex(kind, words) as caught:
            call(*arguments, **options)
        self.assertEqual((type(caught.exception), caught.exception.code), (kind, code))
        return caught.exception


class Requests(ClientTestCase):
    @classmethod
    def setUpClass(cls):
        cls.planner = roadspan.Planner(WORLD, vehicle=ROVER, planner="prm", samples=200)
        cls.addClassCleanup(cls.planner.close)

    def test_plan_avoids_obstacle_within_limits(self):
        plan = self.planner.plan((1, 3, 0), (9, 3, 0), step=0.05)
        first, *_, last = plan.poses
        self.assertEqual((first.x, first.y, last.x, last.y, last.t), (1, 3, 9, 3, plan.duration))
        self.assertGreater(min(math.hypot(pose.x - 5, pose.y - 3) for pose in plan.poses), 1.2)
        self.assertAlmostEqual(max(pose.v for pose in plan.poses), 1)
        self.assertEqual((plan.goal_offset.distance, plan.reverse_length), (0, 0))

    def test_a_reduced_margin_is_reported(self):
        # The gap on each side of the post is 2 wide, which leaves the rover a clearance of 0.8.
        with roadspan.Planner(WORLD, vehicle=ROVER, margin=1, min_margin=0.5) as planner:
            self.assertTrue(0.5 <= planner.plan((2, 3, 0), (8, 3, 0)).margin <= 0.8)

    def test_renders_svg_for_plan_and_failure(self):
        with tempfile.TemporaryDirectory() as directory:
            file = Path(directory, "plan.svg")
            plan = self.planner.plan((1, 3, 0), (9, 3, 0), picture=file)
            self.assertEqual(file.read_text(encoding="utf-8"), plan.svg)
            self.assertIn('class="path"', plan.svg)
            self.assertFails(roadspan.NoPathError, "goal-blocked", "", self.planner.plan, (1, 3), (5, 3), picture=file)
            self.assertIn("goal-blocked", file.read_text(encoding="utf-8"))
            for words, wrong in ("format", dict(picture=file, format="ros1")), ("svg", dict(picture=f"{file}.png")):
                self.assertFails(roadspan.RoadspanError, "invalid-argument", words, self.planner.plan, **wrong)

    def test_resolves_bundled_vehicle_by_name(self):
        with roadspan.Planner(WORLD, vehicle="race-car") as planner:
            self.assertEqual((planner.info()["planner"], planner.info()["vehicle"]["maxSpeed"]), ("hybrid-astar", 8))
        self.assertFails(roadspan.ServerError, "start-failed", "forklift", roadspan.Planner, WORLD, vehicle="truck")

    def test_an_unsolved_query_raises(self):
        self.assertFails(roadspan.NoPathError, "goal-blocked", "touches", self.planner.plan, (1, 3), (5, 3))
        query = dict(start=(1, 3), goal=(9, 3), via=[(2, 2), (5, 3)])
        with self.assertRaises(roadspan.NoPathError) as caught:
            self.planner.plan(**query)
        self.assertEqual(caught.exception.via_index, 1)
        self.assertEqual(self.planner.plan((1, 3), (9, 3), obstacles=[WALL], closest=True).reached, "closest")

    def test_error_uses_python_argument_name(self):
        plan, error = self.planner.plan, roadspan.RoadspanError
        self.assertFails(error, "invalid-argument", "`goal_tolerance`", plan, (1, 1), (2, 2), goal_tolerance=-1)
        self.assertFails(error, "unknown-option", "mean `max_speed`", plan, (1, 1), (2, 2), max_sped=1)
        self.assertFails(error, "invalid-argument", "JSON", plan, (1, math.nan), (2, 2))
        self.assertFails(error, "invalid-argument", "type object", plan, object(), (2, 2))
        self.assertEqual(plan((1, 1), [(9, 1), array.array("d", [2, 1])]).goal_index, 1)

    def test_replans_while_moving(self):
        plan = self.planner.plan((1, 1, 0), (9, 1, 0), step=0.5)
        again = self.planner.plan(plan.poses[4], (9, 1, 0), previous=plan)
        self.assertEqual((again.previous, round(again.poses[0].v, 6)), ("kept", 1))
        crate = {"circle": (6, 1), "radius": 0.3}
        self.assertEqual(self.planner.update(add=[crate]), "repaired")
        check = self.planner.check(plan)
        self.assertFalse(check)
        self.assertAlmostEqual(check.first_fault.pose.x, 5.5, 5)
        self.planner.update(remove=[crate])
        self.assertTrue(self.planner.check(plan))

    def test_a_trajectory_and_a_ros_path(self):
        trajectory = self.planner.trajectory([(1, 1), (5, 1)], max_acceleration=0.5, time_step=1)
        self.assertEqual([pose.x for pose in trajectory.poses], [1, 1.25, 2, 3, 4, 4.75, 5])
        plan = self.planner.plan((1, 1, 0), (2, 1, 0), format="ros2", frame="odom")
        self.assertEqual(plan.ros_path["header"]["frame_id"], "odom")
        self.assertEqual([pose["pose"]["position"]["x"] for pose in plan.ros_path["poses"]], [p.x for p in plan.poses])

    def test_plan_from_another_planner_is_sent_as_poses(self):
        with roadspan.Planner(create_row_map([0, 0, 0]), planner="astar", footprint=[(0.1, 0), (0, 0.1), (0, -0.1)]) as other:
            self.assertAlmostEqual(self.planner.check(other.plan((0.5, 0.5), (2.5, 0.5))).length, 2)

    def test_each_thread_receives_its_response(self):
        lengths = [0.1 * count for count in range(1, 60)]
        with concurrent.futures.ThreadPoolExecutor(8) as threads:
            checks = list(threads.map(lambda length: self.planner.check([(1, 1), (1 + length, 1)]), lengths))
        for check, length in zip(checks, lengths):
            self.assertAlmostEqual(check.length, length)

    def test_interrupts_keep_responses_synchronized(self):
        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, signal.default_int_handler))
        # While the server is stopped, a short request waits for its answer, and a long one is half written.
        for poses in (2, 10_000):
            os.kill(self.planner.pid, signal.SIGSTOP)
            with self.assertRaises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 0.3)
                self.planner.check([(1.23456789, 1.23456789)] * poses)
            os.kill(self.planner.pid, signal.SIGCONT)
            self.assertEqual(self.planner.check([(1, 1), (4, 1)]).length, 3)

    def test_a_forked_process_neither_uses_nor_ends_the_server(self):
        child = os.fork()
        if child == 0:
            try:
                self.planner.close()
                self.assertFails(roadspan.ServerError, "closed", "each process", self.planner.info)
                os._exit(0)
            finally:
                os._exit(1)
        self.assertEqual(os.waitpid(child, 0)[1], 0)
        self.assertEqual(self.planner.info()["planner"], "prm")


class Options(ClientTestCase):
    def test_every_boolean_flag_takes_both_values(self):
        help_text = subprocess.check_output(["node", PACKAGE / "dist/cli/main.js", "serve", "--help"], text=True)
        names = {name.replace("-", "_") for name in re.findall(r"^ +--(?:no-|\[no-\])?([a-z-]+)(?:  |$)", help_text, re.M)}
        self.assertLessEqual({"reverse", "cell_costs", "exact_ends", "poses", "smooth", "figures"}, names)
        grid = create_row_map([0, 0, 0])
        for value in (True, False):
            flags = dict.fromkeys(names, value)
            with roadspan.Planner(grid, vehicle=ROVER, planner="lattice", **flags) as planner:
                plan = planner.plan((0.4, 0.5, 0), (2.5, 0.5, 0))
                self.assertEqual(planner.info()["vehicle"]["reverse"], value)
                self.assertEqual(bool(plan.poses), value)
                self.assertEqual(plan.clearance is not None, value)
                self.assertAlmostEqual(plan.start_offset.distance, 0 if value else 0.1)

    def test_a_boolean_of_a_query_overrides_that_of_the_planner(self):
        for value in (True, False):
            defaults = dict.fromkeys(("poses", "figures", "exact_ends", "smooth"), not value)
            with roadspan.Planner(create_row_map([0, 0, 0]), planner="astar", **defaults) as planner:
                plan = planner.plan((0.4, 0.5), (2.5, 0.5), closest=value, **dict.fromkeys(defaults, value))
                self.assertEqual(bool(plan.poses), value)
                self.assertEqual(plan.clearance is not None, value)
                self.assertAlmostEqual(plan.length, 2.1 if value else 2)
                self.assertEqual(planner.check([(2, 0.5, 0), (1, 0.5, 0)], reverse=value).ok, value)

    def test_a_list_of_vehicles_is_merged_in_order(self):
        sources = ["race-car", dict(max_speed=2, max_acceleration=3), dict(max_speed=1)]
        with roadspan.Planner(WORLD, vehicle=sources) as planner:
            vehicle = planner.info()["vehicle"]
            self.assertEqual((vehicle["drive"], vehicle["maxSpeed"], vehicle["maxAcceleration"]), ("car", 1, 3))
        self.assertFails(roadspan.RoadspanError, "invalid-argument", "empty list", roadspan.Planner, vehicle=[])

    def test_steer_continues_from_the_measured_speed(self):
        stamped = Ros2Message(pose=dict(position=dict(x=1, y=1), orientation=dict(w=1)))
        with roadspan.Planner(WORLD, vehicle=ROVER) as planner:
            for pose in ((1, 1, 0), dict(x=1, y=1, theta=0), roadspan.Pose(1, 1, 0, v=0.1), stamped):
                for speed in (0, 0.8):
                    planner.navigate((9, 1, 0), reset=True)
                    command = planner.steer(pose, 0.1, speed=speed, curvature=0)
                    self.assertAlmostEqual(command.v, speed, delta=0.1 * ROVER["maxAcceleration"] + 1e-9)

    def test_a_pose_in_another_frame_is_an_error(self):
        grid = {**create_row_map([0, 0, 0]), "header": {"frame_id": "site"}}
        goal = Ros2Message(header=Ros2Message(frame_id="odom"), pose=dict(position=dict(x=2.5, y=0.5)))
        with roadspan.Planner(grid, planner="astar") as planner:
            self.assertFails(roadspan.RoadspanError, "invalid-argument", '"odom".*"site"', planner.plan, (0.5, 0.5), goal)
            goal.header.frame_id = "site"
            self.assertEqual(planner.plan((0.5, 0.5), goal, format="ros2").ros_path["header"]["frame_id"], "site")


class Ros2Message:
    """Only the part of a generated ROS 2 class that the client uses."""

    def __init__(self, **fields):
        vars(self).update(fields)

    def get_fields_and_field_types(self):
        return dict.fromkeys(vars(self), "")


class Maps(ClientTestCase):
    def test_accepts_every_cell_format(self):
        with roadspan.Planner(planner="astar") as planner:
            across = lambda: planner.plan((0.5, 0.5), (2.5, 0.5))
            self.assertFails(roadspan.RoadspanError, "no-world", "no world", across)
            maps = [create_row_map(data) for data in ((0, -1, 0), [0, 255, 0], b"\0\x64\0", "AP8A")]
            for grid in [*maps, Ros2Message(**create_row_map(array.array("b", [0, -1, 0])))]:
                planner.update(create_row_map([0, 0, 0]))
                self.assertEqual(across().length, 2)
                planner.update(grid)
                self.assertTrue(self.assertFails(roadspan.NoPathError, "no-path", "", across).proven)
            self.assertFails(roadspan.RoadspanError, "invalid-argument", r"data\[1\]", planner.update, create_row_map([0, 0.5, 0]))
            planner.update(cells=dict(column=1, row=0, width=1, height=1, blocked=False))
            self.assertEqual(across().length, 2)
            with self.assertLogs("roadspan") as logged:
                planner.update(create_row_map([0, 70, 0]))
            self.assertIn("`occupied_threshold`", logged.output[0])


class Lifetime(ClientTestCase):
    def test_close_terminates_server_and_unblocks_pending_call(self):
        planner = roadspan.Planner()
        os.kill(planner.pid, signal.SIGSTOP)
        threading.Timer(0.1, planner.close).start()
        for _ in range(2):
            self.assertFails(roadspan.ServerError, "closed", "closed", planner.info)
        self.assertTrue(wait_for_exit(planner.pid))

    def test_server_exits_when_planner_is_collected(self):
        pid = roadspan.Planner().pid
        gc.collect()
        self.assertTrue(wait_for_exit(pid))

    def test_reports_server_crash(self):
        with roadspan.Planner() as planner:
            os.kill(planner.pid, signal.SIGKILL)
            for _ in range(2):
                self.assertFails(roadspan.ServerError, "died", "signal 9", planner.info)

    def test_a_busy_server_ends_when_python_is_killed(self):
        code = f"""import roadspan, threading
planner = roadspan.Planner({WORLD}, samples=20)
threading.Timer(0.3, print, [planner.pid], dict(flush=True)).start()
planner.plan((1, 1), (9, 1), obstacles=[{WALL}], time_limit=60)"""
        with spawn_python(code) as script:
            pid = int(script.stdout.readline())
            script.kill()
        self.assertTrue(wait_for_exit(pid))

    def test_server_survives_ctrl_c_and_terminates_on_exit(self):
        code = """import os, roadspan, signal, time
planner = roadspan.Planner()
try:
    os.killpg(0, signal.SIGINT)
    time.sleep(10)
except KeyboardInterrupt:
    planner.info()
    os.kill(planner.pid, signal.SIGSTOP)
    print(planner.pid)"""
        default_interrupt = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        with spawn_python(code, start_new_session=True, preexec_fn=default_interrupt) as script:
            pid = int(script.stdout.read())
        self.assertTrue(wait_for_exit(pid))

    def test_reports_startup_errors(self):
        start, error = roadspan.Planner, roadspan.ServerError
        self.assertFails(error, "start-failed", "^-none.yaml: no such file$", start, Path("-none.yaml"))
        self.assertFails(error, "not-found", "cannot be run", start, command=["/no/such/command"])
        stand_in = lambda code: [sys.executable, "-c", code]
        self.assertFails(error, "start-failed", "(?s)exit code 1.*Node.*old", start, command=stand_in("exit('old')"))
        self.assertFails(error, "died", "no answer.*hello", start, command=stand_in("input(); print('hello')"))


class Installed(ClientTestCase):
    def setUp(self):
        self.project = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.project)

    def install_package(self):
        (self.project / "node_modules").mkdir()
        (self.project / "node_modules/roadspan").symlink_to(PACKAGE)

    def capture_output(self, code, **options):
        with spawn_python(code, self.project, **options) as script:
            printed = script.stdout.read()
        self.assertEqual(script.returncode, 0)
        return printed

    def test_copied_module_finds_package_or_reports_missing_dependency(self):
        shutil.copy(PACKAGE / "python/roadspan.py", self.project)
        code = """import roadspan
try: print(roadspan.Planner().info()["version"])
except roadspan.ServerError as error: print(error)"""
        only_this = {"PATH": str(self.project)}
        self.assertIn("`node` is not on the PATH", self.capture_output(code, env=only_this))
        (self.project / "node").symlink_to(shutil.which("node"))
        self.assertIn("command was not found", self.capture_output(code, env=only_this))
        self.install_package()
        version = json.loads((PACKAGE / "package.json").read_text())["version"]
        self.assertEqual(self.capture_output(code).strip(), version)

    def test_the_code_in_the_guide(self):
        self.install_package()
        blocks = re.findall(r"```python\n(.*?)```", (PACKAGE / "docs/guides/python-and-ros.md").read_text(), re.S)
        self.assertTrue(blocks)
        for code in blocks:
            self.assertNotEqual(self.capture_output(code), "")

    def test_the_simulation_example(self):
        example = subprocess.run([sys.executable, PACKAGE / "examples/python/simulation.py"], capture_output=True)
        self.assertEqual((example.returncode, example.stderr), (0, b""))
        self.assertRegex(example.stdout, rb"(?s)a crate.*a path.*arrived at \(16\.[45]\d, 10\.[56]\d\)")


if __name__ == "__main__":
    unittest.main()
