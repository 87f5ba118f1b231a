"""The sweeps behind `kerrcert report`. Each module with a `STUDY` is one section of the page."""
