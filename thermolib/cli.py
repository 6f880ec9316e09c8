"""The `thermolib` command."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from thermolib.course import copy_course


def _lab(folder: Path, jupyter_options: Sequence[str]) -> int:
    copied = copy_course(folder)
    if copied:
        print(f"Copied {len(copied)} course files to {folder}", file=sys.stderr)
    command = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1"]
    command += ["--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    command += jupyter_options
    if os.name != "nt":
        os.chdir(folder)
        os.execv(sys.executable, command)
    return subprocess.call(command, cwd=folder)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(prog="thermolib")
    commands = parser.add_subparsers(dest="command", required=True)
    lab = commands.add_parser("lab", help="open the course in JupyterLab")
    lab.add_argument("folder", nargs="?", type=Path, default=Path("thermolib-course"))
    options, extra = parser.parse_known_args(arguments)
    return _lab(options.folder, extra)
