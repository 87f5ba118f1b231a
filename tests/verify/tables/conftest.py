import pytest

from verify.tables import capped


@pytest.fixture
def uncapped(monkeypatch):
    """A process for each file would take most of these tests' time."""
    monkeypatch.setattr(capped, "read", capped.read_here)
