"""Build the lessons, the manual and the API reference into a static site in build/book."""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).resolve().parents[1]
SOURCE, SITE = ROOT / "build" / "book-source", ROOT / "build" / "book"
METHODS = ("wall", "symbolic", "calibration", "clothing", "drying", "plasma")
CONTENTS = {
    "Lessons": ["notebooks/*"],
    "Manual": ["docs/command", "docs/files", "docs/classroom", "data/README"],
    "Methods": [
        *(f"docs/methods/{page}" for page in METHODS),
        "docs/validation",
        "docs/performance",
    ],
    "The papers": ["docs/papers/*"],
    "Reference": ["docs/api", "docs/contributing"],
}


def main(options: list[str]) -> int:
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    for part in ("notebooks", "docs", "data"):
        shutil.copytree(ROOT / part, SOURCE / part, ignore=shutil.ignore_patterns(".*"))
    front_page = (ROOT / "README.md").read_text(encoding="utf-8")
    for caption, pages in CONTENTS.items():
        lines = [
            "",
            "```{toctree}",
            ":hidden:",
            ":glob:",
            f":caption: {caption}",
            *pages,
            "```",
            "",
        ]
        front_page += "\n".join(lines)
    (SOURCE / "index.md").write_text(front_page, encoding="utf-8")
    arguments = ["--fail-on-warning", "--quiet", "--conf-dir", str(ROOT / "docs"), *options]
    status = build_main([*arguments, str(SOURCE), str(SITE)])
    if not status:
        print("The book is in build/book/index.html")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
