#!/usr/bin/env python3
"""Complex permanents and hafnians from Python, beside exqalibur and thewalrus.

Builds the Python package. Exits with 1 if two answers disagree.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import harness
from harness import duration, figure

STACK = 100_000
# The peers' sums cancel.
TOLERANCE = 1e-5


def quickest(call: Callable[[], Any]) -> tuple[float, Any]:
    """The second call finds thewalrus compiled."""
    seconds = []
    for _ in range(2):
        start = time.perf_counter()
        value = call()
        seconds.append(time.perf_counter() - start)
    return min(seconds), value


def main() -> int:
    options = harness.parser(__doc__).parse_args()
    harness.require("numpy", "exqalibur", "thewalrus", str(harness.ROOT / "python"))
    import exqalibur
    import numpy as np
    import thewalrus

    import rainbow_count as rc

    def normal(*shape: int) -> Any:
        return np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]

    square, symmetric, stack = (
        normal(26, 26),
        normal(32, 32) + normal(32, 32).T,
        normal(STACK, 8, 8),
    )
    jobs: dict[str, tuple[Callable[[], Any], str, Callable[[], Any]]] = {
        "A permanent of order 26": (
            lambda: rc.permanent(square).value,
            "exqalibur",
            lambda: exqalibur.permanent_cx(square, "glynn"),
        ),
        "A hafnian of order 32": (
            lambda: rc.hafnian(symmetric).value,
            "thewalrus",
            lambda: thewalrus.hafnian(symmetric),
        ),
        f"{STACK:,} permanents of order 8": (
            lambda: np.asarray(rc.permanent(stack)),
            "a loop over exqalibur",
            lambda: [exqalibur.permanent_cx(matrix, "glynn") for matrix in stack],
        ),
    }
    harness.print_machine()
    harness.print_header("Complex entries", "rainbow", "Peer", "Its time", "Ratio")
    faults = []
    for name, (own_call, peer, their_call) in jobs.items():
        if options.only.search(name):
            (ours, own), (theirs, other) = quickest(own_call), quickest(their_call)
            harness.print_row(name, duration(ours), peer, duration(theirs), figure(theirs / ours))
            if not np.allclose(np.asarray(own, complex), other, rtol=TOLERANCE):
                faults.append(f"{name}: the answers differ")
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
