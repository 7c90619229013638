"""A set of typed files, and all that Barobench makes of them. Each thing is worked out once."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import ClassVar
from unittest import mock

from daq.bench.load import parse_bench
from daq.bench.options import line_settings
from daq.editing.data import with_value
from daq.protocol.load import parse_protocol
from daq.protocol.planning import plan
from daq.results.certificate import prepare_certificates
from daq.results.evaluate import evaluate_observed, observe_run
from daq.results.records import read_records
from daq.rig import wiring
from daq.rig.control import RunControl
from daq.run.session import run_protocol
from daq.runfile.state import Header
from daq.unused import unused_keys
from drivers.errors import DriverError
from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.printed import page_data
from evaluation.certificate.unused import unused_on_certificate
from evaluation.comparison import compare, load_comparison
from evaluation.comparison.analysis.unused import unused_in_comparison
from evaluation.comparison.report.data import to_json
from evaluation.comparison.report.draft import draft
from evaluation.comparison.report.style import style_of
from evaluation.comparison.report.summary import facts
from evaluation.comparison.report.tables import sheets
from evaluation.setup.job import Job
from evaluation.setup.traceability import Traceability
from tests.daq.unused.schemas import to_toml

NOON = 1_780_000_000.0
WARNING = " has no effect: "


class _Case:
    def __init__(self, data, folder):
        self.data, self.folder, self.first, self.before = data, folder, self, None

    def changed(self, path, value):
        other = type(self)(with_value(self.data, path, value), self.folder)
        other.first, other.before = self.first, self
        return other


class Calibration(_Case):
    """A bench, a protocol, a job and a laboratory. The first case's run is evaluated by all."""

    def _as_before(self, *files):
        return self.before and all(self.before.data.get(f) == self.data.get(f) for f in files)

    @cached_property
    def bench(self):
        same = self._as_before("bench")
        return self.before.bench if same else parse_bench(to_toml(self.data["bench"]))

    @cached_property
    def protocol(self):
        same = self._as_before("protocol")
        return self.before.protocol if same else parse_protocol(to_toml(self.data["protocol"]))

    @cached_property
    def job(self):
        return validate(self.data.get("job", {}), Job)

    @cached_property
    def laboratory(self):
        return validate(self.data.get("laboratory", {}), Laboratory)

    def load(self):
        return self.bench, self.protocol, self.job, self.laboratory

    @cached_property
    def steps(self):
        same = self._as_before("bench", "protocol")
        return self.before.steps if same else plan(self.protocol, self.bench)

    @cached_property
    def unused(self):
        record = replace(next(iter(self.first.records.records.values())), job=self.job)
        return [
            *unused_keys(self.protocol, self.bench, self.steps, self.job),
            *unused_on_certificate(self.laboratory, record),
        ]

    def differences(self, other, path):
        """The cheapest and likeliest first."""
        results = path[0] == "bench" or path[:2] in (("protocol", "evaluation"), ("job", "budget"))
        if self.ports != other.ports:
            yield "ports"
        if "line" in path:  # simulators take any settings
            return
        if [step.labels for step in self.steps] != [step.labels for step in other.steps]:
            yield "plan"
        if results and self.result != other.result:
            yield "result"
        printed = path[0] in ("job", "laboratory") or path[-1] in (
            *Traceability.model_fields,
            "title",
        )
        if not printed and path[1] != "evaluation" and self._runs_unlike(other):
            yield "run"
        if self.certificates != other.certificates:
            yield "certificate"

    def works_unlike(self, other):
        return self.numbers != other.numbers or self._runs_unlike(other)

    @cached_property
    def ports(self):
        tables = self.bench.instruments.items()
        return [(t.address, line_settings(self.bench, name)) for name, t in tables if t.address]

    def _header(self, header):
        return replace(
            header, bench=self.bench, protocol=self.protocol, job=self.job, simulated=False
        )

    @cached_property
    def result(self):
        observer = copy(self.first._observer)
        observer.state = copy(observer.state)
        observer.state.header = self._header(observer.state.header)
        found = evaluate_observed(
            observer, monte_carlo="trials" in self.data["protocol"]["evaluation"]
        )
        return found.gauges, [text for text in found.warnings if WARNING not in text]

    @property
    def numbers(self):
        return [(p.value, p.u, p.flags) for gauge in self.result[0] for p in gauge.points]

    @cached_property
    def records(self):
        if self._as_before("bench", "protocol", "job"):
            return self.before.records
        if self._as_before("bench", "protocol") and self.job.budget == self.before.job.budget:
            earlier = self.before.records
            records = {
                name: replace(each, job=self.job.for_gauge(name))
                for name, each in earlier.records.items()
            }
            return replace(earlier, records=records)
        stored = Header.from_event
        with mock.patch.object(Header, "from_event", lambda event: self._header(stored(event))):
            return read_records(self.first._file)

    @cached_property
    def certificates(self):
        made = prepare_certificates("", self.records, self.laboratory)
        return [page_data(each, each.printed_results()) for each in made]

    @cached_property
    def _file(self):
        self._run(self.folder / "walk.run", lambda event: None)
        return self.folder / "walk.run"

    @cached_property
    def _observer(self):
        return observe_run(self._file)[0]

    @cached_property
    def events(self):
        seen = []
        self._run(None, seen.append)
        return seen

    def _runs_unlike(self, other):
        expected, differing = iter(other.events), []

        def listen(seen):
            if not differing and seen != next(expected, None):
                differing.append(seen)
                control.abort()

        control = RunControl()
        try:
            self._run(None, listen, control)
        except DriverError:
            return True
        return bool(differing)

    def _run(self, file, listen, control=None):
        """Always on the first case's plant, so that only what Barobench does can differ."""
        plant, simulate = self.first.bench, wiring.simulate_bench

        def hear(event):
            data = dict(event.data)
            if event.kind != "started" and WARNING not in data.get("text", ""):
                # Records' numbers move with a warning, and a band is only drawn.
                for key in ("samples", "typed", "prompt", "band"):
                    data.pop(key, None)
                listen((event.kind, event.time, event.source, event.value, data))

        with (
            mock.patch("time.time", lambda: NOON),
            mock.patch.object(wiring, "simulate_bench", lambda _, *rest: simulate(plant, *rest)),
        ):
            run_protocol(
                self.protocol, self.bench, file, simulate=True, listeners=[hear], control=control
            )


class Comparison(_Case):
    """A comparison.toml among its tables, under one method."""

    loaded: ClassVar = {}
    """The methods share what was read."""

    def load(self):
        text = to_toml(self.data["comparison"])
        if (self.folder, text) not in self.loaded:
            (self.folder / "walk.toml").write_text(text, encoding="utf-8")
            try:
                self.loaded[self.folder, text] = load_comparison(self.folder / "walk.toml")
            except InputError as refusal:
                self.loaded[self.folder, text] = refusal
        if isinstance(found := self.loaded[self.folder, text], InputError):
            raise found
        return found

    @cached_property
    def outcome(self):
        own = self.data["comparison"].get("reference", {}).get("method")
        return compare(self.load(), None if own else self.data["method"])

    @cached_property
    def unused(self):
        return unused_in_comparison(self.outcome)

    @cached_property
    def numbers(self):
        found = self.outcome
        return found.reference, found.equivalence, found.linked, found.shifts

    @cached_property
    def report(self):
        data = to_json(self.outcome)
        del data["findings"]
        data["notes"] = [note for note in data["notes"] if WARNING not in note]
        titles = [sheet.title for sheet in sheets(self.outcome)]
        page = draft(self.outcome, {})
        page.blocks = [b for b in page.blocks if not any(WARNING in t for t in b.get("texts", ()))]
        return (
            data,
            page,
            list(facts(self.outcome)),
            style_of(self.outcome),
            self.outcome.cycles,
            titles,
        )

    def differences(self, other, path):
        if self.numbers != other.numbers:
            yield "result"
        if self.report != other.report:
            yield "report"

    def works_unlike(self, other):
        return self.numbers != other.numbers
