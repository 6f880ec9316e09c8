"""run.py's bookkeeping, with pip replaced by a record of its calls."""

import subprocess
import sys
import venv

import pytest

import run


class Recorded(run.Environment):
    """An environment whose pip ends with the given statuses, one for each call."""

    def __init__(self, folder, *statuses):
        super().__init__(folder)
        self.statuses, self.calls = list(statuses), []

    def works(self):
        return (self.folder / "pyvenv.cfg").exists()

    def pip(self, target, *options):
        self.calls.append((target, *options))
        status = self.statuses.pop(0)
        if status == "interrupt":
            (self.folder / "half-written").touch()
            raise KeyboardInterrupt
        return status


@pytest.fixture(autouse=True)
def quick_environments(monkeypatch):
    create = venv.create
    monkeypatch.setattr(venv, "create", lambda path, **kw: create(path, **kw | {"with_pip": False}))


def test_each_extra_is_installed_once(tmp_path):
    environment = Recorded(tmp_path / "env", 0, 0)
    for extras in ([], [], ["test"], ["test"], []):
        environment.provide(extras)
    assert [call[0] for call in environment.calls] == [".", ".[test]"]


def test_an_interrupted_install_starts_afresh(tmp_path, capsys):
    environment = Recorded(tmp_path / "env", "interrupt", 0)
    with pytest.raises(KeyboardInterrupt):
        environment.provide([])
    environment.provide([])
    assert len(environment.calls) == 2
    assert not (tmp_path / "env" / "half-written").exists()
    assert "interrupted" in capsys.readouterr().err


def test_a_failed_extra_leaves_the_course_working(tmp_path):
    environment = Recorded(tmp_path / "env", 0, 1, 1)
    environment.provide([])
    with pytest.raises(run.SetupError, match="network"):
        environment.provide(["book"])
    environment.provide([])
    assert len(environment.calls) == 3


def test_changed_requirements_are_installed(tmp_path, monkeypatch):
    environment = Recorded(tmp_path / "env", 0, 0)
    environment.provide(["test"])
    monkeypatch.setattr(environment, "fingerprint", lambda: "changed")
    environment.provide(["test"])
    assert len(environment.calls) == 2


def test_a_folder_of_other_files_is_never_cleared(tmp_path):
    (tmp_path / "thesis.tex").touch()
    with pytest.raises(run.SetupError, match="holds other files"):
        Recorded(tmp_path).provide([])
    assert (tmp_path / "thesis.tex").exists()


def test_it_needs_only_the_standard_library():
    command = [sys.executable, "-I", "-S", run.__file__, "dance"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2
    assert "run.py lab" in result.stdout
