"""The examples of the README and the manual run, and their links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.lessons.course import python_blocks
from thermolib.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in sorted([ROOT / "README.md", ROOT / "data/README.md", *ROOT.glob("docs/**/*.md")])
}
COMMANDS = [
    line for text in PAGES.values() for line in re.findall(r"^ *thermolib fit data/.*", text, re.M)
]


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if python_blocks(text)])
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for block in python_blocks(PAGES[page]):
        exec(compile(block, page, "exec"), namespace)
    assert any(not name.startswith("__") for name in namespace)


@pytest.mark.parametrize("command", COMMANDS)
def test_command_examples(command, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command, comments=True)[1:]) == 0
    assert "m_u" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    targets = re.findall(r"\]\((?!http|#)([^)#\s]+\.\w+)", PAGES[page])
    assert [target for target in targets if not ((ROOT / page).parent / target).exists()] == []


def test_every_table_is_described():
    tables = [path.name for path in ROOT.glob("data/*.csv")]
    assert [name for name in tables if name not in PAGES["data/README.md"]] == []
