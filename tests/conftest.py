import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")

SAMPLES = Path(__file__).resolve().parents[2] / "shared" / "samples"


@pytest.fixture
def samples():
    """The folder of other people's files, which the repository may not hold."""
    if not SAMPLES.is_dir():
        pytest.skip("../shared/samples is absent; its files are not ours to ship")
    return SAMPLES


def pytest_itemcollected(item):
    if "samples" in getattr(item, "fixturenames", ()):
        item.add_marker("samples")
    if "lab" in getattr(item, "fixturenames", ()):
        item.add_marker("browser")
