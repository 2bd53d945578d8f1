"""Motion planning with roadspan, from Python 3.8 or later.

    import sys; sys.path.insert(0, "node_modules/roadspan/python"); import roadspan

    with roadspan.Planner("depot.yaml", vehicle="forklift") as planner:
        plan = planner.plan((2, 2, 0), (27, 12, 3.14))
        print(plan.length, plan.poses[-1])

A Planner is a client of one `roadspan serve` process, whose protocol is in docs/serve.md.
Names are those of the library, in snake_case. Angles are in radians.
"""

from __future__ import annotations

import array
import base64
import collections
import dataclasses
import functools
import itertools
import json
import logging
import os
import queue
import re
import shutil
import subprocess
import tempfile
import threading
import weakref
from pathlib import Path
from typing import IO, Any, Deque, Dict, Iterable, List, Literal, Mapping, Optional, Protocol, Sequence
from typing import Tuple, Type, TypedDict, TypeVar, Union

__all__ = [
    "Check", "Circle", "Command", "Fault", "NoPathError", "Obstacle", "Offset", "Plan", "Planner", "Polygon", "Pose",
    "PoseLike", "RoadspanError", "ServerError", "Trajectory", "VehicleLike",
]  # fmt: skip

_log = logging.getLogger("roadspan")
_Record = TypeVar("_Record")
_Fields = Dict[str, Any]


class RoadspanError(Exception):
    """A request was refused, and changed nothing. `code` is stable; the wording is not."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class NoPathError(RoadspanError):
    """A query was not solved. `code` is no-path, start-blocked, goal-blocked, out-of-bounds or timeout."""

    proven: bool = False
    """Whether the planner's grid or lattice is known to hold no path."""
    via_index: Optional[int] = None
    """The index of the unreachable waypoint in `via`, if one caused the failure."""


class ServerError(RoadspanError):
    """The server is unavailable. `code` is not-found, start-failed, died or closed."""


@dataclasses.dataclass
class Pose:
    """A pose on a path. Those of a trajectory also have `t`, `v` and `omega`."""

    x: float
    y: float
    theta: float
    curvature: Optional[float] = None
    direction: Optional[int] = None
    sharpness: Optional[float] = None
    t: Optional[float] = None
    v: Optional[float] = None
    omega: Optional[float] = None
    steering: Optional[float] = None
    acceleration: Optional[float] = None
    angular_acceleration: Optional[float] = None
    steering_rate: Optional[float] = None


class _RosPose(Protocol):
    @property
    def position(self) -> Any: ...


class _RosPoseHolder(Protocol):
    @property
    def pose(self) -> Any: ...


PoseLike = Union[Pose, Sequence[float], Mapping[str, Any], _RosPose, _RosPoseHolder]
"""(x, y), (x, y, theta), a Pose, a dict with those keys, or a ROS Pose, PoseStamped or Odometry."""


class Circle(TypedDict):
    circle: Sequence[float]
    radius: float


class _Outline(TypedDict):
    polygon: Sequence[Sequence[float]]


class Polygon(_Outline, total=False):
    holes: Sequence[Sequence[Sequence[float]]]


Obstacle = Union[Circle, Polygon]
VehicleLike = Union[str, "os.PathLike[str]", Mapping[str, Any]]
"""The name of a shipped vehicle, a file, or a dict of a vehicle's fields."""
GoalHeading = Literal["exact", "either", "any"]


@dataclasses.dataclass(frozen=True)
class Offset:
    distance: float
    heading: float


@dataclasses.dataclass(frozen=True)
class _WithPoses:
    answer: _Fields = dataclasses.field(repr=False)
    """All that the server said, under the protocol's names."""

    @functools.cached_property
    def poses(self) -> List[Pose]:
        return [_create_record(Pose, pose) for pose in self.answer.get("poses", ())]

    @property
    def ros_path(self) -> Optional[_Fields]:
        """With `format` ros1 or ros2: the fields of a nav_msgs/Path."""
        return self.answer.get("path")


@dataclasses.dataclass(frozen=True)
class Trajectory(_WithPoses):
    length: float
    duration: float


@dataclasses.dataclass(frozen=True)
class Plan(_WithPoses):
    """A solved query. If the vehicle has `maxSpeed` and `maxAcceleration`, its poses are a trajectory's."""

    length: float
    cost: float
    time_ms: float
    goal_index: int
    start_offset: Offset
    goal_offset: Offset
    duration: Optional[float] = None
    cusps: Optional[int] = None
    reverse_length: Optional[float] = None
    turning: Optional[float] = None
    clearance: Optional[float] = None
    margin: Optional[float] = None
    """The margin that the path keeps, if it had to be reduced."""
    via_distances: Optional[List[float]] = None
    reached: Optional[Literal["goal", "closest"]] = None
    previous: Optional[Literal["kept", "mended", "replaced"]] = None
    svg: Optional[str] = dataclasses.field(default=None, repr=False)
    """With `picture`, or `format` svg: the path drawn on the world."""


PathLike = Union[Plan, Trajectory, Sequence[PoseLike]]


@dataclasses.dataclass(frozen=True)
class Fault:
    kind: Literal["collision", "margin", "gap", "turning-radius", "corner", "sideways", "reverse"]
    distance: float
    index: int
    pose: Pose


@dataclasses.dataclass(frozen=True)
class Check:
    """The verdict on a path. It is true if the path is `ok`."""

    ok: bool
    free: bool
    drivable: bool
    length: float
    blocked_poses: int
    blocked_motions: int
    cusps: int
    reverse_length: float
    turning: float
    clearance: float
    duration: Optional[float] = None
    first_fault: Optional[Fault] = None

    def __bool__(self) -> bool:
        return self.ok


@dataclasses.dataclass(frozen=True)
class Command:
    """What the robot should do for one step. `poses` is None unless its path has changed."""

    v: float
    omega: float
    curvature: float
    done: bool
    status: Literal["tracking", "braking", "waiting", "arrived"]
    replans: int
    steering: Optional[float] = None
    vy: Optional[float] = None
    reason: Optional[str] = None
    poses: Optional[List[Pose]] = None


class Planner:
    """A planner for one robot, in a process of its own that ends with this object or with Python.

    Any thread may call it, and requests are answered one at a time. A call that is interrupted is still carried
    out, and its answer is dropped.
    """

    def __init__(
        self,
        world: object = None,
        *,
        vehicle: Union[VehicleLike, Sequence[VehicleLike], None] = None,
        command: Optional[Sequence[str]] = None,
        **flags: object,
    ) -> None:
        """Starts the server, and waits until its planner is built.

        `world` is the file of a world or of a saved planner, or what `update` takes, or None for now. `vehicle` is
        a file, a dict, the name of a shipped vehicle, or a list of them to merge in order. `flags` are those of
        `roadspan serve`, such as planner="astar", robot_radius=0.3 or smooth=False. `command` runs roadspan, if it
        is not to be looked for.
        """
        is_file = isinstance(world, (str, os.PathLike))
        with tempfile.TemporaryDirectory(prefix="roadspan-") as directory:
            arguments = ["serve", *_create_vehicle_flags(vehicle, directory)]
            arguments += _format_flags({"end_with_parent": True, **flags})
            if is_file:
                arguments += ["--", _format_flag_value(world)]
            self._server = _Server([*(command or _find_command()), *arguments])
            self._finalizer = weakref.finalize(self, self._server.close)
            try:
                self.info()
                if world is not None and not is_file:
                    self.update(world)
            except BaseException:
                self.close()
                raise

    def __enter__(self) -> Planner:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the server at once. Calls that are waiting raise ServerError."""
        self._finalizer()

    @property
    def pid(self) -> int:
        """The server's process id."""
        return self._server.pid

    def plan(
        self,
        start: Optional[PoseLike] = None,
        goal: Union[PoseLike, Sequence[PoseLike], None] = None,
        *,
        via: Optional[Sequence[PoseLike]] = None,
        closest: Optional[bool] = None,
        previous: Optional[PathLike] = None,
        obstacles: Optional[Sequence[Obstacle]] = None,
        goal_tolerance: Optional[float] = None,
        heading_tolerance: Optional[float] = None,
        goal_heading: Optional[GoalHeading] = None,
        start_tolerance: Optional[float] = None,
        time_limit: Optional[float] = None,
        step: Optional[float] = None,
        time_step: Optional[float] = None,
        picture: Union[str, os.PathLike[str], None] = None,
        **options: object,
    ) -> Plan:
        """The path to the goal, or to the best of several. Raises NoPathError if there is none.

        The ends default to the world's own. A moving start is a Pose with `v`, or a dict with `speed`.
        `picture` is an SVG file to draw the query in, even if it is not solved.
        """
        if picture is not None and options.setdefault("format", "svg") != "svg":
            raise RoadspanError("invalid-argument", "`picture` needs `format` svg; leave one out")
        if picture is not None and Path(picture).suffix.lower() != ".svg":
            raise RoadspanError("invalid-argument", f"`picture` must be the name of an .svg file, not {picture}")
        fields: _Fields = dict(start=start, goal=goal, via=via, closest=closest, obstacles=obstacles)
        fields.update(goal_tolerance=goal_tolerance, heading_tolerance=heading_tolerance, goal_heading=goal_heading)
        fields.update(start_tolerance=start_tolerance, time_limit=time_limit, step=step, time_step=time_step)
        answer = self._request_with_path("plan", "previous", previous, {**fields, **options})
        if picture is not None:
            Path(picture).write_text(answer["svg"], encoding="utf-8")
        if answer["status"] != "solved":
            error = NoPathError(answer["status"], _convert_option_names(answer["reason"]))
            error.proven, error.via_index = answer.get("proven", False), answer.get("viaIndex")
            raise error
        start_offset, goal_offset = (_create_record(Offset, answer[end]) for end in ("startOffset", "goalOffset"))
        return _create_record(Plan, answer, answer=answer, start_offset=start_offset, goal_offset=goal_offset)

    def trajectory(
        self,
        path: PathLike,
        *,
        start_speed: Optional[float] = None,
        start_curvature: Optional[float] = None,
        step: Optional[float] = None,
        time_step: Optional[float] = None,
        **options: object,
    ) -> Trajectory:
        """Returns the time-optimal trajectory. A limit in `options`, such as max_speed, overrides the vehicle's."""
        fields = dict(start_speed=start_speed, start_curvature=start_curvature, step=step, time_step=time_step)
        answer = self._request_with_path("trajectory", "path", path, {**fields, **options})
        return _create_record(Trajectory, answer, answer=answer)

    def check(
        self,
        path: PathLike,
        *,
        obstacles: Optional[Sequence[Obstacle]] = None,
        margin: Optional[float] = None,
        turning_radius: Optional[float] = None,
        reverse: Optional[bool] = None,
    ) -> Check:
        """Checks that a path is collision-free in the current world and feasible for the vehicle."""
        fields = dict(obstacles=obstacles, margin=margin, turning_radius=turning_radius, reverse=reverse)
        answer = self._request_with_path("check", "path", path, fields)
        fault = answer.get("firstFault")
        return _create_record(Check, answer, first_fault=fault and _create_record(Fault, fault, pose=_create_record(Pose, fault["pose"])))

    def update(
        self,
        world: object = None,
        *,
        add: Optional[Sequence[Obstacle]] = None,
        remove: Optional[Sequence[Obstacle]] = None,
        cells: Union[Mapping[str, Any], Sequence[Mapping[str, Any]], None] = None,
        keepouts: Optional[Sequence[Obstacle]] = None,
        speed_zones: Optional[Sequence[Mapping[str, Any]]] = None,
        occupied_threshold: Optional[int] = None,
        free_threshold: Optional[int] = None,
        unknown: Optional[Literal["blocked", "free"]] = None,
    ) -> Literal["built", "repaired", "rebuilt"]:
        """Updates the world, and reports how the planner was updated.

        `world` is a nav_msgs/OccupancyGrid, as a message or a dict, or a dict of `bounds` and `obstacles`.
        """
        patches = [cells] if isinstance(cells, Mapping) else cells
        patches = patches and [{key: _flatten_cells(value) for key, value in patch.items()} for patch in patches]
        fields = dict(add=add, remove=remove, cells=patches, keepouts=keepouts, speed_zones=speed_zones, unknown=unknown)
        thresholds = dict(occupied_threshold=occupied_threshold, free_threshold=free_threshold)
        outcome: Literal["built", "repaired", "rebuilt"]
        outcome = self.request("update", world=_pack_cells(world), **fields, **thresholds)["update"]
        return outcome

    def navigate(
        self,
        goal: Union[PoseLike, Sequence[PoseLike]],
        *,
        via: Optional[Sequence[PoseLike]] = None,
        closest: Optional[bool] = None,
        latency: Optional[float] = None,
        reset: Optional[bool] = None,
        **options: object,
    ) -> None:
        """Sets the goal for `steer`, at rest or on the move. With `reset`, the robot is taken to be at rest."""
        self.request("navigate", goal=goal, via=via, closest=closest, latency=latency, reset=reset, **options)

    def steer(
        self, pose: PoseLike, dt: float, *, speed: Optional[float] = None, curvature: Optional[float] = None
    ) -> Command:
        """The command for a robot at `pose`, to be held for `dt` seconds. It replans and brakes as the world changes.

        `speed` (negative in reverse) and `curvature` are the measured ones. They override those of a Pose or a dict.
        """
        measured = {name: value for name, value in dict(speed=speed, curvature=curvature).items() if value is not None}
        fields = _to_json_value(pose) if isinstance(pose, (Pose, Mapping)) else {"pose": pose}
        answer = self.request("steer", pose={**fields, **measured} if measured else pose, dt=dt)
        poses = answer.get("poses")
        return _create_record(Command, answer, poses=poses and [_create_record(Pose, each) for each in poses])

    def info(self) -> _Fields:
        """The server's version, world (with its ROS frame), planner, stats, guarantee, robot and vehicle."""
        return self.request("info")

    def request(self, op: str, **fields: object) -> _Fields:
        """Sends a protocol request and returns the response. Fields that are None are omitted."""
        answer = self._server.send_request({"op": op, **{_to_camel_case(name): v for name, v in fields.items() if v is not None}})
        if "error" in answer:
            raise RoadspanError(answer["error"]["code"], _convert_option_names(answer["error"]["message"]))
        for message in answer.get("warnings", ()):
            _warn_once(_convert_option_names(message))
        return answer

    def _request_with_path(self, op: str, name: str, path: Optional[PathLike], fields: _Fields) -> _Fields:
        if isinstance(path, Plan):
            try:
                return self.request(op, **fields, **{name: path.answer["id"]})
            except RoadspanError as error:
                # The server keeps only its own latest plans.
                if error.code != "unknown-path" or not path.answer.get("poses"):
                    raise
        poses = path.answer.get("poses", []) if isinstance(path, _WithPoses) else path
        return self.request(op, **fields, **{name: poses})


class _Server:
    """The child process. One thread does all its reading and writing.

    Python raises KeyboardInterrupt only in the main thread, so nothing can cut a line in half or part an answer
    from its request. No caller holds a lock, so a signal handler may call or close it too.
    """

    def __init__(self, command: Sequence[str]) -> None:
        try:
            # A separate process group keeps Ctrl-C from killing the server if the program handles it.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise ServerError("not-found", f"{command[0]} cannot be run: {error.strerror}") from error
        self.pid = self._process.pid
        self._owner = os.getpid()
        # Request ids identify plans, so they must be unique across processes and runs.
        self._ids = map(f"{os.urandom(6).hex()}-{{}}".format, itertools.count())
        self._is_closed = False
        self._has_answered = False
        self._jobs: queue.SimpleQueue[Optional[Tuple[bytes, queue.SimpleQueue[bytes]]]] = queue.SimpleQueue()
        self._last_words: Deque[str] = collections.deque(maxlen=20)
        self._listener = threading.Thread(target=self._read_stderr, args=(self._process.stderr,), daemon=True)
        self._listener.start()
        threading.Thread(target=self._run_io_loop, args=(self._process.stdin, self._process.stdout), daemon=True).start()

    def send_request(self, request: _Fields) -> _Fields:
        if os.getpid() != self._owner:
            raise ServerError("closed", "this Planner belongs to the process that made it; make one in each process")
        request_id = next(self._ids)
        reply: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._jobs.put((_to_json({"id": request_id, **request}).encode() + b"\n", reply))
        # Checked after put(): if the server is still open, the job precedes the shutdown sentinel.
        line = b"" if self._is_closed else reply.get()
        if not line.endswith(b"\n"):
            raise self._create_exit_error()
        try:
            answer: _Fields = json.loads(line)
            is_ours = answer["id"] == request_id
        except (ValueError, TypeError, KeyError):
            is_ours = False
        if not is_ours:
            self.close()
            raise ServerError("died", f"the command printed what is no answer to the request: {line[:200]!r}")
        self._has_answered = True
        return answer

    def close(self) -> None:
        if os.getpid() != self._owner:
            return
        self._is_closed = True
        self._jobs.put(None)
        # The server has no state to save, and may be busy with a long query.
        self._process.kill()
        self._wait_for_exit()

    def _run_io_loop(self, requests: IO[bytes], answers: IO[bytes]) -> None:
        for line, reply in iter(self._jobs.get, None):
            try:
                requests.write(line)
                requests.flush()
                reply.put(answers.readline())
            except OSError:
                reply.put(b"")
        answers.close()
        try:
            requests.close()
        except OSError:
            pass  # close() flushes buffered data, which fails if the server has exited.

    def _read_stderr(self, messages: IO[bytes]) -> None:
        with messages:
            for line in messages:
                text = line.decode(errors="replace").rstrip()
                if text.startswith("warning: "):
                    _log.warning("%s", text[len("warning: ") :])
                else:
                    self._last_words.append(text)

    def _wait_for_exit(self) -> Optional[int]:
        try:
            return self._process.wait(5)
        except subprocess.TimeoutExpired:
            return None

    def _create_exit_error(self) -> ServerError:
        if self._is_closed:
            return ServerError("closed", "this Planner is closed")
        code = self._wait_for_exit()
        self._listener.join(1)
        said = "\n".join(self._last_words).strip()
        if code == 2 and not self._has_answered and said.startswith("error: "):
            return ServerError("start-failed", said[len("error: ") :])
        how = f"was killed by signal {-code}" if code is not None and code < 0 else f"ended with exit code {code}"
        hint = "" if self._has_answered else " as it started (it needs Node.js 20 or later)"
        message = f"roadspan serve {how}{hint}" + (f":\n{said}" if said else "")
        return ServerError("died" if self._has_answered else "start-failed", message)


def _find_command() -> List[str]:
    """The package that holds this file; for a copy of the file, the nearest node_modules; then the PATH."""
    here = Path(__file__).resolve().parent
    directories = [here, *here.parents, Path.cwd(), *Path.cwd().parents]
    own = [here.parent] if here.name == "python" and (here.parent / "dist/cli/serve").is_dir() else []
    packages = [*own, *(directory / "node_modules/roadspan" for directory in directories)]
    script = next(filter(os.path.isfile, (package / "dist/cli/main.js" for package in packages)), None)
    installed = shutil.which("roadspan")
    node = shutil.which("node") or shutil.which("nodejs")
    if node is None:
        raise ServerError("not-found", "roadspan needs Node.js 20 or later, and `node` is not on the PATH")
    if script is not None:
        return [node, str(script)]
    if installed is not None:
        return [installed]
    raise ServerError("not-found", "the roadspan command was not found; install its npm package, or give `command`")


def _create_vehicle_flags(vehicle: Union[VehicleLike, Sequence[VehicleLike], None], directory: str) -> Iterable[str]:
    """One --vehicle flag for each vehicle source. A dict is written to a file in `directory`."""
    if vehicle is None:
        return
    sources = vehicle if isinstance(vehicle, (list, tuple)) else [vehicle]
    if not sources:
        raise RoadspanError("invalid-argument", "`vehicle` must not be an empty list")
    for index, source in enumerate(sources):
        if isinstance(source, Mapping):
            file = Path(directory, f"vehicle-{index}.json")
            file.write_text(_to_json({_to_camel_case(key): value for key, value in source.items()}))
            source = file
        yield f"--vehicle={_format_flag_value(source)}"


def _format_flags(flags: Mapping[str, object]) -> Iterable[str]:
    for name, value in flags.items():
        flag = name.replace("_", "-")
        value = value.tolist() if hasattr(value, "tolist") else value  # numpy.bool_ is not a bool.
        if isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
        elif value is not None:
            yield f"--{flag}={_format_flag_value(value)}"


def _format_flag_value(value: object) -> str:
    return os.fspath(value) if isinstance(value, (str, os.PathLike)) else _to_json(value)


def _to_json(value: object) -> str:
    try:
        return _encoder.encode(value)
    except (TypeError, ValueError) as error:
        raise RoadspanError("invalid-argument", f"this cannot be sent as JSON: {error}") from None


def _to_json_value(value: Any) -> Any:
    """Converts a Pose, a ROS message, or a NumPy array or scalar to a JSON-serializable value."""
    if isinstance(value, Pose):
        return {_to_camel_case(name): field for name, field in vars(value).items() if field is not None}
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Sequence):
        return list(value)
    if hasattr(value, "get_fields_and_field_types"):  # ROS 2
        return {name: getattr(value, name) for name in value.get_fields_and_field_types()}
    if hasattr(value, "_slot_types"):  # ROS 1
        return {name: getattr(value, name) for name in value.__slots__}
    if hasattr(value, "secs") and hasattr(value, "nsecs"):  # ROS 1's time
        return {"sec": value.secs, "nanosec": value.nsecs}
    raise TypeError(f"an object of type {type(value).__name__}")


_encoder = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=_to_json_value)


def _pack_cells(world: Any) -> Any:
    """Encodes an OccupancyGrid's cells in base64, which is half the size of a list and faster to parse."""
    grid = _to_json_value(world) if hasattr(world, "info") else world
    if not isinstance(grid, Mapping) or isinstance(grid.get("data", ""), str):
        return grid
    cells = _flatten_cells(grid["data"])
    try:
        if not isinstance(cells, (bytes, bytearray)):
            cells = array.array("b", cells).tobytes()
    except (TypeError, OverflowError):
        # The server reports the invalid cell.
        return {**grid, "data": cells}
    return {**grid, "data": base64.b64encode(cells).decode()}


def _flatten_cells(cells: Any) -> Any:
    """Flattens a 2-D NumPy array in row-major order."""
    return cells.ravel().tolist() if getattr(cells, "ndim", 0) > 0 and hasattr(cells, "ravel") else cells


def _create_record(kind: Type[_Record], fields: _Fields, **overrides: object) -> _Record:
    """Builds a `kind` from `fields`. Unknown fields are ignored, so that a newer server can add some."""
    names = _FIELD_NAMES[kind]
    return kind(**{**{names[key]: value for key, value in fields.items() if key in names}, **overrides})


@functools.lru_cache(maxsize=256)
def _to_camel_case(name: str) -> str:
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


_FIELD_NAMES: Dict[type, Dict[str, str]] = {
    kind: {_to_camel_case(field.name): field.name for field in dataclasses.fields(kind)}
    for kind in (Pose, Offset, Trajectory, Plan, Fault, Check, Command)
}


def _convert_option_names(message: str) -> str:
    """Converts the option names in `message`, which the server puts in backticks, to snake_case."""
    return re.sub(r"`[a-z]\w*`", lambda name: re.sub(r"[A-Z]", r"_\g<0>", name[0]).lower(), message)


@functools.lru_cache(maxsize=64)
def _warn_once(message: str) -> None:
    _log.warning("%s", message)
