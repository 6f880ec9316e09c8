import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from thermolib._parallel import map_tasks


def test_results_keep_the_order_of_the_items_not_of_completion():
    last_is_done = threading.Event()

    def square(n):
        if n == 0:
            assert last_is_done.wait(60)
        if n == 3:
            last_is_done.set()
        return n * n

    with ThreadPoolExecutor(2) as executor:
        assert map_tasks(square, iter(range(4)), executor, progress=False) == [0, 1, 4, 9]
        assert executor.submit(abs, -1).result() == 1


def test_progress_goes_to_standard_error_and_can_be_turned_off(capsys):
    assert map_tasks(abs, [-1, -2], description="Sweeping") == [1, 2]
    out, err = capsys.readouterr()
    assert out == "" and "Sweeping" in err and "2/2" in err
    assert map_tasks(abs, [], progress=False) == []
    assert capsys.readouterr() == ("", "")


def test_a_failure_is_raised_and_cancels_what_is_waiting():
    release, started = threading.Event(), []

    def task(n):
        started.append(n)
        if n == 0:
            raise KeyError("first")
        release.wait(60)

    with ThreadPoolExecutor(1) as executor:
        with pytest.raises(KeyError, match="first"):
            map_tasks(task, range(10), executor, progress=False)
        release.set()
    assert set(started) <= {0, 1}


def test_something_else_than_an_executor_is_refused():
    with pytest.raises(ValueError, match=r"executor=4 .*get_executor"):
        map_tasks(abs, [1], executor=4)
