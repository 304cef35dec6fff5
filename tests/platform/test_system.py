"""Wildcards, closed pipes, and the replacement of a file."""

import contextlib
import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from kwwspecial._platform import system
from kwwspecial._platform.system import WINDOWS, expand_wildcards, is_closed_pipe, replacing
from kwwspecial.io import InputError, read_dielectric

posix_permissions = pytest.mark.skipif(WINDOWS, reason="Windows has no permission bits")


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "table.csv").write_bytes(b"old")
    return path


def write(path, error=None):
    with replacing(path) as file:
        file.write(b"new\n")
        file.flush()
        if error:
            raise error


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("*.csv", "a.csv b.csv c[1].csv"),
        ("b.csv ?.txt a.csv", "b.csv a.txt a.csv"),
        ("c[1].*", "c[1].csv"),
        ("[ab].csv *.dat", "[ab].csv *.dat"),
        ("run*/*.csv", "run[2]/d.csv"),
    ],
)
def test_wildcards(tmp_path, monkeypatch, words, expected):
    monkeypatch.chdir(tmp_path)
    Path("run[2]").mkdir()
    for name in ("b.csv", "c[1].csv", "a.csv", "a.txt", "run[2]/d.csv"):
        Path(name).touch()
    paths = [Path(word) for word in words.split()]
    monkeypatch.setattr(system, "WINDOWS", False)
    assert expand_wildcards(paths) == paths
    monkeypatch.setattr(system, "WINDOWS", True)
    assert expand_wildcards(paths) == [Path(word) for word in expected.split()]
    absolute = expand_wildcards([tmp_path / path for path in paths])
    assert absolute == [tmp_path / word for word in expected.split()]


def test_a_pattern_without_a_match_is_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_dielectric(tmp_path / "*.csv")


def test_windows_reports_a_closed_pipe_as_an_invalid_argument(monkeypatch, old):
    monkeypatch.setattr(system, "WINDOWS", True)
    invalid = OSError(errno.EINVAL, "Invalid argument")
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, contextlib.redirect_stdout(pipe):
        assert is_closed_pipe(invalid)
        assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))
    with open(old, "w") as file, contextlib.redirect_stdout(file):
        assert not is_closed_pipe(invalid)


def test_the_old_file_stays_until_the_end(old):
    with replacing(old) as file:
        file.write(b"new\n")
        file.flush()
        assert old.read_bytes() == b"old"
    assert contents(old.parent) == {old.name: b"new\n"}


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError, PermissionError])
@pytest.mark.parametrize("name", ["table.csv", "other.csv"])
def test_a_failure_changes_nothing(old, name, error):
    with pytest.raises(error):
        write(old.with_name(name), error)
    assert contents(old.parent) == {old.name: b"old"}


def test_errors_name_the_file(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"No such file.*table\.csv"):
        write(tmp_path / "missing" / "table.csv")
    with pytest.raises(IsADirectoryError):
        write(tmp_path)


@pytest.mark.skipif(WINDOWS, reason="on Windows, only administrators can make symbolic links")
def test_a_link_is_followed(old):
    (link := old.with_name("link.csv")).symlink_to(old.name)
    write(link)
    assert link.is_symlink()
    assert old.read_bytes() == b"new\n"


@posix_permissions
def test_permissions(old):
    old.chmod(0o604)
    umask = os.umask(0o027)
    try:
        write(old)
        write(new := old.with_name("new.csv"))
    finally:
        os.umask(umask)
    assert [stat.S_IMODE(path.stat().st_mode) for path in (old, new)] == [0o604, 0o640]


def test_a_read_only_file_is_refused_as_by_open(old):
    old.chmod(0o444)
    try:
        open(old, "ab").close()
    except PermissionError:
        with pytest.raises(PermissionError, match="Permission denied"):
            write(old)
        assert contents(old.parent) == {old.name: b"old"}
    else:  # as for root
        write(old)
        assert old.read_bytes() == b"new\n"


def test_a_file_in_a_read_only_folder_is_written_in_place(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # chmod would not stop root
    identity = old.stat().st_ino
    with pytest.raises(KeyboardInterrupt):
        write(old, KeyboardInterrupt)
    assert old.read_bytes() == b"old"
    write(old)
    assert (old.read_bytes(), old.stat().st_ino) == (b"new\n", identity)


def test_a_device_is_written_directly():
    with replacing(Path(os.devnull)) as file:
        assert stat.S_ISCHR(os.fstat(file.fileno()).st_mode)
        file.write(b"new")


@pytest.mark.skipif(WINDOWS, reason="Windows has no /dev/stdout")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", None])
@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_redirected_standard_output_loses_nothing(old, name, mode):
    kept = old.read_bytes() if mode == "ab" else b""
    program = f"""
from kwwspecial._platform.system import Path, replacing
print("first", end=" ")
with replacing(Path({name or old.name!r})) as file:
    file.write(b"second ")
print("third")
"""
    with old.open(mode) as output:
        subprocess.run(
            [sys.executable, "-c", program],
            stdin=subprocess.DEVNULL,
            stdout=output,
            cwd=old.parent,
            check=True,
        )
    assert old.read_bytes() == kept + b"first second third\n"


@pytest.mark.skipif(not WINDOWS, reason="only Windows locks an open file")
def test_a_file_that_is_open_elsewhere(old):
    with old.open("rb"), pytest.raises(PermissionError) as caught:
        write(old)
    assert "is open in another program. Close it" in caught.value.strerror
    assert contents(old.parent) == {old.name: b"old"}
