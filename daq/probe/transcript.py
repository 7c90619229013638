"""A probe's bytes and findings as a file, which can be probed again without the instrument."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from daq.probe.checks import examine
from daq.probe.outcome import Outcome
from daq.probe.wire import Passage, Playback, Tap
from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from evaluation.base.errors import InputError
from evaluation.base.outputs import check_outputs, output

FORMAT = "barobench transcript 1"
_HEAD = f'{{\n "format": "{FORMAT}"'


def check_transcript_path(path: Path) -> None:
    """Only an earlier transcript is replaced."""
    if path.is_dir():
        raise InputError("is a folder", file=path, remedy="Name a file")
    if path.is_file() and path.stat().st_size:
        with path.open(encoding="utf-8", errors="replace") as file:
            if file.read(len(_HEAD)) != _HEAD:
                problem = "exists already, and is no transcript"
                raise InputError(problem, file=path, remedy="Choose another name")
    check_outputs([path])


def save_transcript(path: Path, outcomes: Sequence[Outcome]) -> None:
    check_transcript_path(path)
    whole = {
        "format": FORMAT,
        "barobench": version("barobench"),
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "instruments": [
            {
                "name": each.name,
                "model": each.model,
                "address": each.address,
                "bus": each.bus,
                "options": dict(each.options),
                "checks": [asdict(check) for check in each.checks],
                "settings": dict(each.settings),
                "found": findings(each),
                # Each byte is the character with its number.
                "wire": [
                    [round(t, 6), kind, data.decode("latin-1")] for t, kind, data in each.wire
                ],
            }
            for each in outcomes
        ],
    }
    with output(path) as draft:
        draft.write_text(_laid_out(whole) + "\n", encoding="utf-8", newline="\n")


def findings(outcome: Outcome) -> dict[str, Any]:
    """What the same bytes must give in every later version."""
    identity = outcome.identity
    return {
        "identity": identity and [identity.text, identity.serial],
        "readings": [[each.status.value, each.value, each.unit] for each in outcome.readings],
    }


def replayed(path: Path) -> list[tuple[dict[str, Any], Outcome]]:
    """For each instrument, the findings in the file, and what today's driver makes of its bytes."""
    try:
        whole = json.loads(path.read_bytes())
        if whole["format"] != FORMAT:
            raise ValueError(f"its format is {whole['format']!r}")
        return [(each["found"], _replayed(each)) for each in whole["instruments"]]
    except (ValueError, LookupError, TypeError) as error:
        problem = f"is no transcript that can be replayed ({error!r})"
        raise InputError(problem, file=path, remedy="Make it with barobench probe --out") from None


def _replayed(noted: dict[str, Any]) -> Outcome:
    clock, options = VirtualClock(), driver_class(noted["model"]).Options(**noted["options"])
    passages = (Passage(time, kind, text.encode("latin-1")) for time, kind, text in noted["wire"])
    link = Tap(Playback(passages, clock, noted["address"], noted["bus"]))
    # It may have been refused for its serial number before any reading was taken.
    mistaken = any(each["name"] == "identity" and not each["ok"] for each in noted["checks"])
    expected = "\0" if mistaken and noted["found"]["identity"] else None
    return examine(noted["name"], noted["model"], options, link, clock, expected)


def _laid_out(value: Any, depth: int = 0) -> str:
    """JSON with a line for each innermost list or table, so that a dialogue reads downwards."""
    parts = list(value.values()) if isinstance(value, dict) else value
    if not (isinstance(parts, list) and any(isinstance(each, list | dict) for each in parts)):
        return json.dumps(value)
    lines = [_laid_out(each, depth + 1) for each in parts]
    if isinstance(value, dict):
        lines = [f"{json.dumps(key)}: {line}" for key, line in zip(value, lines, strict=True)]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    inner = "\n" + " " * (depth + 1)
    return f"{opening}{inner}{f',{inner}'.join(lines)}\n{' ' * depth}{closing}"
