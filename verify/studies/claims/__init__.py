"""The paper, claim by claim: each formula as printed, and each stated order or cost, put to a test.

A claim is a function that computes its evidence; docs/corrections.md lists the same rulings.
"""

from collections import Counter
from collections.abc import Iterator

from reference.precision import working_bits
from reports.content import Block, Column, Finding, Paragraph, Table
from verify.studies.claims import branches, contour, costs, fourier, identities, main_text, summands
from verify.studies.claims.ruling import Claim
from verify.studies.study import Context, Study

BITS = 256
PARTS = (
    ("main-text", "The main text: the state, and the formulas for Q and W.", main_text.CLAIMS),
    ("scope", "The main text: orders of magnitude and costs.", costs.CLAIMS),
    ("contour", "Appendix A: the contour and the series at a saddle.", contour.CLAIMS),
    ("branches", "Appendix B: which branch counts.", branches.CLAIMS),
    ("identities", "Appendices C and D: rational Γ, and W from Q.", identities.CLAIMS),
    ("fourier", "Appendix E: the Fourier series and its Bessel functions.", fourier.CLAIMS),
    ("summands", "Appendix E: the size and number of the terms.", summands.CLAIMS),
)
_COLUMNS = (Column("Claim"), Column("Verdict", "verdict"), Column("Evidence"))


def examine() -> dict[str, list[Claim]]:
    """Every claim, by part."""
    with working_bits(BITS):
        return {name: [claim() for claim in claims] for name, _, claims in PARTS}


def run(context: Context) -> Iterator[Block]:
    """The claims are about the paper, so the report's own state plays no part."""
    parts = examine()
    counts = Counter(claim.ruling for claims in parts.values() for claim in claims)
    tally = ", ".join(f"{count} {ruling}" for ruling, count in counts.most_common())
    yield Finding(
        "The paper, claim by claim.",
        f"Of {counts.total()} claims tested: {tally}. "
        "The rest of this page uses the corrected formulas.",
    )
    yield Paragraph(
        "Each claim is put to one or more tests, computed in this run. It is confirmed if it holds "
        "in all of them, refuted if it holds in none, and limited if it holds in some. A test is "
        "evidence at the inputs named, and no proof for others. Errors are relative unless they "
        "are called absolute. Equations go by their labels in the paper's LaTeX source; "
        "a = |α|, b = |β|, and “the example” is a = 2700, Γ = 10⁻⁶."
    )
    for name, caption, _ in PARTS:
        rows = [(f"{c.place}: {c.statement}", c.ruling, c.evidence) for c in parts[name]]
        yield Table(f"claims-{name}", caption, _COLUMNS, rows)


STUDY = Study("claims", "The paper, claim by claim", 90, run)
