"""What each column or array is, by its name."""

import re
import shlex
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import TypeVar

from verify.enclosure import FUNCTIONS
from verify.errors import InputError
from verify.state import NOISE_NAMES, flag_of
from verify.tables.table import NO_RANGE, Given

Source = TypeVar("Source")

VALUE_ROLES = (*FUNCTIONS, "value")
AXIS_ROLES = ("beta_re", "beta_im")

_GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma"})
_PROPER = {name: name for name in ("alpha", "beta", "gamma", *FUNCTIONS)} | {
    spelling: f"{quantity}_{part}"
    for quantity in ("alpha", "beta")
    for part, words in (("re", ("re", "real")), ("im", ("im", "imag")))
    for word in words
    for spelling in (quantity + word, word + quantity)
}
_NOISE = {name.replace("_", ""): name for name in NOISE_NAMES}
# These could be anything, so they count only where no proper name does the job.
_SHORT = {"x": "beta_re", "xvec": "beta_re"} | dict.fromkeys(("y", "yvec", "p", "pvec"), "beta_im")
_SHORT |= {"q": "husimi", "w": "wigner", "value": "value", "values": "value"}
# And these only where nothing else does, with a word to the user.
_AFFIX = (
    "(?:e?s|vec|vector|axis|grid|mesh|vals?|values?|list|range|arr|array|points|pts|coords?"
    "|quad|quadrature|data|mat|matrix|func|function|frames)?"
)
_OF = r"(?:xp|xy|qp|beta)?\d*"
_LOOSE = {
    role: re.compile(f"(?:grid|axis|mesh)?(?:{stems}){_AFFIX}{_OF if role in FUNCTIONS else ''}")
    for role, stems in {
        "beta_re": "xx?|re|real|rez|zre|position|rebeta|betare",
        "beta_im": "yy?|pp?|im|imag|imz|zim|momentum|imbeta|betaim",
        "beta": "beta",
        "alpha": "alpha0?",
        "gamma": "gamma",
        "husimi": "q|husimiq?",
        "wigner": "w|wig|wigner",
        **{name: spelling for spelling, name in _NOISE.items()},
    }.items()
}
_Q_AXIS, _P_AXIS = (re.compile(f"{letter}{letter}?{_AFFIX}") for letter in "qp")
_INDEX = re.compile(r"|unnamed\d*|index|idx?|[ijkn]|row")
_CALLED = {"beta_re": "x", "beta_im": "y", "value": "values"}
_LISTED = 20


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold().translate(_GREEK))


def role_of(name: str) -> str | None:
    spelling = plain(name)
    return _PROPER.get(spelling) or _SHORT.get(spelling) or _NOISE.get(spelling)


def loose_role_of(name: str) -> str | None:
    spelling = plain(name)
    return next((role for role, pattern in _LOOSE.items() if pattern.fullmatch(spelling)), None)


def is_index(name: str) -> bool:
    return _INDEX.fullmatch(plain(name)) is not None


def known_roles(names: Sequence[str], given: Given) -> list[str]:
    """The role of each name that could have one."""
    mapped = {plain(name): role for role, name in given.names.items() if not name.isdigit()}
    return [role for name in names if (role := mapped.get(plain(name)) or role_of(name))]


def _family(role: str) -> str:
    return "value" if role in VALUE_ROLES else role.partition("_")[0]


def roles_by_name(
    names: Sequence[str], given: Given, labels: Sequence[str] | None = None
) -> tuple[dict[str, int], list[str]]:
    """The position of each role that a name gives, and those roles whose name only suggests them.

    `labels` are the names without their groups.
    """
    labels = labels or names
    roles = {role: _find(role, name, names, labels) for role, name in given.names.items()}
    free = {at: plain(label) for at, label in enumerate(labels) if at not in roles.values()}

    def take(meanings: Mapping[int, str | None], closed: Collection[str], *, sure: bool) -> None:
        """Give roles to free names, but none of the `closed` roles or families."""
        for role in dict.fromkeys(filter(None, meanings.values())):
            places = [at for at, meaning in meanings.items() if meaning == role]
            if role in roles or _family(role) in closed or (len(places) > 1 and not sure):
                continue
            if len(places) > 1:
                first, second = (f"{at + 1} ({names[at]!r})" for at in places[:2])
                raise InputError(
                    f"columns {first} and {second} both give {role}; remove one, or choose with "
                    f"{names_flag({role: names[places[0]]})}"
                )
            roles[role] = places[0]
            del free[places[0]]

    def settled() -> set[str]:
        """Families that need no more: a half of α or β still wants its other half."""
        halves = {_family(role) for role in roles if _other_half(role) not in {None, *roles}}
        return set(map(_family, roles)) - halves

    proper = _PROPER | (_NOISE if given.reads_noise else {})
    take({at: proper.get(name) for at, name in free.items()}, settled(), sure=True)
    guessed = []
    if not roles.keys() & {"beta", "beta_re"} and (at := _q_axis(free, labels)) is not None:
        take({at: "beta_re"}, (), sure=True)
        guessed.append("beta_re")
    take({at: _SHORT.get(name) for at, name in free.items()}, settled(), sure=True)
    before = set(roles)
    closed = settled() | set(map(_family, given.state))
    closed |= set() if given.reads_noise else set(map(_family, NOISE_NAMES))
    take({at: loose_role_of(name) for at, name in free.items()}, closed, sure=False)
    return roles, guessed + [role for role in roles if role not in before]


def _other_half(role: str) -> str | None:
    quantity, _, part = role.partition("_")
    return {"re": f"{quantity}_im", "im": f"{quantity}_re"}.get(part)


def _q_axis(free: Mapping[int, str], labels: Sequence[str]) -> int | None:
    """Beside p and with no x, q is the other quadrature, unless it is all that could be Q."""
    meanings = [loose_role_of(name) for name in free.values()]
    if "beta_re" in meanings or not any(map(_P_AXIS.fullmatch, free.values())):
        return None
    places = [at for at, name in free.items() if _Q_AXIS.fullmatch(name)]
    small = [at for at in places if "q" in labels[at]]
    others = {"wigner", "husimi", "value"} & {
        role_of(label) or loose_role_of(label)
        for at, label in enumerate(labels)
        if at not in (small or places)[:1]
    }
    return next(iter(small or (places if others else ())), None)


def _find(role: str, wanted: str, names: Sequence[str], labels: Sequence[str]) -> int:
    for places in (
        [at for at, name in enumerate(names) if name.strip() == wanted.strip("/")],
        [at for at, label in enumerate(labels) if label.strip() == wanted],
        [at for at, name in enumerate(names) if plain(name) == plain(wanted)],
        [at for at in range(len(names)) if str(at + 1) == wanted],
    ):
        if len(places) == 1:
            return places[0]
        if places:
            break
    raise InputError(
        f"--names gives {wanted!r} for {_CALLED.get(role, role)}, which is "
        f"{'the name of several' if places else 'not there'}; {listing(names)}"
    )


def listing(names: Sequence[str], details: Sequence[str] = ()) -> str:
    shown = [repr(name.strip()[:60]) for name in names[:_LISTED]]
    shown = [" ".join(pair) for pair in zip(shown, details, strict=False)] or shown
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return f"it has {', '.join(shown) or 'none'}{more}"


def names_flag(names: Mapping[str, str]) -> str:
    pairs = (f"{_CALLED.get(role, role)}={name.strip()}" for role, name in names.items())
    return f"--names {shlex.quote(','.join(pairs))}"


def inferred_warning(names: Mapping[str, str], basis: str) -> str:
    pairs = (f"{_CALLED.get(role, role)} = {name.strip()!r}" for role, name in names.items())
    return f"inferred from the {basis}: {', '.join(pairs)}. If that is wrong, give --names."


def noise_hint(labels: Sequence[str], given: Given) -> list[str]:
    ignored = dict.fromkeys(_NOISE[name] for name in map(plain, labels) if name in _NOISE)
    if given.reads_noise or not ignored:
        return []
    return [
        f"the table has {', '.join(ignored)}, which went unread: its values were judged as a "
        "pure state's. Give --noisy to read the noise."
    ]


def how_to_name(roles: Collection[str], spare: Sequence[str], given: Given) -> str:
    """Advice for roles that are missing, with the unused names as an example."""
    missing = [] if "beta" in roles else [role for role in AXIS_ROLES if role not in roles]
    missing += [] if set(roles) & set(VALUE_ROLES) else [given.function or "wigner"]
    examples = spare if len(spare) >= len(missing) else ["NAME"] * len(missing)
    flag = names_flag(dict(zip(missing, examples, strict=False)))
    return f". Say which is which, as in {flag}" if missing else ""


def require_points(roles: Collection[str], found: str) -> None:
    if not set(roles) & {"beta", *AXIS_ROLES}:
        raise InputError(f"no columns beta_re and beta_im, nor a complex beta; {found}")
    _require_both_halves("beta", roles, found)


def _require_both_halves(name: str, roles: Collection[str], found: str) -> None:
    if len(missing := {f"{name}_re", f"{name}_im"} - set(roles)) == 1:
        raise InputError(f"no column {missing.pop()}; {found}")


def wanted_roles(roles: Mapping[str, Source], given: Given, found: str) -> dict[str, Source]:
    """Those that are to be read, once it is sure that they give a state and its values."""
    roles = dict(roles)
    _require_both_halves("alpha", roles, found)
    for name in ("alpha", "beta"):
        if f"{name}_re" in roles:
            roles.pop(name, None)
    if given.alpha is None and not roles.keys() & {"alpha", "alpha_re"}:
        raise InputError(f"no columns alpha_re and alpha_im; add them, or give --alpha; {found}")
    if given.gamma is None and given.gammas is None and "gamma" not in roles:
        raise InputError(f"no column gamma; add it, or give --gamma; {found}")
    if given.gammas and "gamma" in roles:
        raise InputError(f"{NO_RANGE}, if it has no gamma of its own")
    if given.noisy and not given.noise and not roles.keys() & set(NOISE_NAMES):
        raise InputError(
            f"--noisy needs one of the columns {', '.join(NOISE_NAMES)}, or a flag such as "
            f"{flag_of(NOISE_NAMES[0])}; {found}"
        )

    unnamed = roles.pop("value", None)
    if unnamed is not None and not roles.keys() & set(FUNCTIONS):
        if given.function is None:
            raise InputError("its values could be Q or W; give --function husimi or wigner")
        roles[given.function] = unnamed
    wanted = (given.function,) if given.function else FUNCTIONS
    if not roles.keys() & set(wanted):
        raise InputError(f"no column {' or '.join(wanted)}; {found}")
    return {role: one for role, one in roles.items() if role in wanted or role not in FUNCTIONS}
