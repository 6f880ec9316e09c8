"""One task for each item, here or on any executor, with a progress bar."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, as_completed
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_tasks(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None = None,
    progress: bool = True,
    description: str = "",
) -> list[Result]:
    """`function(item)` for each item, in the items' order.

    The first exception cancels the tasks that have not started, and is raised.

    Parameters
    ----------
    function : to cross processes it must pickle: a module's function, or a `partial` of one
    executor : any `concurrent.futures` executor, such as dask's `client.get_executor()`. It is
        left open. None works in this process.
    progress : whether to draw a bar on standard error
    description : the bar's label
    """
    if executor is not None and not isinstance(executor, Executor):
        raise ValueError(
            f"executor={executor!r:.60} is no concurrent.futures executor; "
            "give one (for dask, client.get_executor()) or None"
        )
    tasks = list(items)
    hidden = not progress or sys.stderr is None
    with tqdm(total=len(tasks), desc=description, unit="", disable=hidden) as bar:
        if executor is None:
            results = []
            for task in tasks:
                results.append(function(task))
                bar.update()
            return results
        futures = []
        try:
            for task in tasks:
                futures.append(executor.submit(function, task))
            for future in as_completed(futures):
                future.result()
                bar.update()
        except BaseException:
            for future in futures:
                future.cancel()
            raise
        return [future.result() for future in futures]
