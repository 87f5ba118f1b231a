"""`python -m tests.support.listings` rewrites the files that follow from the public interface."""

from tests.support import surface

if __name__ == "__main__":
    surface.write_additions()
