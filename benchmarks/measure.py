"""Timing and memory, measured the same way for us and for each peer."""

import time
import tracemalloc
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def best_time(task: Callable[[], Result], repeats: int = 5) -> tuple[float, Result]:
    """The shortest wall-clock time [s] of several runs, and the task's result."""
    durations = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = task()
        durations.append(time.perf_counter() - start)
    return min(durations), result


def peak_megabytes(task: Callable[[], object]) -> float:
    """The most memory that the task holds at once, numpy's arrays included."""
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
