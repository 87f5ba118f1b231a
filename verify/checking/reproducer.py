"""The pytest module that repeats a hunt's failures."""

import os
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from verify.checking import child
from verify.checking.candidate import name_of
from verify.checking.conventions import changes
from verify.checking.functions import Trial
from verify.state import Point, flag_of


@dataclass(frozen=True)
class Reproducer:
    trial: Trial
    options: dict[str, Any]
    """How the function was run."""
    roles: dict[Point, str]
    folder: Path = field(default_factory=Path.cwd)

    def text(self, path: Path | None = None) -> str:
        """Given the `path` that it will have, it first returns to the folder of the hunt."""
        name = self._importable_name()
        shadowed = name is not None and self._shadowed(name, path)
        imports = ["shutil", "subprocess", "sysconfig"] if shadowed else []
        head = [f"import {module}" for module in imports]
        body = list(self._by_command(str(name)) if shadowed else self._by_import(name))
        if path is not None:
            head += ["from contextlib import chdir", "from pathlib import Path"]
            back = Path(os.path.relpath(self.folder, path.resolve().parent)).as_posix()
            place = "Path(__file__).resolve().parent" + (f" / {back!r}" if back != "." else "")
            body = [f"with chdir({place}):", *_indented(body)]
        if not shadowed:
            head += [*[""] * bool(head), "import verify"]
        title = f"def test_{self.trial.function}_where_it_failed():"
        return "\n".join([*head, "", "", title, *_indented(body), ""])

    def _importable_name(self) -> str | None:
        target, name = self.trial.target, name_of(self.trial.target)
        plain = getattr(target, "__qualname__", None) and ":" in name and "<" not in name
        return (
            name if isinstance(target, str) or (plain and not hasattr(target, "__self__")) else None
        )

    def _shadowed(self, name: str, path: Path | None) -> bool:
        """Whether pytest might import a user's file in place of one of kerrcert's packages."""
        folders = [self.folder, *map(Path, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
        folders += [(self.folder / name.rpartition(":")[0]).parent]
        folders += [] if path is None else path.resolve().parents[:3]
        return any(
            os.path.isfile(folder / file) and not child.holds_kerrcert(folder)
            for folder in folders
            for package in child.PACKAGES
            for file in (f"{package}.py", f"{package}/__init__.py")
        )

    def _settings(self) -> dict[str, Any]:
        tolerance, noise = self.trial.tolerance, self.trial.noise
        optional = {"rtol": tolerance.rtol, "noisy": noise.varied}
        chosen = {name: value for name, value in optional.items() if value}
        return {"atol": tolerance.atol, **chosen, **noise.held, **self.options}

    def _own_noise(self, point: Point) -> dict[str, float]:
        return {k: v for k, v in point.noise.keywords().items() if k not in self.trial.noise.held}

    def _by_import(self, name: str | None) -> Iterator[str]:
        yield "verify.assert_accurate("
        if name is not None:
            yield f"    {name!r},"
        else:
            own = getattr(self.trial.target, "__name__", "")
            bare = own if own.isidentifier() else "function"
            yield f"    {bare},  # import or define it above"
        yield f"    {self.trial.function!r},"
        yield "    points=["
        for point, role in self.roles.items():
            # `-2j` alone would turn the real part into −0.0.
            parts = [f"complex({one.real!r}, {one.imag!r})" for one in point[:2]]
            parts += map(repr, [point.gamma, *filter(None, [self._own_noise(point)])])
            yield f"        ({', '.join(parts)}),  # {role}"
        yield "    ],"
        yield from (f"    {name}={value!r}," for name, value in self._settings().items())
        if changed := changes(self.trial.convention):
            fields = ", ".join(f"{name}={value!r}" for name, value in changed.items())
            yield f"    convention=verify.Convention({fields}),"
        yield ")"

    def _by_command(self, name: str) -> Iterator[str]:
        flags = [f"--function={self.trial.function}", *shlex.split(self.trial.convention.flags)]
        for option, value in self._settings().items():
            flag = "--scalar" if value is False else flag_of(option)
            flags.append(flag if isinstance(value, bool) else f"{flag}={value}")
        yield "# A file here has the name of a package of kerrcert, so that runs as a command."
        yield "kerrcert = shutil.which('kerrcert', path=sysconfig.get_path('scripts'))"
        yield "arguments = ["
        yield f"    {name!r},"
        yield from (f"    {flag!r}," for flag in flags)
        for point, role in self.roles.items():
            parts = [*(repr(one).strip("()") for one in point[:2]), repr(point.gamma)]
            parts += [f"{name}={value!r}" for name, value in self._own_noise(point).items()]
            yield f"    '--point={','.join(parts)}',  # {role}"
        yield "]"
        yield "command = [kerrcert or 'kerrcert', 'check', *arguments]"
        yield "done = subprocess.run(command, capture_output=True, text=True, errors='replace')"
        yield "assert done.returncode == 0, done.stdout + done.stderr"


def _indented(lines: list[str]) -> list[str]:
    return [f"    {line}" for line in lines]
