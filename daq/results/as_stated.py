"""A run's results as its certificates would state them, with floors and outcomes."""

from daq.bench.model import Bench
from daq.results.job_file import PathName
from daq.results.records import read_records
from evaluation.base.errors import InputError
from evaluation.certificate.laboratory import load_laboratory
from evaluation.certificate.stated import StatedResult, state, tolerance_of
from evaluation.results.rows import pressure_unit


def stated_results(
    run: PathName, standards: Bench | PathName | None = None, shown_in: str | None = None
) -> dict[str, StatedResult]:
    laboratory, stated = load_laboratory(), {}
    for name, record in read_records(run, None, standards).records.items():
        unit = shown_in or pressure_unit([record.result])
        try:
            stated[name] = state(record, laboratory, tolerance_of(record), unit)
        except InputError:  # a tolerance that cannot be applied, which the notes name
            stated[name] = state(record, laboratory, None, unit)
    return stated
