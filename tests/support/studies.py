"""Run one study of the report, and look its data up by name."""

from reports import storage
from reports.content import Finding, Report, Section
from verify.oracle import Oracle
from verify.state import NOISELESS, State
from verify.studies import atlas
from verify.studies.sampling import log_grid
from verify.studies.study import PAPER, Context


def run(name, alpha=PAPER.alpha, gamma=PAPER.gamma, noise=NOISELESS, **fields):
    """The study's figures and tables by name, and the text of its "findings"."""
    [study] = atlas.select([name])
    with Oracle(jobs=1) as oracle:
        blocks = list(study.run(Context(oracle, State(alpha, gamma, noise), **fields)))
    report = storage.load(storage.dump(Report("", "", [Section(name, "", blocks)])))
    findings = " ".join(f"{b.lead} {b.text}" for b in blocks if isinstance(b, Finding))
    return {block.name: block for block in report.exhibits()} | {"findings": findings}


def thin(monkeypatch, module, count):
    """Give the module's sweeps at most `count` steps."""
    monkeypatch.setattr(module, "log_grid", lambda span, steps: log_grid(span, min(steps, count)))


def curves(panel):
    """{label: {x: y}}"""
    return {one.label: dict(zip(one.x, one.y, strict=True)) for one in panel.series}


def records(table):
    labels = [column.label for column in table.columns]
    return [dict(zip(labels, row, strict=True)) for row in table.rows]
