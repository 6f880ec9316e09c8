"""Where the notebooks and the tables are, in a checkout and in a wheel alike."""

import shutil
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent


def data_path(name: str) -> Path:
    """The path of a table that ships with the course; data/README.md describes each.

    Examples
    --------
    >>> data_path("air.csv").read_text().splitlines()[0]
    'T_K,rho,cp,mu,k'
    """
    path = _ROOT / "data" / name
    if not path.is_file():
        tables = ", ".join(sorted(table.name for table in (_ROOT / "data").glob("*.csv")))
        raise ValueError(f"name={name!r} is no shipped table; choose from {tables}")
    return path


def copy_course(folder: Path) -> list[Path]:
    """Copy the notebooks and tables that `folder` lacks, and return the new files."""
    copied = []
    for part in ("notebooks", "data"):
        (folder / part).mkdir(parents=True, exist_ok=True)
        for source in sorted((_ROOT / part).glob("[!.]*")):
            target = folder / part / source.name
            if source.is_file() and not (target.exists() or target.is_symlink()):
                # An interrupted copy must not pass for the student's own version next time.
                partial = target.with_name(f".{target.name}.part")
                shutil.copyfile(source, partial)
                partial.replace(target)
                copied.append(target)
    return copied
