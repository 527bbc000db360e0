"""The paper's estimator in vectorized NumPy: draw, assemble, batched slogdet.

    numpy_gaussian.py GRAPH SECONDS PROCESSES

Prints the rate and the statistics of the samples as JSON. The coloring must be proper, so that
assembly is a single gather.
"""

import json
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cases import read_edges

Reals = NDArray[np.float64]
BATCH_ENTRIES = [2**power for power in range(14, 22)]
TUNING_SECONDS = 0.05


class Sampler:
    def __init__(self, graph: Path, seed: int) -> None:
        edges = read_edges(graph)
        rows = {v: i for i, v in enumerate(sorted({v for edge in edges for v in edge[:2]}))}
        columns = {color: k for k, color in enumerate(sorted({edge[2] for edge in edges}))}
        edge_at = np.zeros((len(rows), len(columns)), dtype=np.intp)
        sign = np.zeros(edge_at.shape)
        for number, (a, b, color) in enumerate(edges):
            places = [rows[a], rows[b]], columns[color]
            if sign[places].any():
                raise SystemExit(f"two edges of color {color} meet")
            edge_at[places], sign[places] = number, (1, -1)
        self.edge_at, self.sign, self.edges = edge_at[:-1], sign[:-1], len(edges)
        # The fastest of NumPy's generators.
        self.random = np.random.Generator(np.random.SFC64(seed))

    def ln_samples(self, count: int) -> Reals:
        matrices = self.random.standard_normal((count, self.edges)).take(self.edge_at, axis=1)
        matrices *= self.sign
        logs: Reals = 2 * np.linalg.slogdet(matrices)[1]
        return logs

    def run(self, batch: int, seconds: float) -> tuple[Reals, float]:
        """The logarithms of the samples, and how many were drawn in a second."""
        start, batches = time.perf_counter(), []
        while (elapsed := time.perf_counter() - start) < seconds:
            batches.append(self.ln_samples(batch))
        return np.concatenate(batches), batch * len(batches) / elapsed


def main() -> None:
    graph, seconds, processes = Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
    samplers = [Sampler(graph, seed) for seed in range(processes)]
    sizes = [max(1, entries // samplers[0].sign.size) for entries in BATCH_ENTRIES]
    batch = max(sizes, key=lambda size: samplers[0].run(size, TUNING_SECONDS)[1])
    with ProcessPoolExecutor(processes) as pool:
        futures = [pool.submit(sampler.run, batch, seconds) for sampler in samplers]
    logs = np.concatenate([future.result()[0] for future in futures])
    scaled = np.exp(logs - logs.max())
    low, median, high = np.quantile(logs, [0.45, 0.5, 0.55])
    summary = {
        "rate": sum(future.result()[1] for future in futures),
        "samples": len(logs),
        "ln": logs.max() + np.log(scaled.mean()),
        "ln_median": median,
        "density_at_median": 0.1 / (high - low),
    }
    print(json.dumps(summary))


if __name__ == "__main__":
    main()
