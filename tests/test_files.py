import errno
import os

import pytest

from thermolib._files import check_output, write_whole

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def test_text_is_written_as_utf8_with_its_own_line_ends(tmp_path):
    path = write_whole(tmp_path / "a.txt", "кожа\r\n")
    assert path.read_bytes() == "кожа\r\n".encode()
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write_whole(tmp_path / "a.txt", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ValueError, match=r"a\.txt.*No space left"):
        write_whole(path, "new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


@posix
def test_permissions_are_ordinary_or_those_of_the_replaced_file(tmp_path):
    (ordinary := tmp_path / "ordinary").write_bytes(b"")
    path = write_whole(tmp_path / "a", b"1")
    assert path.stat().st_mode == ordinary.stat().st_mode
    path.chmod(0o640)
    assert write_whole(path, b"2").stat().st_mode & 0o777 == 0o640


@posix
def test_a_link_stays_a_link(tmp_path):
    real = write_whole(tmp_path / "real", b"1")
    (link := tmp_path / "link").symlink_to(real)
    write_whole(link, b"2")
    assert link.is_symlink() and real.read_bytes() == b"2"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a.txt", "ends in .csv or .xlsx"),
        ("missing/a.csv", "folder does not exist"),
        ("folder.csv", "it is a folder"),
        ("n" * 300 + ".csv", "cannot write"),
    ],
    ids=["suffix", "no folder", "folder", "too long"],
)
def test_a_place_that_cannot_be_written_is_refused_beforehand(tmp_path, name, cause):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(ValueError, match=cause):
        check_output(tmp_path / name, (".csv", ".xlsx"))


def test_checking_creates_nothing(tmp_path):
    assert check_output(tmp_path / "A.CSV", (".csv",)) == tmp_path / "A.CSV"
    assert not list(tmp_path.iterdir())
