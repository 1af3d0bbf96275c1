"""A stack whose slices are the files of a folder or of a zip."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterable
from io import BytesIO
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np

from ...errors import DesignError
from ...pictures.limits import check_bytes, check_pixels, check_slices, size_in_words
from ...pictures.micrograph import Micrograph
from .formats import KINDS, decode

ENDINGS = ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".npy"


def read_folder(folder: Path) -> Micrograph:
    """The pictures that lie directly in a folder, in the order of the numbers in their names."""
    names = _slice_names((path.name for path in folder.iterdir() if path.is_file()), "folder")
    check_bytes(sum((folder / name).stat().st_size for name in names))
    return _stacked(names, lambda name: (folder / name).open("rb"))


def read_zip(file: IO[bytes]) -> Micrograph:
    """The pictures in a zip, in the order of the numbers in their names. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(file) as archive:
            names = _slice_names(archive.namelist(), "zip")
            check_bytes(sum(archive.getinfo(name).file_size for name in names))
            return _stacked(names, lambda name: BytesIO(archive.read(name)))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise DesignError(f"The zip is damaged or locked, and cannot be read: {str(error)[:200]}") from None


def _slice_names(names: Iterable[str], container: str) -> list[str]:
    """Hidden files, and files that are not pictures, such as a scanner's log, are left out."""
    chosen = [
        name
        for name in names
        if name.lower().endswith(ENDINGS)
        and not PurePosixPath(name).name.startswith(".")
        and "__MACOSX" not in name
    ]
    if not chosen:
        raise DesignError(f"The {container} holds no pictures. Its slices must be {KINDS}.")
    check_slices(len(chosen))
    # A preview or a mask among the slices would otherwise become one of them.
    patterns = {re.sub(r"\d+", "#", name.lower()): name for name in chosen}
    if len(patterns) > 1:
        one, other = sorted(patterns.values())[:2]
        raise DesignError(
            f'The {container} holds "{one}" and "{other}", whose names differ in more than a number, '
            "so their "
            "order is not known. Keep only the slices there, named like slice_001.png."
        )
    return sorted(chosen, key=_numbers)


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", name)]


def _uneven_numbers(names: list[str]) -> list[str]:
    """A warning if the slices' numbers do not rise evenly."""
    steps = [
        [after - before for before, after in zip(_numbers(one), _numbers(other), strict=True)]
        for one, other in pairwise(names)
    ]
    for index, step in enumerate(steps):
        if step != min(steps):
            return [f'A slice may be missing: "{names[index + 1]}" follows "{names[index]}".']
    return []


def _stacked(names: list[str], opened: Callable[[str], IO[bytes]]) -> Micrograph:
    slices: list[Micrograph] = []
    for name in names:
        try:
            with opened(name) as file:
                picture = decode(file, len(names))
        except DesignError as error:
            raise DesignError(f'"{name}": {error}') from None
        if len(names) == 1:
            return picture
        slices.append(picture)
        grey, first = picture.grey, slices[0].grey
        check_pixels((len(names), *grey.shape[-2:]), grey.itemsize)
        if grey.ndim == 3 and len(grey) > 1:
            raise DesignError(f'"{name}" is a stack itself. Read that file alone.')
        if (grey.shape[-2:], grey.dtype) != (first.shape[-2:], first.dtype):
            raise DesignError(
                f'The slices differ: "{name}" has {size_in_words(grey.shape[-2:])} pixels of '
                f"{grey.dtype.name}, "
                f'and "{names[0]}" has {size_in_words(first.shape[-2:])} of {first.dtype.name}.'
            )
    shape = len(slices), *slices[0].grey.shape[-2:]
    stored = None
    if any(each.stored is not None for each in slices):
        stored = np.reshape([each.grey if each.stored is None else each.stored for each in slices], shape)
    warnings = [warning for each in slices for warning in each.warnings] + _uneven_numbers(names)
    stack = np.reshape([each.grey for each in slices], shape)
    return Micrograph(stack, stored, slices[0].spacing_m, tuple(dict.fromkeys(warnings)))
