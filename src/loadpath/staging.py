"""Writes a run's files, all of them or none."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path
from zlib import crc32

from loadpath.errors import InputError
from loadpath.memory import require_room


def require_writable(folder: Path) -> None:
    """Before the run, so that a long one does not end in this."""
    try:
        nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        if not nearest.is_dir():
            raise InputError(f"{nearest}: --out must be a folder, and this is a file")
        with _scratch(nearest, ".loadpath-"):
            pass
    except OSError as error:
        raise _unwritable(folder, error) from error


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    """Earlier outputs are replaced only once every new one is safely on the disk."""
    require_room()
    made: list[Path] = []
    try:
        made += takewhile(lambda each: not each.exists(), (folder, *folder.parents))
        folder.mkdir(parents=True, exist_ok=True)
        # Only a killed run leaves one behind. Another command's has another prefix.
        prefix = f".loadpath-{crc32(os.fsencode(next(iter(files)))):08x}-"
        for stale in folder.glob(f"{prefix}*"):
            shutil.rmtree(stale, ignore_errors=True)
        with _scratch(folder, prefix) as staging:
            _stage(files, staging, folder)
            _swap(list(files), staging, folder)
        made.clear()
    except OSError as error:
        raise _unwritable(folder, error) from error
    finally:
        for each in made:
            with suppress(OSError):
                each.rmdir()


@contextmanager
def _scratch(folder: Path, prefix: str) -> Iterator[Path]:
    """On Windows, `tempfile` tries a forbidden folder without end, and makes its files private."""
    path = folder / f"{prefix}{os.urandom(6).hex()}"
    try:
        path.mkdir()
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)


def _stage(files: Mapping[str, bytes], staging: Path, folder: Path) -> None:
    """The new files, and the earlier ones in case they must be put back."""
    (staging / "new").mkdir()
    (staging / "old").mkdir()
    for name, content in files.items():
        with (staging / "new" / name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if (folder / name).is_file():
            try:
                (staging / "old" / name).hardlink_to(folder / name)
            except OSError:  # a file system without links
                shutil.copy2(folder / name, staging / "old" / name)


def _swap(names: list[str], staging: Path, folder: Path) -> None:
    """One may fail: Windows will not replace a file that a viewer holds open."""
    try:
        for name in names:
            (staging / "new" / name).replace(folder / name)
    except BaseException:
        for name in names:
            if not (staging / "new" / name).exists():
                with suppress(OSError):
                    _put_back(staging / "old" / name, folder / name)
        raise


def _put_back(earlier: Path, target: Path) -> None:
    if earlier.exists():
        earlier.replace(target)
    else:
        target.unlink()


def _unwritable(folder: Path, error: OSError) -> InputError:
    is_an_output = error.filename2 and Path(error.filename2).parent == folder
    place = error.filename2 if is_an_output else folder
    return InputError(f"{place}: the results cannot be written: {error.strerror or error}")
