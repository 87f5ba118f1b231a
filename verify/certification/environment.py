"""The software and the machine behind a result, as certificates and reports record them."""

import hashlib
import platform
from importlib.metadata import version
from pathlib import Path

import flint
import numpy as np

import fast
import reference
import verify
from reference.driver import METHOD_VERSION

_LIBRARIES = ("kerrcert", "python-flint", "numpy", "scipy", "numba", "mpmath")


def environment() -> dict[str, str]:
    """What the last bits of a double or a ball can depend on."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", [])
    return {
        **{name: version(name) for name in _LIBRARIES},
        "source": _source_digest(),
        "reference methods": str(METHOD_VERSION),
        "flint": flint.__FLINT_VERSION__,
        "python": platform.python_version(),
        "platform": " ".join([platform.system(), platform.machine(), *platform.libc_ver()]).strip(),
        "processor": " ".join(extensions),
    }


def _source_digest() -> str:
    """It tells apart two checkouts that carry one version number."""
    content = hashlib.sha256()
    for package in (fast, reference, verify):
        for file in sorted(Path(package.__path__[0]).rglob("*.py")):
            content.update(file.read_bytes())
    return content.hexdigest()[:16]
