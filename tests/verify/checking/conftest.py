import pytest

from verify.checking.candidate import Candidate
from verify.checking.live import InProcess


@pytest.fixture
def in_process(monkeypatch):
    """Spare a test the start of a process, where isolation is not what it is about."""

    def load(self, target):
        return InProcess(target, [*self._noise.moving, *self._noise.held])

    monkeypatch.setattr(Candidate, "_load", load)
