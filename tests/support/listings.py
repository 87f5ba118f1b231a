"""`make listings` rewrites the files that follow from the public interface."""

from tests.support import api_page, surface

if __name__ == "__main__":
    surface.write_additions()
    api_page.PAGE.write_text(api_page.render(), "utf-8")
