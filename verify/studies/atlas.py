"""Find the studies, run the chosen ones, and gather their sections into a report."""

import importlib
import pkgutil
from collections.abc import Callable, Sequence

import reference
import verify.studies
from reports.content import Block, Paragraph, Report, Section
from reports.notation import number
from verify.certification.environment import environment
from verify.errors import InputError
from verify.geometry import Geometry
from verify.studies.study import Context, Study


def studies() -> list[Study]:
    """Every module of this package that has a `STUDY`, in the order of the page."""
    names = (module.name for module in pkgutil.iter_modules(verify.studies.__path__))
    modules = (importlib.import_module(f"verify.studies.{name}") for name in names)
    found = [module.STUDY for module in modules if hasattr(module, "STUDY")]
    return sorted(found, key=lambda study: study.position)


def select(only: Sequence[str]) -> list[Study]:
    """The studies with these names, or all of them if no name is given."""
    known = studies()
    names = [study.name for study in known]
    for name in only:
        if name not in names:
            raise InputError(f"there is no section {name!r}; choose from {', '.join(names)}")
    return [study for study in known if not only or study.name in only]


def compute(context: Context, chosen: Sequence[Study], announce: Callable[[str], None]) -> Report:
    sections = []
    for count, study in enumerate(chosen, 1):
        announce(f"[{count}/{len(chosen)}] {study.title}")
        sections.append(Section(study.name, study.title, _blocks(study, context)))
    shape = Geometry(*context.pure.state).shape
    is_example = context.is_papers_example and not context.noise
    subtitle = (
        f"{context.label}, χ = |Γ||α|^(5/3) = {number(context.chi, 2)}: a {shape} state"
        f"{', the example of the paper' if is_example else ''}. “The paper” is "
        "arXiv:2311.18395; its formulas are meant for bananas, and are used here as corrected."
    )
    title = "Error analysis of the Husimi and Wigner functions of a Kerr state"
    return Report(title, subtitle, sections, _provenance(context))


def _blocks(study: Study, context: Context) -> list[Block]:
    blocks: list[Block] = []
    try:
        for block in study.run(context if study.noisy else context.pure):
            blocks.append(block)
    except (InputError, reference.InputError) as error:
        what = "The rest of this section" if blocks else "This section"
        blocks.append(Paragraph(f"{what} was skipped: {error}."))
    if context.noise and not study.noisy:
        blocks.insert(0, Paragraph("This section is about states without noise."))
    return blocks


def _provenance(context: Context) -> list[tuple[str, str]]:
    entries = [
        ("State", f"{context.state}, as doubles"),
        ("Density", "full" if context.full else "usual; `--full` is denser"),
        (
            "Errors",
            "A bound is proven for every β, less a disc of radius 10⁻⁶ round the point where the "
            "formula is infinite, and a witness is proven from below at one β. Both are for the "
            "paper's formulas in exact arithmetic. Any other error is the upper end of a proven "
            "enclosure of |value − exact|, at the very doubles that a program received; the worst "
            "of a sample is no bound between its points. Estimates are called so.",
        ),
        (
            "Gaps",
            "“skipped”: over the work allowed for one point. “undecided”: the enclosure is too "
            "wide to give the error. “not finite”: the formula returned no number. “refuted”: a "
            "witness is over 10⁻³, so no bound was sought. “open”: none was found. “off scale”: "
            "beyond the axis, with its value in the figure's CSV.",
        ),
        ("Software", ", ".join(f"{name} {text}" for name, text in environment().items())),
    ]
    if context.candidate:
        entries.insert(1, ("Candidate", f"{context.candidate.name} ({context.candidate.function})"))
    return entries
