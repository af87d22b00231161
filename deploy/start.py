"""`hostler`, for a user who cannot write where it is installed.

numba reads compiled kernels only from a folder that it can also write to. This copies those that the installation
compiled to NUMBA_CACHE_DIR, where every start would otherwise compile them again.
"""

import os
import shutil
import sys
from importlib.resources import files
from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator


def copy_kernels(cache: Path) -> None:
    for warm in Path(str(files("solvers"))).glob("**/warm.py"):
        folder = cache / UserProvidedCacheLocator.get_suitable_cache_subpath(str(warm))
        folder.mkdir(parents=True, exist_ok=True)
        for compiled in warm.parent.glob("__pycache__/*.nb[ci]"):
            shutil.copyfile(compiled, folder / compiled.name)


if __name__ == "__main__":
    if cache := os.environ.get("NUMBA_CACHE_DIR"):
        copy_kernels(Path(cache))
    os.execv(sys.executable, [sys.executable, "-P", "-m", "service.cli.main", *sys.argv[1:]])
