"""Files that are written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]


def check_output(
    path: PathLike, suffixes: Collection[str] = (), inputs: Collection[PathLike] = ()
) -> Path:
    """`path`, once it is known to be writable and to end in one of `suffixes` (lower case).

    It must be none of `inputs`, under any name. Call this before long work.
    """
    with _draft(path, suffixes) as (_, target):
        for source in inputs:
            if target.exists() and os.path.exists(source) and target.samefile(source):
                raise ValueError(
                    f"cannot write {os.fspath(path)!r}: it is the input {os.fspath(source)!r}; "
                    "choose another name"
                )
        return Path(path)


def write_whole(path: PathLike, content: bytes | str) -> Path:
    """Put `content` (text as UTF-8) at `path`; after a failure, an earlier file there is intact.

    A replaced file keeps its permissions, and a symbolic link stays a link to it.
    """
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    with _draft(path, ()) as (draft, target):
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    return Path(path)


@contextmanager
def _draft(path: PathLike, suffixes: Collection[str]) -> Iterator[tuple[Path, Path]]:
    """A new empty file beside the target, and the target. Any OSError becomes a ValueError."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path={path!r:.60} is not a path; give a file name")
    refusal = f"cannot write {os.fspath(path)!r}"
    if suffixes and Path(path).suffix.lower() not in suffixes:
        raise ValueError(f"{refusal}: give a name that ends in {' or '.join(suffixes)}")
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            kind = "a folder" if target.is_dir() else "no ordinary file"
            raise ValueError(f"{refusal}: it is {kind}; give a file name")
        if not target.parent.is_dir():
            raise ValueError(f"{refusal}: its folder does not exist; make it, or choose another")
        if target.exists() and not os.access(target, os.W_OK):
            raise ValueError(f"{refusal}: it is read-only; choose another name")
        # Not tempfile, whose files only their owner may read.
        draft = target.with_name(f".{secrets.token_hex(8)}.part")
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ValueError(
            f"{refusal}: {error.strerror or error}; "
            "close any program that has it open, or choose another place"
        ) from error
