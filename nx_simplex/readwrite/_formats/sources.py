"""The bytes of a file, decompressed and extracted from its archive."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

import chardet

from nx_simplex._tables.errors import check_declared, parsing, truncated
from nx_simplex._tables.request import Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.unread import PACKED_DOCUMENTS, refuse_unread

_BLOCK = 1 << 24
_MAX_NESTING = 4
# Ids are no natural language, so among many code pages a wrong one would often fit best.
_ENCODINGS = "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"


@dataclass
class Source:
    """A file on disk, or unpacked in memory. `name` has lost the suffixes of compression."""

    name: str
    content: Path | bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def is_folder(self) -> bool:
        return isinstance(self.content, Path) and self.content.is_dir()

    def open(self) -> IO[bytes]:
        content = self.content
        return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")

    def head(self, length: int = 4096) -> bytes:
        with self.open() as file:
            return file.read(length)

    def read(self) -> bytes:
        if isinstance(self.content, bytes):
            return self.content
        check_declared(size=self.content.stat().st_size)
        return self.content.read_bytes()

    def text(self, notes: list[str]) -> bytes:
        """UTF-8 with \\n between lines, unless the file is binary or was damaged in copying."""
        data = self.read()
        found = chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS)
        text = data
        if (encoding := found["encoding"]) not in ("ascii", "utf-8"):
            text = data.decode(encoding or "utf-8").encode()
            notes += [f"read as {encoding}"] * bool(encoding)
        if is_binary(text[:4096].rstrip(b"\0")):
            raise GraphFileError("it is neither text nor in a known graph format")
        if text[-2:] == b"\0\0" or (b"\0" in text[::256] and b"\0" * 256 in text):
            raise truncated("it holds a run of zero bytes, as an interrupted copy leaves")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return text.removesuffix(b"\x1a")


def is_binary(head: bytes) -> bool:
    return len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > 3 + len(head) // 20


def read_blocks(file: Any) -> bytes:
    """All of a stream, in blocks, so that Ctrl-C and the limit on size can stop it."""
    whole = io.BytesIO()
    while block := file.read(_BLOCK):
        whole.write(block)
        check_declared(size=whole.tell())
    return whole.getvalue()


def open_source(path: str | os.PathLike[str], request: Request) -> Source:
    file = Path(os.path.expanduser(path))
    source = Source(file.name, file)
    if file.is_dir() and parquet_files(file):
        return source
    if source.suffix in PACKED_DOCUMENTS:
        refuse_unread(b"", source.suffix)
    if not file.is_file():  # a pipe can be read only once; anything else raises OSError here
        with source.open() as stream:
            source.content = read_blocks(stream)
    for _ in range(_MAX_NESTING):
        inner = (
            _decompressed(source) or _zip_member(source, request) or _tar_member(source, request)
        )
        if inner is None:
            return source
        source = inner
    raise GraphFileError(f"it is packed {_MAX_NESTING} or more times over; unpack it first")


def parquet_files(folder: Path) -> list[Path]:
    """Without what Spark, Dask and Arrow hide, such as _SUCCESS."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in (".parquet", ".parq", ".pq")
        and path.is_file()
        and not any(step.startswith(("_", ".")) for step in path.relative_to(folder).parts)
    )


def _open_zstd(file: IO[bytes]) -> Any:
    import pyarrow

    return pyarrow.CompressedInputStream(pyarrow.BufferReader(file.read()), "zstd")


_COMPRESSIONS: list[tuple[str, tuple[bytes, ...], Callable[[IO[bytes]], Any]]] = [
    ("gzip", (b"\x1f\x8b",), gzip.open),
    ("bzip2", tuple(b"BZh%d1AY" % level for level in range(1, 10)), bz2.open),
    ("xz", (b"\xfd7zXZ",), lzma.open),
    ("Zstandard", (b"\x28\xb5\x2f\xfd",), _open_zstd),
]


def _decompressed(source: Source) -> Source | None:
    head = source.head()
    name = source.name
    if source.suffix in (".gz", ".bz2", ".xz", ".zst"):
        name = name[: -len(source.suffix)]
    for kind, magic, opener in _COMPRESSIONS:
        if head.startswith(magic):
            with source.open() as file, parsing(kind), opener(file) as stream:
                return Source(name, read_blocks(stream))
        if head and any(signature.startswith(head) for signature in magic):
            raise truncated(f"it stops within the signature of {kind}")
    source.name = name  # browsers unpack a download and leave its name
    return None


def zip_names(source: Source) -> list[str]:
    """The members, or none if it is no zip archive."""
    if not source.head().startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return []
    with source.open() as file, parsing("zip"), zipfile.ZipFile(file) as archive:
        check_declared(size=max((member.file_size for member in archive.infolist()), default=0))
        return archive.namelist()


def is_npz(source: Source, names: list[str]) -> bool:
    return bool(names) and source.suffix != ".zip" and all(n.endswith(".npy") for n in names)


def _zip_member(source: Source, request: Request) -> Source | None:
    names = zip_names(source)
    if not names or is_npz(source, names) or "[Content_Types].xml" in names or "mimetype" in names:
        return None
    name = _member(names, request)
    with source.open() as file, parsing("zip"), zipfile.ZipFile(file) as archive:
        if archive.getinfo(name).flag_bits & 1:
            raise GraphFileError("it is protected by a password; unpack it first")
        with archive.open(name) as stream:
            return Source(name, read_blocks(stream))


def _tar_member(source: Source, request: Request) -> Source | None:
    if source.head()[257:263] not in (b"ustar\0", b"ustar "):
        return None
    with source.open() as file, parsing("tar"), tarfile.open(fileobj=file, mode="r:") as archive:
        name = _member([member.name for member in archive if member.isfile()], request)
        check_declared(size=archive.getmember(name).size)
        return Source(name, read_blocks(archive.extractfile(name)))


def _member(names: list[str], request: Request) -> str:
    """The wanted file. What remains of `part` after "member/" names a part of the member."""
    hidden = (".", "__MACOSX", "Thumbs.db")
    names = [
        name
        for name in names
        if not name.endswith("/")
        and not any(step.startswith(hidden) for step in PurePosixPath(name).parts)
    ]
    if request.part is None:
        data = [
            n for n in names if not PurePosixPath(n.upper()).name.startswith(("README", "LICEN"))
        ]
        return request.choose(data or names, "file")
    steps = request.part.split("/")
    for cut in range(len(steps), 0, -1):
        request.part = "/".join(steps[:cut])
        if any(f"/{name}".casefold().endswith(f"/{request.part}".casefold()) for name in names):
            name = request.choose(names, "file")
            request.part = "/".join(steps[cut:]) or None
            return name
    request.part = "/".join(steps)
    return names[0] if len(names) == 1 else request.choose(names, "file")
