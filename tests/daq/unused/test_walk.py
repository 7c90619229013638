"""Every key of the five kinds of file has an effect, or is refused, or is named in a warning.

The keys come from the models, so a new one fails here until ``samples.py`` can change it.
"""

import re
import shutil
import tomllib
from collections import defaultdict
from functools import cache
from importlib import metadata
from pathlib import Path

from daq.editing.data import value_at
from evaluation.base.errors import InputError
from evaluation.base.schema import Schema
from evaluation.comparison.inputs.settings import METHODS, Results
from evaluation.methods import method_names
from tests.daq.unused import samples
from tests.daq.unused.cases import Calibration, Comparison
from tests.daq.unused.schemas import (
    FILES,
    SCENES,
    all_keys,
    choices_of,
    dimension_of,
    holds,
    key_name,
    tables_at,
    tables_in,
)

EFFECTS = {"result", "certificate", "report", "run", "plan", "ports"}
VALVE = "hand-valve"
"""No method reads one, so the first stands for those of all scenes."""


def test_every_key_has_an_effect_or_is_refused_or_named(tmp_path, monkeypatch):
    for name in ("entry_points", "version"):  # each takes longer than an evaluation
        monkeypatch.setattr(metadata, name, cache(getattr(metadata, name)))
    monkeypatch.setattr("daq.results.evaluate.unused_in_run", lambda *_: [])  # the cases ask once
    walk = Walk()
    assert {scene["protocol"]["evaluation"]["method"] for scene in SCENES.values()} == {
        *method_names()
    }
    for name, scene in SCENES.items():
        (tmp_path / name).mkdir()
        first = Calibration(scene, tmp_path / name)
        walk.scene(name, first, ("bench", "protocol", "job", "laboratory"))
    folder = shutil.copytree(Path(__file__).with_name("comparison"), tmp_path / "comparison")
    settings, normalised = (
        tomllib.loads((folder / name).read_text(encoding="utf-8"))
        for name in ("comparison.toml", "normalised.toml")
    )
    for method in METHODS:
        first = Comparison({"comparison": settings, "method": method}, folder)
        walk.scene(method, first, ("comparison",))
        first = Comparison({"comparison": normalised, "method": method}, folder)
        walk.key(first, ("comparison", "results", 0, "normalise"), Results)

    assert not walk.faults, "\n".join(walk.faults)
    excused = samples.DESCRIBE | samples.ELSEWHERE
    keys = [name for name in all_keys() if not is_among(name, excused)]
    assert not [name for name in keys if name not in walk.verdicts], "no scene has these keys"
    # A sample that is refused everywhere would prove nothing.
    idle = [name for name in keys if not walk.verdicts[name] & EFFECTS]
    assert not [name for name in idle if not is_among(name, samples.CHECKED)], "never effective"


class Walk:
    def __init__(self):
        self.verdicts, self.faults, self._seen = defaultdict(set), [], set()

    def scene(self, name, first, files):
        self._name, self._first, self._seen = name, first, self._seen & {VALVE}
        self._all_named = first
        for file in files:
            self._table(first, (file,), FILES[file])
        # A warning must be true as well: all that were named are changed together.
        if self._all_named.works_unlike(first):
            self.faults.append(f"{name}: a key that is said to have no effect has one")

    def _table(self, case, at, model):
        only = [each.split(".") for each in self._first.data.get("only", [])]
        for key in model.model_fields:
            # A scene for one standard names what is new in it, since the others walk the rest.
            path = (*at, key)
            if only and not any(all(map(str.__eq__, each, map(str, path))) for each in only):
                continue
            if not is_among(key_name(model, key), samples.DESCRIBE | samples.ELSEWHERE):
                self.key(case, (*at, key), model)

    def key(self, case, path, model):
        """A table that the scene lacks is added, and then its own keys are changed."""
        name, field = key_name(model, path[-1]), model.model_fields[path[-1]]
        value = value_at(case.data, path)
        if value is None and isinstance(field.default, Schema):
            value = {}
        if value is None or not tables_in(field):
            case = self._change(case, path, name, field)
            value = case and value_at(case.data, path)
        if value is None or not tables_in(field):
            return
        self.verdicts[name] |= EFFECTS  # a table is as good as its keys
        for keys, table_model, table in tables_at(field, value):
            if (kind := kind_of(path, keys, table_model, table)) not in self._seen:
                self._seen.add(kind)
                self._table(case, (*path, *keys), table_model)

    def _change(self, case, path, name, field):
        """Gives the case with the key changed, if that had an effect."""
        nominal = any({*path} >= each for each in samples.NOMINAL)
        excused = is_among(name, samples.SOMETIMES | samples.CHECKED) or nominal
        if excused and self.verdicts[name] & {*EFFECTS, "refused"}:
            return None
        for key, value in entry_for(name, samples.FIRST, {}).items():
            place = key if isinstance(key, tuple) else (*path[:-1], key)
            case = case.changed(place, filled_in(value, case))
        found = set()
        for value in candidates(case, path, name, field):
            other = case
            for rival in rivals(case, path):
                other = other.changed(rival, None)
            other = other.changed(path, value)
            found.add(verdict := judge(case, other, path))
            alone = verdict == "named" and case is self._first and path in places(other)
            if alone and not is_among(name, samples.STILL_READ):
                self._all_named = self._all_named.changed(path, value)
            if verdict in (*EFFECTS, "named"):
                break
        self.verdicts[name] |= found
        if not found & {*EFFECTS, "named"} and found != {"refused"} and not excused:
            problem = "silently has no effect" if found else "needs a sample"
            self.faults.append(f"{self._name}: {'.'.join(map(str, path))} ({name}) {problem}")
        return other if found & EFFECTS and verdict != "plan" else None


def judge(case, other, path):
    try:
        other.load()
    except InputError:
        return "refused"
    try:
        if any(place[: len(path)] == path[: len(place)] for place in places(other)):
            return "named"
        return next(other.differences(case, path), "nothing")
    except InputError:
        return "plan"


def places(case):
    return [(each.file, *each.keys) for each in case.unused]


def candidates(case, path, name, field):
    """Other values for a key. None leaves it out."""
    now = value_at(case.data, path)
    listed = entry_for(name, samples.SAMPLES, [])
    values = [filled_in(value, case) for value in listed]
    if not (values or tables_in(field)):
        like = next(filter(None, (value_at(case.data, each) for each in rivals(case, path))), now)
        values = [*scaled(like), *choices_of(field)]
        if holds(field, bool):
            values.append(not (field.default if now is None else now))
        if dimension := dimension_of(field):
            values += samples.BY_DIMENSION.get(dimension, []) if like is None else []
        elif not choices_of(field):
            values += [
                v for kind, each in samples.BY_TYPE.items() if holds(field, kind) for v in each
            ]
        if holds(field, tuple):
            values = [value if isinstance(value, list) else [value] for value in values]
    if now is not None and not field.is_required():
        values.append(None)
    return [
        value for value in values if value != now and (now is not None or value != field.default)
    ]


def filled_in(sample, case):
    if isinstance(sample, dict):
        return {key: filled_in(each, case) for key, each in sample.items()}
    if isinstance(sample, list):
        return [filled_in(each, case) for each in sample]
    return sample(case) if callable(sample) else sample


def scaled(value):
    """A typed number or quantity, a little and much larger, and much smaller."""
    if isinstance(value, float):
        return [value * factor for factor in (1.004, 0.1)]
    found = isinstance(value, str) and re.fullmatch(r"([-+.\de]+) (.+)", value)
    factors = (1.004, 0.1, 10) if found else ()
    return [f"{(float(found[1]) or 1e-5) * factor:.9g} {found[2]}" for factor in factors]


def rivals(case, path):
    """The keys that stand in the table in place of this one."""
    table = value_at(case.data, path[:-1]) or {}
    group = next((each for each in samples.ONE_OF if path[-1] in each), set())
    return [(*path[:-1], key) for key in (group - {path[-1]}) & table.keys()]


def kind_of(path, keys, model, table):
    """Of rows and steps that are alike, one stands for all."""
    if table.get("model") == VALVE:
        return VALVE
    if "do" in table or path[-1] == "line":
        return model
    return model, *(key for key in (*path, *keys) if isinstance(key, str)), table.get("file")


def is_among(name, names):
    return name in names or name.rpartition(".")[2] in names


def entry_for(name, entries, default):
    return entries.get(name, entries.get(name.rpartition(".")[2], default))
