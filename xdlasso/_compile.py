"""Compiling with numba, with a cache on disk wherever one can be kept."""

import hashlib
import os
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite.binding import get_host_cpu_name
from numba.core.caching import FunctionCache

from xdlasso._files import cache_dir


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """``numba.njit`` that releases the GIL, divides as NumPy does, and never fails for want of a cache.

    The machine code goes to numba's usual places, failing those to the product's cache folder or a
    private temporary one, and failing all it is compiled again in each process.
    """
    # The name becomes that of the cache files. Numba alone would miss a change to a helper in another file.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    configured = numba.config.CACHE_DIR
    try:
        for folder in _cache_folders(configured):
            numba.config.CACHE_DIR = folder
            with suppress(RuntimeError, OSError):  # numba found nowhere to write
                dispatcher._cache = _ForgivingCache(function)
                break
    finally:
        numba.config.CACHE_DIR = configured
    return dispatcher


def is_ready(dispatcher: Any) -> bool:
    """Whether a `compiled` function's machine code is in memory or on disk. Loads and compiles nothing."""
    folder = dispatcher.stats.cache_path
    stored = f"*.{dispatcher.py_func.__qualname__}-*.nbc"
    return bool(dispatcher.signatures) or (folder is not None and any(Path(folder).glob(stored)))


class _ForgivingCache(FunctionCache):
    """A damaged file or a full disk costs a compilation, not the answer."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def _cache_folders(configured: str) -> Iterator[str]:
    yield configured  # when empty: beside the source, then the user's cache for numba
    with suppress(RuntimeError, OSError):  # there may be no home at all
        yield str(cache_dir() / "compiled")
    if hasattr(os, "getuid"):
        with suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"xdlasso-compiled-{os.getuid()}")
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()  # what is cached gets run, so nobody else may have written there
            if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield str(folder)


@cache
def _fingerprint(folder: Path) -> str:
    """Of the compiler, the processor, and the files in a folder that hold compiled code."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {get_host_cpu_name()}".encode())
    for path in sorted(folder.glob("*.py")):
        source = path.read_bytes()
        if any(mark in source for mark in (b"@compiled", b"@helper", b"@intrinsic")):
            digest.update(source)
    return digest.hexdigest()[:10]
