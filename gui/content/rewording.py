"""Sentences that were written about a file, in the words of the window's forms."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

PARTS: Mapping[str, tuple[str, str]] = {
    "roles": ("Bench", "What does what"),
    "instruments": ("Bench", ""),
    "standards": ("Bench", ""),
    "piston_gauges": ("Bench", ""),
    "places": ("Bench", "Place"),
    "meters": ("Bench", "Meter"),
    "budget": ("Bench", "Budget line"),
    "liquid": ("Bench", "Liquid"),
    "gravity": ("Bench", "Local gravity"),
    "steps": ("Protocol", "Step"),
    "conditions": ("Protocol", "Condition"),
    "ranges": ("Protocol", "Range"),
    "evaluation": ("Protocol", "Evaluation"),
    "setting": ("Protocol", "Setting a pressure"),
    "stability": ("Protocol", "Stability"),
    "settling": ("Protocol", "Foreseen settling"),
    "sampling": ("Protocol", "Readings"),
}
"""By a place's first key: the page that edits it, and what it is called there."""

_NAMED = ("instruments", "standards", "piston_gauges", "places", "meters", "gauges")
_SECTIONS = {
    "instruments": ("instrument", "option", "line", "output"),
    "places": ("place", "channel", "option"),
    "meters": ("meter",),
    "gauges": ("instrument", "output"),
}
_NEEDED = {
    "gauges": "gauge under test",
    "setter": "controller or dosing valve",
    "standard": "standard",
    "monitor": "monitoring gauge",
    "fill_thermometer": "thermometer of the fill",
}
_PLACE = re.compile(
    rf"(?<![\w/\\.'-])(?:{'|'.join(PARTS)})"
    r"(?:\[\d+\]|\.(?!(?:toml|csv|xlsx?|xml|json|txt|run)\b)[\w-]+)+"
)
_KEY = r"(?<![\w/\\'.“-])[a-z]+(?:_[a-zU]+)+(?![\w'/\\-]|\.\w)"
_SETTING = re.compile(r'\b([a-z][a-z_]+) = (?:"([^"]*)"|(true|false)\b|\{ value = "([^"]*)".*?\})')
_NUMBER = re.compile(r"\b([a-z][a-z_]{2,}) = (?=\d)")
_UNDER = "under “What does what” on the Bench page"
_OF_A_CERTIFICATE = {
    "of_span": ["Of the span"],
    "of_full_scale": ["Of the span"],
    "decision_rule": ["Decision rule"],
    "guard_band": ["Guard band"],
    "false_accept_risk": ["False-accept risk"],
    "in_tolerance": ["Items in tolerance"],
    "uncertainty_ratio": ["Test uncertainty ratio"],
}
"""Keys of jobs and of the laboratory's settings, which the signer's warnings name."""
_TO_A_METER = r"Give its type a \1, or the meter of its place on the Bench page."
_OF_THE_FILE = (
    (r"Use 'room_\w+' if that is what you meant, or add it (?=under \[roles)", "Choose one "),
    (r"the bench has no role ''\..*", "it does not say what is read. Choose that."),
    (r"\{'of_range': .*\} does not fit\..*", "this is far beyond the range. Give 0 to 100 %."),
    (r"Input should be", "it should be"),
    (r'Add low = "4 mA" or "0 mA"', "Give 4 mA or 0 mA at the start of its range"),
    (r"Add to it, or to its place's meter, (shunt|supply) = .*", _TO_A_METER),
    (r"a place that has an address", "a place that has a port for a digital gauge"),
    (r"Remove on_marks", "Clear “Set it on its marks” in its type"),
    (r'the decision_rule "guard-band" or "four-outcomes"', "a rule with a guard band"),
    (r"State sigma_pt", "State σ_pt under “Details…”"),
    (r"Give `columns` and `sheet` under its .*", "Open one of its tables to set its columns."),
    (r"; lab register takes it as --table", ""),
    (r"Leave out --interpolate", "Clear “Steady drift”"),
    (r"Evaluate its run with --standards", "Give its certificate the “Corrected bench”"),
    (r"Choose with --gauge a", "Choose a"),
    (r"Add --method with one of: .*", "Choose its method."),
    (r"--set says", "“Settings” says"),
    (r"--set (\w+) gives", r"\1 under “Settings” gives"),
    (r"([Ff]ile it(?: later)?) with barobench lab add", r"\1 by issuing its certificate"),
    (r"Name the folder that barobench lab init made", "Choose the record's own folder"),
    (r"made with barobench lab init", "made by choosing an empty folder"),
    (r"; barobench lab add files an amended run", ""),
    (r", and then file your runs with barobench lab add", ""),
    (r"this key is missing\. Add it\.$", "this must be filled in."),
    (r" \((?:settings|job|bench|option): [^()]*\)", ""),
    (r"this key is missing", "this must be filled in"),
    (r"is not valid TOML", "cannot be read"),
    (r"Add its port, like .*", "Pick its port, or type its address."),
    (r'like \w+ = (?:\{ value = )?"([^"]*)"(?:,[^}]*\})?', r"such as \1"),
    (r",? like \w+ = .*", "."),
    (r"such as calibrated = ", "such as "),
    (r" in quotes with its unit, such as \"(.*)\"", r" like \1"),
    (r"Give exactly one of u, U .*", "Fill in the field after ±."),
    (r"Give an expanded one as U, or remove k", "Choose “Expanded uncertainty”, or clear k"),
    (r"Give it value = true or false", "Give it the value on or off"),
    (r", in quotes", ""),
    (r"Give either pressures or count", "Give either the pressures or their number"),
    (r"Give either times or values", "Give either the number of passes or their names"),
    (r"Give one of: .*leave\.$", "Choose one."),
    (r'Use a bench with mode = "(\w+)"', r"Use a bench for \1 pressure"),
    (r'give the bench mode = "(\w+)"', r"make it a bench for \1 pressure"),
    (r'Use model = "analogue"', "Choose the model for analogue outputs"),
    (r'with kind = "([\w-]+)"', r"of the kind \1"),
    (r"Use one of: [^.]*, or add it under \[roles\]", f"Choose one {_UNDER}"),
    (r"([Aa]dd it|[Cc]hoose one) under \[roles\]", rf"\1 {_UNDER}"),
    (r"under \[places\] in the bench file", "under “Places” on the Bench page"),
    (r"add \[meters\]", "add it under “Meters” on the Bench page"),
    (r"under \[evaluation\]", "under “Evaluation”"),
    (r"no \[liquid\]", "no liquid"),
    (r"Describe it in (this|the bench) file", "Add it to the bench"),
    (r"\[.*does not fit\. Tuple should have at least (\d+) item.*", r"this needs at least \1."),
    (r"Give the role setter to one", f"Choose one {_UNDER}"),
    (r"give (\S+) the role that it plays", rf"say what \1 does, {_UNDER}"),
    (r"([Nn])ame the role of (an?)\b", lambda m: f"{'C' if m[1] == 'N' else 'c'}hoose {m[2]}"),
    (r" under roles\b", " under “Whose readings count”"),
    (
        r'Add a reference-gauge with instrument = "([^"]*)" and no role',
        r"Add a reference gauge that reads \1, and do not tick it under “What does what”",
    ),
    (r"it has no role", "nothing uses it"),
    (r"it names no role", "it names no instrument"),
    (r"this role (takes|needs)", r"this use \1"),
    (r"knows the role\b", "knows this use"),
    (r"\bsuch keys\b", "such settings"),
    (r"\b(the|this|a) key(?= '| of |\.|$)", r"\1 setting"),
    (r"Give one with --bench|Give --bench FILE, or --simulate", "Choose a bench"),
    (r"Give --out FILE", "Choose a run file"),
    (r"resume with --bench", "name a bench under “Take the ports from” as you resume"),
    (r"failed, with --drop", "failed, tick it under “Go on without”"),
    (r'Make it safe with: barobench safe ".*"', "Make it safe with F11."),
    (r"Choose one with --\w+", "Choose one"),
    (r"That is what --in-sequence does\.?", ""),
    (r"([Ss]ay) with --reason why", r"\1 under “Reason” why"),
    (r"say why with --reason", "give a reason"),
    (r"Give --reason", "Give a reason"),
    (r"give --replaces (\S+) and --reason", r"put \1 under “Replaces”, and say what changed"),
    (r"--set (\w+)=(\.\.\.|[\w.]*\w)", r"\1=\2 under “Settings”"),
    (r"with --redraft", "with “Draft again” on the Certificate page"),
    (r"with barobench lab register", "under “Standards” on the Laboratory page"),
    (r"with barobench lab find", "on the Laboratory page"),
    (r"See barobench lab verify", "Press “Verify” on the Laboratory page"),
    (r"Give --key FILE", "Choose your key"),
    (r"this one --replaces and --reason", "this one “Replaces” and “What changed”"),
)


@cache
def _words(page: str) -> dict[str, Any]:
    text = files("gui").joinpath("pages", page, "words.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)


@cache
def _labels() -> dict[str, str]:
    from evaluation.standards import KINDS

    own = (each for kind in KINDS.values() for each in kind.form_labels().items())
    tables: list[Any] = [{key.rpartition(".")[2]: words for key, words in own}, _OF_A_CERTIFICATE]
    tables += [t for p in ("protocol", "bench") for n, t in _words(p).items() if n != "choices"]
    tables.append(_words("protocol")["any"])  # where sections differ, the general word
    return {key: words[0] for table in tables for key, words in table.items()}


def use_name(role: str) -> str:
    """What the Bench page calls a role."""
    known = _words("bench")["roles"].get(role)
    return str(known[0]) if known else role.replace("_", " ").capitalize()


def place_words(place: str, labels: Mapping[str, str] | None = None) -> str:
    """``steps[2].steps[1].hold_at_top`` is "Step 2.1 › Hold at the top"."""
    first, *rest = re.findall(r"[^.\[\]]+", place) or [""]
    page, title = PARTS.get(first, ("Bench", ""))
    if first == "roles":
        return " › ".join((title, *map(use_name, rest[:1])))
    if first in _NAMED and rest:
        title = f"{title} {rest.pop(0)}".strip()
    elif rest and rest[0].isdigit():
        title += f" {rest.pop(0)}"
        while len(rest) > 1 and rest[0] == "steps":
            title, rest = f"{title}.{rest[1]}", rest[2:]
    elif not title:
        rest.insert(0, first)
    words = _words(page.lower())
    tables = [words.get(name, {}) for name in (*_SECTIONS.get(first, (first,)), "any")]
    parts = [title]
    for key in rest:
        own = next((table[key][0] for table in tables if key in table), None)
        known = (labels or {}).get(key) or own or (first == "steps" and _labels().get(key))
        parts.append(f"row {key}" if key.isdigit() else known or key.replace("_", " ").capitalize())
    return " › ".join(filter(None, parts))


def plain(text: str, labels: Mapping[str, str] | None = None) -> str:
    """A refusal or a warning without a file's syntax. ``labels`` are those of the form at hand."""
    known = {**_labels(), **(labels or {})}

    def setting(found: re.Match[str]) -> str:
        key, value = found[1], found[2] or found[4] or ""
        choices = {**_words("bench")["choices"], **_words("protocol")["choices"]}
        if key == "do":
            return f"“{choices['do'].get(value, value)}”"
        name = f"“{known.get(key, key.replace('_', ' ').capitalize())}”"
        if found[3]:
            return f"{name} {'ticked' if found[3] == 'true' else 'not ticked'}"
        return f"{name}: {choices.get(key, {}).get(value, value)}"

    text = re.sub(r"(has no|needs)(?: the)? role '?([\w-]+)'?", _lacking, text)
    for pattern, words in _OF_THE_FILE:
        text = re.sub(pattern, words, text)
    text = re.sub(r"the role '?([\w-]+)'?", lambda m: f"“{use_name(m[1])}”", text)
    text = _PLACE.sub(lambda m: f"“{place_words(m[0])}”", text)
    text = _NUMBER.sub(lambda m: f"“{known[m[1]]}”: " if m[1] in known else m[0], text)
    text = _SETTING.sub(setting, text).replace("a step with “", "the step “")
    text = re.sub(r"\b(Add|add) (“[^”]*”) ticked", _tick, text)
    text = re.sub(_KEY, lambda m: f"“{known[m[0]]}”" if m[0] in known else m[0], text)
    return text.strip()


def _lacking(found: re.Match[str]) -> str:
    verb, role = found[1], found[2]
    if role in _words("bench")["roles"]:
        article, what = "a", _NEEDED.get(role) or use_name(role).lower()
    else:
        article, what = "an", f"instrument for “{use_name(role)}”"
    return f"needs {article} {what}" if verb == "needs" else f"has no {what}"


def _tick(found: re.Match[str]) -> str:
    return f"{'Tick' if found[1] == 'Add' else 'tick'} {found[2]}"
