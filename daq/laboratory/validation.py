"""The dated record of a self-test: what was checked, on which copy, and with what result."""

import json
import math
import platform
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from daq.results.program import program_digest
from evaluation.base.outputs import output

HEADINGS = ("Check", "Source", "Expected", "Got", "Allowed", "Result")
SCOPE = (
    "This shows that this copy computes these examples rightly on this PC. It does not check an "
    "instrument, a driver against hardware, or the laboratory's own benches and budgets."
)


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    source: str
    expected: float
    got: float | None
    """None if the calculation failed."""
    tolerance: float = 0.0

    @property
    def ok(self) -> bool:
        return self.got is not None and abs(self.got - self.expected) <= self.tolerance

    def row(self) -> tuple[str, ...]:
        size = abs(self.expected) / self.tolerance if self.tolerance else 0.0
        digits = 3 + math.ceil(math.log10(size)) if size > 1 else 4
        numbers = ("none" if x is None else f"{x:.{digits}g}" for x in (self.expected, self.got))
        allowed = f"± {float(f'{self.tolerance:.2g}'):g}" if self.tolerance else "exact"
        return self.name, self.source, *numbers, allowed, "holds" if self.ok else "FAILS"


def _libraries() -> dict[str, str]:
    found = {}
    for requirement in metadata.requires("barobench") or ():
        name = re.split(r"[^\w.-]", requirement)[0]
        if "extra" not in requirement or '"sign"' in requirement:
            with suppress(metadata.PackageNotFoundError):
                found[name] = metadata.version(name)
    return found


@dataclass(frozen=True, slots=True)
class Validation:
    checks: Sequence[Check]
    who: str
    time: datetime = field(default_factory=lambda: datetime.now().astimezone())

    @property
    def ok(self) -> bool:
        return all(each.ok for each in self.checks)

    def verdict(self) -> str:
        failed = sum(not each.ok for each in self.checks)
        if not failed:
            return f"All {len(self.checks)} checks hold."
        return (
            f"{failed} of {len(self.checks)} checks FAIL. Do not use this copy: install it again."
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "version": metadata.version("barobench"),
            "time": self.time.isoformat(timespec="seconds"),
            "who": self.who,
            "computer": platform.node(),
            "system": platform.platform(),
            "python": platform.python_version(),
            "program": program_digest(),
            "libraries": _libraries(),
            "checks": [{**asdict(each), "ok": each.ok} for each in self.checks],
        }


def write_validation(validation: Validation, file: Path) -> None:
    data = validation.to_json()
    facts = {
        "Software": f"Barobench {data['version']}",
        "Date": f"{validation.time:%Y-%m-%d %H:%M %z}",
        "Run by": data["who"],
        "Computer": f"{data['computer']}, {data['system']}, Python {data['python']}",
        "SHA-256 of its code": data["program"],
        "Libraries": ", ".join(f"{name} {each}" for name, each in data["libraries"].items()),
    }
    rows = [each.row() for each in validation.checks]
    if file.suffix.lower() == ".pdf":
        from evaluation.base.typeset import compile_pdf

        page = {"facts": list(facts.items()), "headings": HEADINGS, "rows": rows, "scope": SCOPE}
        verdict = {"verdict": validation.verdict(), "ok": validation.ok}
        content = compile_pdf(Path(__file__).with_name("validation.typ"), page | verdict, {})
    elif file.suffix.lower() == ".json":
        content = f"{json.dumps(data, indent=2)}\n".encode()
    else:
        table = (f"| {' | '.join(row)} |" for row in (HEADINGS, ["---"] * len(HEADINGS), *rows))
        lines = (
            *("# Validation record", "", *(f"- {key}: {fact}" for key, fact in facts.items())),
            *("", validation.verdict(), "", *table, "", SCOPE, "", "Reviewed by, and on:", ""),
        )
        content = "\n".join(lines).encode()
    with output(file) as draft:
        draft.write_bytes(content)
