"""The units typed in a bench and a protocol: a suffix g, a or d must fit the mode where it stands.

These look at the files' text, which a stored run's bench does not have, so they lock no run.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from daq.bench.model import Bench
from daq.bench.options import expected_mode
from daq.bench.sourced import Sourced
from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml
from evaluation.base.findings import Finding
from evaluation.base.typed_units import Keys, assumptions_in, pressure_units_in, require_mode_at
from evaluation.setup.table_notes import reading_warnings


def check_bench_modes(bench: Bench) -> None:
    for keys, unit in pressure_units_in(_typed(bench)):
        name = str(keys[1]) if keys[0] == "instruments" else ""
        if keys[0] == "standards":
            name = next(iter(bench.standards[str(keys[1])].indicators), "")
        mode = (expected_mode(bench, name) if name in bench.instruments else None) or bench.mode
        # A zero indicator's limit is on the line pressure, and its range on the difference.
        require_mode_at(keys, unit, mode, *[bench.mode] * (keys[-1] in ("limit", "line_limit")))
    bench.check_certificate_modes()


def check_protocol_modes(protocol: Sourced, bench: Bench | None) -> None:
    data = _typed(protocol)
    whole = bench.mode if bench else data.get("mode")
    try:
        for keys, unit in pressure_units_in(data):
            role = _role_at(data, keys)
            names = bench.roles.get(role, ()) if bench and role else ()
            modes = [expected_mode(bench, n) for n in names if bench and n in bench.instruments]
            if keys[-1] in ("lowest", "highest") or not (role or modes):
                modes = [whole]
            for mode in filter(None, modes):
                require_mode_at(keys, unit, mode)
    except InputError as error:
        raise error.at(file=protocol.file) from None


def unit_warnings(protocol: Sourced, bench: Bench | None) -> list[Finding]:
    """What was left out of the bench's tables, and assumed of them and of both files' units."""
    said = reading_warnings(bench) if bench else []
    assumed = assumptions_in([_typed(protocol), _typed(bench) if bench else {}])
    # A standard's notes, which are kept as text, may hold the same assumption.
    return [*said, *(new for new in assumed if not any(str(new) in str(each) for each in said))]


def _typed(loaded: Sourced) -> dict[str, Any]:
    return _parsed(loaded.toml, loaded.file or "")


_parsed = lru_cache(maxsize=8)(parse_toml)
"""Each check and each plan looks at the text again, and none changes what it finds."""


def _role_at(data: Any, keys: Keys) -> str | None:
    """Of the step or the condition that the value belongs to."""
    for key in keys[:-1]:
        data = data[key]
    role = data.get("role") if isinstance(data, Mapping) else None
    role = next(iter(role), None) if isinstance(role, list) else role
    return role if isinstance(role, str) else None
