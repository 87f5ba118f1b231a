import pytest

from verify.checking.candidate import Candidate
from verify.checking.isolation import InProcess


@pytest.fixture
def in_process(monkeypatch):
    """Spare a test the start of a process, where isolation is not what it is about."""
    monkeypatch.setattr(Candidate, "_load", lambda self, target: InProcess(target))
