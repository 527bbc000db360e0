"""One count, spread over the workers of an executor."""

import secrets
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from . import _native

DEFAULT_SHARDS = 16

Build = Callable[[], _native.Input]
Quotas = list[tuple[str, str]]


def count_shard(
    build: Build, quotas: Quotas, keywords: dict[str, Any], index: int, total: int
) -> str:
    return _native.Problem(build(), quotas, keywords).count_shard(index, total)


def count(
    executor: Executor, shards: int, build: Build, quotas: Quotas, keywords: dict[str, Any]
) -> str:
    if shards < 1:
        raise ValueError("shards must be at least 1")
    # The executor's workers already fill the cores, and all shards need the same seed.
    keywords = {"threads": 1, "seed": secrets.randbits(53), **keywords}
    futures = []
    try:
        for index in range(1, shards + 1):
            futures.append(executor.submit(count_shard, build, quotas, keywords, index, shards))
        return _native.merge([future.result() for future in futures])
    except BaseException:
        for future in futures:
            future.cancel()
        raise
