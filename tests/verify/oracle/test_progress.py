import io
import sys

import pytest

from verify.oracle import Oracle, progress, workers


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("stream", [Terminal, io.StringIO])
def test_a_bar_is_drawn_on_a_terminal_alone(stream, monkeypatch, capsys):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(workers, "SLICE_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", stream())
    assert Oracle(jobs=1).map(abs, [-1, -2, -3], label="[bold] sums") == [1, 2, 3]
    drawn = sys.stderr.getvalue()
    assert ("[bold] sums" in drawn and "3/3" in drawn) if stream is Terminal else drawn == ""
    assert capsys.readouterr().out == ""
