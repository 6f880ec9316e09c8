"""The `thermolib` command. Each subcommand imports what it needs, so that the others start fast."""

import argparse
import codecs
import glob
import io
import os
import re
import subprocess
import sys
import unicodedata
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NoReturn

from thermolib._files import check_output
from thermolib._text import printable, reason
from thermolib.course import copy_course

PARTIAL, REFUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

_JUPYTER_OPTION_WITH_VALUE = re.compile(
    r"--(port(-retries)?|ip|browser|config|log-level|(app|notebook)-dir|(cert|key)file|\w+\.\w+)"
)
_SPELLED = {"−": "-", "–": "-", "°": "deg ", "±": "+/-", "≥": ">=", "≤": "<=", "×": "x", "→": "->"}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    codecs.register_error("thermolib", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="thermolib")
    try:
        return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        _complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except Exception as error:
        _complain(reason(error))
        return REFUSED


def _dispatch(arguments: list[str]) -> int:
    if arguments[:1] == ["fit"]:
        return _fit(arguments[1:])
    if arguments[:1] == ["lab"]:
        return _lab(arguments[1:])
    from importlib.metadata import version

    parser = _Parser(
        prog="thermolib",
        description="A course on transient heat conduction and drying, and its fitting tool.",
        epilog="thermolib COMMAND --help describes a command.",
    )
    parser.add_argument("--version", action="version", version=version("thermolib-course"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    commands.add_parser("lab", help="open the course in JupyterLab")
    commands.add_parser("fit", help="fit the drying curves in one or more files")
    parser.parse_args(arguments)
    parser.error("give a command, lab or fit")


def _lab(arguments: list[str]) -> int:
    parser = _Parser(
        prog="thermolib lab",
        usage="%(prog)s [FOLDER] [JUPYTER_OPTION ...]",
        description="Open the course in JupyterLab, first copying into FOLDER the lessons and "
        "tables that it lacks. No file is ever overwritten.",
        epilog="Other options, such as --no-browser or --port 8890, go to JupyterLab.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("thermolib-course"),
        metavar="FOLDER",
        help="where your copy lives (default: %(default)s)",
    )
    words: list[str] = []
    for word in arguments:  # the 8890 of "--port 8890" is no folder
        if words and _JUPYTER_OPTION_WITH_VALUE.fullmatch(words[-1]) and not word.startswith("-"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    options, jupyter_options = parser.parse_known_args(words)
    folder = options.folder
    try:
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"{folder} is a file; give a folder for the course")
        copied = copy_course(folder)
    except OSError as error:
        raise ValueError(
            f"cannot copy the course to {folder}: {error.strerror or error}; "
            "give a folder that you may write to"
        ) from error
    if copied:
        print(f"Copied {len(copied)} course files to {folder}", file=sys.stderr, flush=True)
    command = [sys.executable, "-m", "jupyterlab", "--ip=127.0.0.1"]
    command += ["--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    command += jupyter_options
    if os.name != "nt":
        os.chdir(folder)
        os.execv(sys.executable, command)
    return subprocess.call(command, cwd=folder)


def _fit_parser() -> _Parser:
    from thermolib.drying.settings import FITTING, READING, flag

    parser = _Parser(
        prog="thermolib fit",
        usage="%(prog)s FILE... [options]",
        description="Fit drying curves from CSV, text, xlsx, xls or ods files: the regular regime "
        "and the thin-layer models, with 95 % intervals. Rates are per minute, and moisture is "
        "in kg/kg on dry basis.",
        epilog="COL is a header, a unique part of one, a column letter or a number from 1. "
        "Exit status: 0 done, 1 done but for some files or runs, 2 refused.",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="as the lab saved it")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON in place of the summary")
    add("--report", metavar="OUT.html", help="write one self-contained report")
    add("--table", metavar="OUT.xlsx|.csv", help="write the estimates as a table")
    add("--quiet", action="store_true", help="show no progress bar")
    add("--jobs", type=int, default=1, metavar="N", help="work in N processes")
    for title, hints in (("reading (only where the file is unclear)", READING), ("fit", FITTING)):
        add = parser.add_argument_group(title).add_argument
        for name, hint in hints.items():
            add(flag(name), metavar=hint.metavar, help=hint.help.replace("%", "%%"))
    add("--window", nargs=2, metavar=("START", "END"), help="fit these minutes only; - is open")
    add("--models", metavar="A,B", help="fit only these thin-layer models, or 'none'")
    add(
        "--compare",
        action="store_true",
        help="the runs are one material: add its activation energy and correlations",
    )
    return parser


def _fit(arguments: list[str]) -> int:
    from thermolib.drying.batch import fit_files
    from thermolib.drying.settings import checked_settings, with_flags

    settings = vars(_fit_parser().parse_intermixed_args(arguments))
    files, as_json, report, table, quiet, jobs = map(
        settings.pop, ("files", "json", "report", "table", "quiet", "jobs")
    )
    try:
        settings = checked_settings(settings)
    except ValueError as error:
        raise ValueError(with_flags(str(error))) from None
    files = [path for pattern in files for path in _expanded(pattern)]
    if jobs < 1:
        raise ValueError(f"--jobs {jobs} is not a count; give 1 or more")
    for path, suffixes in ((report, (".html", ".htm")), (table, (".xlsx", ".csv"))):
        if path is not None:
            check_output(path, suffixes, inputs=files)

    progress = len(files) > 1 and not quiet
    with ExitStack() as stack:
        executor = None
        if jobs > 1:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            pool = ProcessPoolExecutor(min(jobs, os.cpu_count() or 1, 61), get_context("spawn"))
            executor = stack.enter_context(pool)
        batch = fit_files(files, executor, progress, **settings)
        for refusal in batch.errors:
            _complain(with_flags(refusal))
        if not batch.runs:
            return REFUSED
        # Files first: a reader that closes the pipe early must not cost them.
        if table:
            from thermolib.views.table import write_table

            write_table(batch, table)
        if report:
            from thermolib.views.report import write_report

            write_report(batch, report, executor, progress)
    if as_json:
        _print(batch.to_json())
    else:
        from thermolib.views.summary import summary

        _print(summary(batch))
    return PARTIAL if batch.errors else 0


def _expanded(pattern: str) -> list[str]:
    """Windows shells leave `*.csv` to the program."""
    return [pattern] if os.path.lexists(pattern) else sorted(glob.glob(pattern)) or [pattern]


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError:
        # Python flushes again as it exits, and would report the same failure with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _complain(message: str) -> None:
    print(f"thermolib: {printable(message)}", file=sys.stderr)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """ASCII for the characters that the console's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    spelled = ""
    for character in error.object[error.start : error.end]:
        name = unicodedata.name(character, "")
        plain = _SPELLED.get(character) or unicodedata.normalize("NFKC", character)
        if name.startswith("GREEK"):
            plain = name.split()[-1].lower()
        spelled += plain.encode("ascii", "backslashreplace").decode()
    return spelled, error.end
