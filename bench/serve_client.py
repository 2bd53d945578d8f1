"""The Python side of bench/serve.ts. It reads a trial on stdin, and prints the timings of its last round."""

import json
import sys
import time

sys.path.insert(0, "python")
import roadspan

trial = json.load(sys.stdin)
with roadspan.Planner(sys.argv[1], **trial["flags"]) as planner:
    for _ in range(trial["rounds"]):
        timings = []
        for request in trial["requests"]:
            began = time.perf_counter()
            try:
                plan = planner.plan(**request)
            except roadspan.NoPathError:
                continue
            # Poses are made when first read. Users read them, so a timed query must too.
            poses = len(plan.poses)
            timings.append([1000 * (time.perf_counter() - began) - plan.time_ms, plan.time_ms, poses])
json.dump(timings, sys.stdout)
