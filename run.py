#!/usr/bin/env python3
"""Set up the course in .venv on first use, then run one task.

    python3 run.py lab       open the course in JupyterLab
    python3 run.py test      run the unit tests, the doctests and every notebook
    python3 run.py lint      run ruff and mypy
    python3 run.py refresh   re-execute the notebooks in place (all, or: refresh 03 07)
    python3 run.py book      build the static site in build/book
    python3 run.py bench     run the benchmarks (all, or: bench wall)
    python3 run.py setup     only install, for all of these but bench

Further arguments go to the task: "lab --no-browser", "test tests/wall".
THERMOLIB_VENV names another folder for the environment. THERMOLIB_NEWEST=1 installs the
newest releases in place of the tested ones.
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent

# A notebook's cells stay on one worker, and the slow browser tests start first.
IN_ORDER = ["--dist", "loadscope", "--no-loadscope-reorder"]

# Task: the extras that it needs, and its commands as arguments to Python.
TASKS: dict[str, tuple[list[str], list[list[str]]]] = {
    "lab": ([], [["-m", "thermolib", "lab", "."]]),
    "test": (["test"], [["-m", "pytest", "--nbval", "-n", "2", *IN_ORDER]]),
    "lint": (
        ["lint"],
        [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    ),
    "refresh": ([], [["tools/refresh.py"]]),
    "book": (["book"], [["tools/book.py"]]),
    "setup": (["test", "lint", "book"], []),
    "bench": (["bench"], [["-m", "benchmarks"]]),
}


class SetupError(Exception):
    """The environment could not be made."""


def say(message: str) -> None:
    print(f"run.py: {message}", file=sys.stderr, flush=True)


class Environment:
    """A virtual environment that knows which installs have finished."""

    def __init__(self, folder: Path, newest: bool = False) -> None:
        self.folder = folder
        self.newest = newest
        self.python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        self.unfinished = folder / "thermolib-unfinished"
        self.record = folder / "thermolib-installed"

    def provide(self, extras: list[str]) -> None:
        """Install the course with these extras, unless that is done already."""
        if self.unfinished.exists():
            say("the last install was interrupted; starting it again")
            self.create()
        elif not self.works():
            self.create()
        fingerprint = self.fingerprint()
        installed = self.record.read_text().split() if self.record.exists() else []
        if fingerprint not in installed:
            installed = []
        if installed and set(extras) <= set(installed):
            return
        self.install(extras)
        self.record.write_text(" ".join(sorted({fingerprint, *installed, *extras})))

    def works(self) -> bool:
        try:
            probe = subprocess.run([str(self.python), "-c", "import pip"], capture_output=True)
        except OSError:
            return False
        return probe.returncode == 0

    def fingerprint(self) -> str:
        """Changes when the requirements do, or when the checkout moves."""
        digest = hashlib.sha256(f"{ROOT} {self.newest}".encode())
        for name in ("pyproject.toml", "constraints.txt"):
            digest.update((ROOT / name).read_bytes())
        return digest.hexdigest()

    def create(self) -> None:
        contents = {path.name for path in self.folder.glob("*")}
        ours = {"pyvenv.cfg", self.unfinished.name}
        skeleton = {"bin", "include", "lib", "lib64", "Scripts", "Include", "Lib", ".gitignore"}
        if not (contents & ours or contents <= skeleton) and self.folder != ROOT / ".venv":
            raise SetupError(f"{self.folder} holds other files; name a new or empty folder")
        say(f"making a Python environment in {self.folder.name}")
        try:
            venv.create(self.folder, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            raise SetupError(
                f"could not make {self.folder.name} ({error}). "
                "On Debian and Ubuntu, install the package python3-venv."
            ) from error

    def install(self, extras: list[str]) -> None:
        target = f".[{','.join(extras)}]" if extras else "."
        say(f"installing {target}; the first time takes a few minutes")
        self.unfinished.touch()
        status = self.pip(target, "--upgrade" if self.newest else "--constraint=constraints.txt")
        if status > 0 and not self.newest:
            say("the tested versions did not install; trying others that suit this Python")
            status = self.pip(target)
        if status >= 0:  # pip ended by itself, so it left no package half written
            self.unfinished.unlink()
        if status:
            raise SetupError("pip failed (see above). Check the network, then run this again.")

    def pip(self, target: str, *options: str) -> int:
        command = [str(self.python), "-m", "pip", "install", "-q", *options, "--editable", target]
        return subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode


def run(command: list[str]) -> int:
    """Wait for a command through Ctrl-C, which is the command's to handle."""
    process = subprocess.Popen(command, cwd=ROOT)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        say(f"Python 3.11 or newer is needed; this is {sys.version.split()[0]}")
        return 2
    if not arguments or arguments[0] not in TASKS:
        print(__doc__)
        return 0 if arguments in ([], ["-h"], ["--help"]) else 2
    extras, commands = TASKS[arguments[0]]
    environment = Environment(
        Path(os.environ.get("THERMOLIB_VENV") or ROOT / ".venv").absolute(),
        newest=os.environ.get("THERMOLIB_NEWEST") == "1",
    )
    try:
        environment.provide(extras)
    except SetupError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        say("interrupted; run the same command again to finish the install")
        return 130
    for command in commands:
        say("python " + " ".join([*command, *arguments[1:]]))
        if status := run([str(environment.python), *command, *arguments[1:]]):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
