"""Calibrations written by hand, and ways to read a certificate back."""

import io
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from lxml import etree
from pypdf import PdfReader

from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.record import CalibratedItem, Condition
from evaluation.methods import known_quantities, method_named, method_names
from evaluation.results.model import GaugeResult, Point
from evaluation.setup.job import Job
from tests.evaluation.readings import TYPED, bench

NS = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
FIRST_DAY = datetime(2020, 3, 2, 12, tzinfo=UTC)
LABORATORY = Laboratory(
    name="Example Laboratory", address="1 Example Street", country="DE", authorised_by="Its head"
)
TRACEABLE = {"certificate": "C-17", "calibrated_by": "An institute", "calibrated": date(2019, 9, 1)}


def point(nominal, value, U, direction=None, *, k=2.0, dof=None, **keys):
    keys = {"reference": nominal, "indication": nominal + value, **keys}
    return Point(nominal, direction, value, U / k, k, U, dof, (), **keys)


def record(points, quantity="deviation", *, days=0, item=None, parameters=(), **keys):
    kind = known_quantities()[quantity]
    method = next(name for name in method_names() if kind in method_named(name).quantities)
    job = {
        "customer": {"name": "A customer", "address": "2 Example Street"},
        "gauges": {"dut": {"description": "A gauge", "serial": "S-1", **(item or {})}},
    }
    began = FIRST_DAY + timedelta(days=days)
    fields = {
        "setup": bench({**TYPED, **TRACEABLE}, mode="gauge"),
        "method": method,
        "title": "A protocol",
        "began": began,
        "ended": began + timedelta(hours=2),
        "fingerprint": f"99:{round(days):08x}{'ab' * 28}",
        "job": Job.model_validate(job),
        "standards": ("std",),
        "conditions": (Condition("room temperature", "temperature", 293.25, 293.85),),
    }
    return CalibratedItem(
        GaugeResult("dut", quantity, kind.unit, tuple(points), parameters, 1e3), **fields | keys
    )


@lru_cache(maxsize=8)
def page_texts(pdf):
    """Reading a PDF takes longer than making it."""
    return tuple(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)


def pages(pdf):
    """Each page's text, with single spaces."""
    return [" ".join(text.split()) for text in page_texts(pdf)]


def table_rows(pdf, columns):
    """The lines that begin with so many numbers."""
    lines = [
        line.replace("−", "-").replace("rising", "").replace("falling", "").split()[:columns]
        for text in page_texts(pdf)
        for line in text.splitlines()
    ]
    return [
        [Decimal(word) for word in words]
        for words in lines
        if len(words) == columns
        and all(w.lstrip("+-").replace(".", "", 1).isdigit() for w in words)
    ]


def found(dcc, path):
    return etree.fromstring(dcc).xpath(f"{path}/text()", namespaces=NS)
