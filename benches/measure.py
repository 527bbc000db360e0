"""Runs a command under caps, and prints its output, time and peak memory as JSON.

    measure.py SECONDS MEGABYTES COMMAND...    (a cap of 0 is no cap)

Linux starts a child's peak memory at its parent's, so the parent must be a process this small.
"""

import json
import resource
import subprocess
import sys
import time


def main() -> None:
    seconds, megabytes, command = float(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]
    if megabytes:
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6, megabytes * 10**6))
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=seconds or None)
        ending = {"code": done.returncode, "output": done.stdout, "message": done.stderr.strip()}
    except subprocess.TimeoutExpired:
        ending = {"code": None, "output": "", "message": f"over {seconds:.3g} s"}
    elapsed = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6
    print(json.dumps({**ending, "seconds": elapsed, "megabytes": peak}))


if __name__ == "__main__":
    main()
