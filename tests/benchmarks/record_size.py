"""A search and a second history in a record of 2,000 runs."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from daq import gauge_histories
from daq.laboratory import LaboratoryRecord
from daq.laboratory.filing import file_run
from daq.ledger.acts import Issued
from daq.ledger.log import Deed
from tests.benchmarks.figure import Figure
from tests.daq.laboratory.support import certify, make_record, untypeset
from tests.daq.results.certificate.runs import store
from tests.daq.support import COMMAND


def _timed(work):
    """Processor time, with that of a command which it runs: the files are in the PC's memory."""

    def now():
        return time.process_time() + os.times().children_user + os.times().children_system

    began, result = now(), work()
    return now() - began, result


def _fill(record, place, count):
    """Each gauge comes back for five years, and each run has an approved certificate.

    Only the first is really issued. The others get entries like its own, which is far quicker.
    """
    log, model = record._log, None
    for n in range(count):
        serial, customer = f"G-{n // 5:04}", f"Customer {n // 5 % 97}"
        job = {
            "customer": {"name": customer, "address": "2 Example Street"},
            "gauges": {"gauge": {"description": "A gauge", "serial": serial}},
        }
        year = 2015 + n % 5
        run = store(place / "new.run", seed=n % 5 + 1, year=year, real=True, job=job, whole=True)
        if model is None:
            model = log.state.certificate(certify(record, run).number)
        else:
            filed, number = file_run(log, run, "Ida")[0], f"B-{n:04}"
            own = {"number": number, "serial": serial, "customer": customer, "run": filed.file}
            draft = model.draft.model_copy(update={**own, "origin": filed.origin})
            for act in (
                Issued(drafts=(draft,)),
                model.approval.model_copy(update={"number": number}),
            ):
                log.append("Ida", lambda _, act=act: Deed(act))
        run.unlink()


def measure(quick=False):
    count = 200 if quick else 2000
    with tempfile.TemporaryDirectory() as name, untypeset():
        place = Path(name)
        os.environ["BAROBENCH_CACHE"] = os.environ["BAROBENCH_HOME"] = str(place / "pc")
        folder = make_record(place / "lab").folder
        _fill(LaboratoryRecord(folder), place, count)
        first, archive = _timed(lambda: gauge_histories(folder))
        second, again = _timed(lambda: gauge_histories(folder))
        assert len(archive.gauges) == count // 5
        assert [h.tracks for h in again.gauges] == [h.tracks for h in archive.gauges]
        shutil.rmtree(place / "pc")
        searches = [_timed(lambda: LaboratoryRecord(folder).find("G-0017")) for _ in range(4)]
        assert all(len(found) == 5 for _, found in searches)
        command = [*COMMAND, "lab", "find", "G-0017", "--lab", str(folder)]
        whole = min(
            _timed(lambda: subprocess.run(command, capture_output=True, check=True))[0]
            for _ in range(3)
        )
    cold, search = searches[0][0], sorted(seconds for seconds, _ in searches[1:])[1]
    return [
        Figure(
            f"A search among {count} runs and their certificates",
            "reading them all",
            search / first,
            "0.01 or less",
            search <= 0.01 * first,
            f"{search:.3g} s and {first:.3g} s; {whole:.3g} s as a command, with Python's start",
        ),
        Figure(
            "The same on a PC with no cache",
            "reading them all",
            cold / first,
            "0.01 or less",
            cold <= 0.01 * first,
            f"{cold:.3g} s and {first:.3g} s",
        ),
        Figure(
            "A second history",
            "the first",
            second / first,
            "0.1 or less",
            second <= 0.1 * first,
            f"{second:.3g} s and {first:.3g} s",
        ),
    ]
