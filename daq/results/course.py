"""The course of a run as one gauge's customer is told it: conditions, departures, exclusions.

Only what bears on that gauge's results is told. Attempts that were given up, pauses, repeats and
retyped values are the laboratory's own business, and so is every other gauge.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping

from daq.protocol.step import Step
from daq.results.observe import Observer
from daq.results.waits import cut_waits
from daq.runfile.events import Event, Kind
from evaluation.certificate.notation import joined
from evaluation.methods.calibration import listed

_NOT_MET = "A requirement of the protocol was not met, and the run went on."
_HOUSEKEEPING = {
    Kind.PAUSED: "pauses",
    Kind.RESUMED: "resumptions",
    Kind.REPEAT: "repeated steps",
    Kind.CORRECTION: "corrected entries",
}


class Course(Observer):
    def __init__(self) -> None:
        super().__init__()
        self.last_point = 0.0
        self.last_counted = 0
        """The last record but for notes, which change nothing on a certificate."""
        self._logged: dict[int, dict[str, tuple[float, float]]] = {}
        """By step, the extremes of each instrument that logs by itself."""
        self._typed: dict[int, dict[str, float]] = {}
        self._departed: dict[int | None, list[Event]] = defaultdict(list)
        self._dropped: dict[str, Step | None] = {}
        self._housekeeping: Counter[str] = Counter()

    def __call__(self, event: Event) -> None:
        step = self.state.step
        super().__call__(event)
        # Release 1.0.0 counted its notes, and the numbers that it gave stay as they are.
        noted = event.kind == Kind.NOTE and "software" in event.data
        if not (noted or event.data.get("code") == "journal"):
            self.last_counted = event.seq
        match event.kind:
            case Kind.READING if step:
                self._read(step, event)
            case Kind.STEP | Kind.REPEAT:
                self._forget(event.data["step"])
                self._departed.pop(event.data["step"], None)
            case Kind.ANSWER if step and event.data.get("answer") == "retry":
                self._forget(step.number)
            case Kind.WARNING if event.data.get("departure"):
                self._departed[step.number if step else None].append(event)
            case Kind.STEP_DONE if event.data["outcome"] == "skipped":
                self._departed[event.data["step"]] = [event]
            case Kind.DROPPED:
                self._dropped[event.source] = self.state.next_step()
        if event.kind in _HOUSEKEEPING and not event.data.get("only_safe"):
            self._housekeeping[_HOUSEKEEPING[Kind(event.kind)]] += 1

    def _read(self, step: Step, event: Event) -> None:
        if step.kind in ("point", "measure", "check"):
            self.last_point = event.time
        if step.kind != "point" or event.value is None or "of" in event.data:
            return
        if event.data.get("typed"):
            self._typed.setdefault(step.number, {})[event.source] = event.value
        elif event.unit != "Pa" or event.source == self.state.header.bench.role("room_pressure"):
            extremes = self._logged.setdefault(step.number, {})
            low, high = extremes.get(event.source, (event.value, event.value))
            extremes[event.source] = min(low, event.value), max(high, event.value)

    def _forget(self, step: int) -> None:
        self._logged.pop(step, None)
        self._typed.pop(step, None)

    def extremes(self, steps: Collection[int]) -> Mapping[str, tuple[float, float]]:
        """Of each thermometer and the like, in these steps, without what was rejected."""
        values: dict[str, list[float]] = defaultdict(list)
        for each in self.sets():
            for name, samples in each.samples.items() if each.step in steps else ():
                values[name] += (sample.value for sample in samples)
        in_sets = set(values)
        # An excluded reading may be the very extreme that was logged.
        doubted = {e.data["gauge"] for e in self.exclusions.values() if "reading" in e.data}
        for step in steps:
            for name, ends in self._logged.get(step, {}).items():
                values[name] += () if name in doubted else ends
            for name, value in self._typed.get(step, {}).items():
                values[name] += () if name in in_sets | doubted else (value,)
        return {name: (min(found), max(found)) for name, found in values.items() if found}

    def departures_of(self, gauge: str, used: Collection[str]) -> tuple[str, ...]:
        """``used`` are the other instruments on which its results rest."""
        header = self.state.header
        excluded = {n for event in self._exclusions_of(gauge) for n in event.data.get("steps", ())}
        places: dict[tuple[str, str], list[Step]] = defaultdict(list)
        for number, events in self._departed.items():
            step = header.steps[number - 1] if number else None
            if step and (number in excluded or not self._concerns(step, gauge)):
                continue
            for event in events:
                if event.kind == Kind.STEP_DONE:
                    key = "Skipped {}.", self._own_words(event.data["reason"], gauge)
                elif text := self._warned(event, step, gauge):
                    key = "At {}:" if step else "", text
                else:
                    continue
                places[key] += [step] if step else []
        sentences = [
            joined(lead.format(self._named(steps, gauge)), text, by=" ")
            for (lead, text), steps in places.items()
        ]
        for name, step in self._dropped.items():
            if step and (name == gauge or name in used):
                who = "The item" if name == gauge else name
                sentences.append(f"{who} gave no readings from {self._named([step], gauge)} on.")
        return (*cut_waits(header.protocol, header.steps), *sentences)

    def exclusions_of(self, gauge: str) -> tuple[str, ...]:
        header, sentences = self.state.header, []
        for event in self._exclusions_of(gauge):
            data = event.data
            numbers = data.get("steps") or [self._step_of(data["reading"])]
            own = [header.steps[n - 1] for n in numbers if n]
            own = [step for step in own if self._concerns(step, gauge)]
            what = self._named(own, gauge)
            if "reading" in data:
                whose = "the item" if data["gauge"] == gauge else data["gauge"]
                what = f"a reading of {whose} at {what}"
            if own:
                reason = self._own_words(data["reason"], gauge)
                sentences.append(joined(f"Excluded {what}.", reason, by=" "))
        return tuple(sentences)

    def housekeeping(self) -> tuple[str, ...]:
        """For the person who signs."""
        counts = ", ".join(f"{what}: {count}" for what, count in self._housekeeping.items())
        told = f"Not on the certificate, but in the run: {counts}. Add a remark if they matter."
        return (told,) if counts else ()

    def _others(self, gauge: str) -> list[str]:
        return [name for name in self.state.header.bench.roles["gauges"] if name != gauge]

    def _exclusions_of(self, gauge: str) -> Iterator[Event]:
        others = self._others(gauge)
        return (each for each in self.exclusions.values() if each.data["gauge"] not in others)

    def _step_of(self, reading: int) -> int | None:
        return next(
            (n for n, sets in self._sets.items() if any(reading in each.readings for each in sets)),
            None,
        )

    def _concerns(self, step: Step, gauge: str) -> bool:
        """Not if it works on other gauges alone."""
        return not step.instruments or not set(step.instruments) <= set(self._others(gauge))

    def _warned(self, event: Event, step: Step | None, gauge: str) -> str:
        text, others = str(event.data["text"]), self._others(gauge)
        text = text.removeprefix(f"{step.text}: " if step else "")
        if event.source:
            return "" if event.source in others else text
        # Release 1.0.0 did not record whom a warning was about.
        if "code" in event.data or not _names_any(text, others):
            return text
        rest = self.state.header.bench.instruments.keys() - others
        return _NOT_MET if _names_any(text, rest) else ""

    def _own_words(self, text: str, gauge: str) -> str:
        """What somebody typed is withheld if it names another gauge."""
        job, others = self.state.header.job, self._others(gauge)
        serials = (job.gauges[name].serial.strip() for name in others if name in job.gauges)
        return "" if _names_any(text, [*others, *filter(None, serials)]) else text

    def _named(self, steps: list[Step], gauge: str) -> str:
        names = [
            joined(step.text, f"(series {step.labels.get('series', 1)})", by=" ")
            if step.kind == "point"
            else f"“{self._own_words(step.text, gauge) or step.kind}”"
            for step in steps
        ]
        return listed(list(dict.fromkeys(names))) if names else ""


def _names_any(text: str, names: Collection[str]) -> bool:
    return any(re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text) for name in names)
