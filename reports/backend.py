"""Import Matplotlib, which raises at once if MPLBACKEND names a backend that it does not know.

Files are rendered with no backend, so that must not stop them. Import this module first.
"""

import os
import sys
from contextlib import suppress

if "matplotlib" not in sys.modules and (_wanted := os.environ.pop("MPLBACKEND", None)) is not None:
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _wanted
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _wanted
