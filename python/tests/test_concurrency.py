import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import brute
import pytest

import rainbow_count as rc

SCRIPT = """
import brute, rainbow_count as rc
graph = brute.graceful(36)
print("ready", flush=True)
try:
    {call}
except KeyboardInterrupt:
    print("interrupted", rc.permanent([[1, 2], [3, 4]]).value)
"""


@pytest.mark.parametrize(
    "call",
    [
        "rc.trees(graph, method='inclusion-exclusion')",
        "rc.trees(graph, method='gaussian', samples=10**15)",
        "rc.trees(graph, method='guided', samples=10**15)",
        "rc.marginals(graph, method='guided', samples=10**15)",
    ],
)
def test_ctrl_c_raises_and_leaves_the_module_usable(call):
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT.format(call=call)],
        cwd=Path(__file__).parent,
        stdout=subprocess.PIPE,
        text=True,
        # A shell starts background jobs with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert child.stdout.readline() == "ready\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=10)[0] == "interrupted 10\n"
        finally:
            child.kill()


def test_ctrl_c_raises_while_a_file_is_read():
    content = b"graph {" + b"a -- b\n" * 6_000_000 + b"--"
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        # A reader that ran to the end would refuse the last line before the signal was heeded.
        with pytest.raises(KeyboardInterrupt):
            rc._native.of_file("long.dot", content, {})
    finally:
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.filterwarnings("ignore:Not converged")
def test_other_threads_run_during_a_count():
    ticks, done = [], threading.Event()

    def tick():
        while not done.wait(0.01):
            ticks.append(time.monotonic())

    ticker = threading.Thread(target=tick)
    ticker.start()
    try:
        start = time.monotonic()
        rc.trees(brute.graceful(12), method="gaussian", samples=10**15, time_limit=1.5, threads=1)
    finally:
        done.set()
        ticker.join()
    assert sum(start + 0.4 < moment < start + 1.4 for moment in ticks) >= 5
