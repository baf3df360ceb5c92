"""The checkpoint file: a log of JSON records that only grows, as in docs/dev/checkpoints.md.

A save appends records, waits for the disk, and then rewrites the short first line, which says how
many bytes count and what their checksum is. So a save is whole or ignored, and costs only as much
as it adds, and a file that was cut short or changed is told from one whose writer was killed.
"""

import errno
import hashlib
import json
import os
import pathlib
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import Any, BinaryIO, Protocol

from nx_simplex._runtime.atomic import atomic_write
from nx_simplex._runtime.records import Record
from nx_simplex.exceptions import ArgumentError, CheckpointError

FORMAT = 1

Path = str | os.PathLike[str]

_MAGIC = b"nx-simplex checkpoint "
_HEAD = re.compile(_MAGIC + rb"1 (\d{20}) ([0-9a-f]{64})\n")
_BLOCK_BYTES = 2**20
_NOT_A_FILE = "must be a plain file, not a folder or device"


def _head(length: int, checksum: str) -> bytes:
    return _MAGIC + f"{FORMAT} {length:020} {checksum}\n".encode()


_HEAD_BYTES = len(_head(0, 64 * "0"))


class Identity(Protocol):
    """Says which work a checkpoint belongs to."""

    def record(self) -> Record:
        """The first record of a new checkpoint."""

    def difference(self, saved: Record) -> str:
        """How a saved first record differs, as the end of a sentence; empty if it does not."""


class Log(Protocol):
    """The records of a checkpoint after the first."""

    def reading(self) -> AbstractContextManager[Iterator[Record]]: ...
    def append(self, records: Iterable[Record]) -> None: ...


class Checkpoint:
    """An open and verified checkpoint. Get one from `open_checkpoint`."""

    def __init__(self, path: str, file: BinaryIO) -> None:
        self._path, self._file = path, file
        head = file.read(_HEAD_BYTES)
        if not (match := _HEAD.fullmatch(head)):
            raise self._unreadable(head)
        self._length, self._checksum = int(match[1]), hashlib.sha256()
        left = self._length
        while left and (block := file.read(min(left, _BLOCK_BYTES))):
            self._checksum.update(block)
            left -= len(block)
        if left:
            raise self._damaged(f"its last {left:,} bytes are missing")
        if self._checksum.hexdigest().encode() != match[2]:
            raise self._damaged("its checksum does not match")
        with self._parsing():
            self.first = next(self._records())

    @contextmanager
    def reading(self) -> Iterator[Iterator[Record]]:
        """The saved records. A block that fails on one has found damage."""
        with self._parsing():
            records = self._records()
            next(records)
            yield records

    def append(self, records: Iterable[Record]) -> None:
        """Save all of `records`, or none."""
        length, checksum, descriptor = self._length, self._checksum.copy(), self._file.fileno()
        with _explained(self._path, "saved", "; what it already holds is intact"):
            if not self._file.writable():
                raise OSError(errno.EACCES, "it is read-only")
            for line in map(_line, records):
                _write_at(descriptor, line, _HEAD_BYTES + length)
                checksum.update(line)
                length += len(line)
            os.fsync(descriptor)
            _write_at(descriptor, _head(length, checksum.hexdigest()), 0)
            self._length, self._checksum = length, checksum
            os.fsync(descriptor)

    def require(self, identity: Identity) -> None:
        """Refuse a checkpoint whose first record does not fit `identity`, naming what differs."""
        with self._parsing():
            mismatch = identity.difference(self.first)
        if mismatch:
            raise _error(
                self._path, f"{mismatch}. Give another path, or delete the file to start again"
            )

    def _records(self) -> Iterator[Record]:
        self._file.seek(_HEAD_BYTES)
        left = self._length
        while left and (line := self._file.readline(left)):
            left -= len(line)
            yield json.loads(line)

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            yield
        except (
            LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError,
            StopIteration, zlib.error,
        ) as error:  # fmt: skip
            raise self._damaged(f"a record is malformed ({error!r})") from error

    def _damaged(self, cause: str) -> CheckpointError:
        return _error(self._path, f"is damaged: {cause}. Delete it to start again")

    def _unreadable(self, head: bytes) -> CheckpointError:
        version = re.match(_MAGIC + rb"(\d+) ", head)
        if version and int(version[1]) > FORMAT:
            newer = f"has format {int(version[1])}, and this release reads up to format {FORMAT}"
            return _error(self._path, f"{newer}: upgrade nx-simplex")
        if _MAGIC.startswith(head[: len(_MAGIC)]):
            return self._damaged("its first line is malformed" if head else "it is empty")
        problem = "is not a checkpoint, or its first line is damaged. Give another path"
        return CheckpointError(f"{self._path} {problem}", self._path)


@contextmanager
def open_checkpoint(path: Path | None, identity: Identity) -> Iterator[Checkpoint | None]:
    """The checkpoint of the work that `identity` describes, created if need be; or None."""
    if path is None:
        yield None
        return
    name = _file_name(path)
    if not os.path.exists(name):
        line = _line(identity.record())
        with _explained(name, "created"), atomic_write(name) as draft:
            draft.write(_head(len(line), hashlib.sha256(line).hexdigest()) + line)
    elif not os.path.isfile(name):
        raise _error(name, _NOT_A_FILE)
    with _explained(name, "opened"):
        file: Any = open(name, "r+b" if os.access(name, os.W_OK) else "rb")  # noqa: SIM115
    with file:
        _lock(file, name)
        with _explained(name, "read"):
            checkpoint = Checkpoint(name, file)
        checkpoint.require(identity)
        yield checkpoint


def _file_name(path: Path) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"checkpoint must be the path of a file, not {path!r}")
    if not os.fspath(path):
        raise ArgumentError("checkpoint", "must be the path of a file, not an empty string")
    return os.path.expanduser(path)


def beside(path: Path, tag: str) -> pathlib.Path:
    """The checkpoint of one piece of a larger run: "run.TAG.ckpt" for "run.ckpt"."""
    whole = pathlib.Path(_file_name(path))
    if whole.is_dir():
        raise _error(str(whole), _NOT_A_FILE)
    return whole.with_name(f"{whole.stem}.{tag}{whole.suffix}")


def _error(name: str, problem: str) -> CheckpointError:
    return CheckpointError(f"the checkpoint {name} {problem}", name)


def _line(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def _write_at(descriptor: int, data: bytes, offset: int) -> None:
    """Past the file's buffer, so that nothing is left in it after a failure."""
    left, reading_at = memoryview(data), os.lseek(descriptor, 0, os.SEEK_CUR)
    os.lseek(descriptor, offset, os.SEEK_SET)
    try:
        while left:
            left = left[os.write(descriptor, left) :]
    finally:
        os.lseek(descriptor, reading_at, os.SEEK_SET)


def _lock(file: BinaryIO, name: str) -> None:
    """Until the file is closed."""
    import portalocker  # here, since few calls have a checkpoint

    try:
        portalocker.lock(file, portalocker.LOCK_EX | portalocker.LOCK_NB)
    except portalocker.AlreadyLocked:
        raise _error(name, "is in use by another run") from None
    except portalocker.LockException:  # Some file systems of clusters have no locks.
        pass


@contextmanager
def _explained(name: str, verb: str, remark: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _error(name, f"cannot be {verb}: {error.strerror or error}{remark}") from error
