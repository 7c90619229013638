"""Saved types and customers, earlier gauges, and the procedure that is suggested."""

import pytest

import daq
from daq import editing
from daq.results.job_file import job_beside, save_job
from evaluation.base.errors import InputError
from evaluation.setup.job import Customer, Job
from tests.daq.jobs.standing import bench, dial, job, run

RANGES = [{"low": "0 psi", "high": "10 psi", "absolute": "0.1 psi"}]
GAUGE = dial(
    "left",
    "30 psi",
    serial="X 1",
    points=["0 psi", "7.5 psi", "30 psi"],
    height="-3 cm",
    tolerance={"of_span": "0.25 %", "ranges": RANGES},
)


def test_a_type_and_a_customer_are_saved_and_picked_again(tmp_path):
    file = tmp_path / "types.toml"
    file.write_text("# Ours.\nformat = 1\n", encoding="utf-8")
    gauge = job(g=GAUGE).gauges["g"]
    editing.save_type('Test gauge "30"', gauge, file)
    editing.save_type("old", gauge, file)
    editing.save_type("old", None, file)
    for address in ("Old Road", "New Road\n2"):
        editing.save_customer(Customer(name="Aqua", address=address), file)
    text, catalogue = file.read_text(encoding="utf-8"), editing.read_catalogue(file)
    assert all(words in text for words in ("# Ours.", '"7.5 psi"', '"0.25 %"', '"0.1 psi"'))
    ((name, kind),), (customer,) = catalogue.types.items(), catalogue.customers
    made = editing.with_gauge(Job(), bench(), kind, "X 1", type_name=name, customer=customer)
    assert made.customer.address == "New Road\n2"
    assert made.gauges["X 1"] == gauge.model_copy(update={"type": name})


def test_another_kind_of_file_is_not_overwritten(tmp_path):
    (file := tmp_path / "bench.toml").write_text('mode = "gauge"\n', encoding="utf-8")
    with pytest.raises(InputError, match="mode"):
        editing.save_customer(Customer(name="Aqua"), file)
    assert file.read_text(encoding="utf-8") == 'mode = "gauge"\n'


def test_a_gauge_goes_to_a_place_that_can_read_it():
    meter = job(g={"full_scale": "1 bar", "output": {"high": "10 V"}}).gauges["g"]
    work = editing.with_gauge(Job(), bench(), meter)
    assert work.gauges["gauge"].place == "right"
    with pytest.raises(InputError, match="no meter reads"):
        editing.with_gauge(work, bench(), meter)


def test_a_gauge_that_was_here_before_is_one_choice(tmp_path):
    work = job(g=GAUGE | {"condition": "Dented", "customer": {"name": "Aqua"}})
    run(work, out=tmp_path / "a.run")
    (tmp_path / "spoilt.run").write_bytes(b"no run")
    corrected = work.gauges["g"].model_copy(update={"serial": "X 7"})
    save_job(tmp_path / "a.run", Job(gauges={"g": corrected}))
    assert daq.load_job(job_beside(tmp_path / "a.run")).gauges["g"] == corrected
    runs = sorted(tmp_path.glob("*.run"))
    assert editing.earlier_gauges(runs) == []
    (earlier,) = editing.earlier_gauges(runs * 2, simulated=True)
    again = editing.with_gauge(Job(), bench(), earlier.item)
    assert (earlier.title, earlier.protocol, again.customer.name) == ("X 7, Aqua", "short", "Aqua")
    assert again.gauges["X 7"] == corrected.model_copy(update={"condition": "", "customer": None})
    assert editing.known_customers(editing.read_catalogue(tmp_path / "none"), [earlier]) == [
        Customer(name="Aqua")
    ]


@pytest.mark.parametrize(
    ("keys", "sequence"),
    [
        ({"accuracy_class": 1.0}, "c"),
        ({"accuracy_class": 0.6}, "b"),
        ({"accuracy_class": 0.1}, "b"),
        ({"accuracy_class": 0.05}, "a"),
        ({"tolerance": {"absolute": "20 mbar", "of_reading": "0.1 %"}}, "b"),
    ],
)
def test_the_procedure_follows_the_most_exacting_class(keys, sequence):
    work = job(a=dial("left", "1 bar", accuracy_class=2.5), b=dial("top", "10 bar", **keys))
    assert editing.suggest_protocol(work, bench()).protocol == f"dkd-r-6-1-{sequence}"
    assert editing.suggest_protocol(job(a=dial("left", "1 bar")), bench()) is None


def test_a_queue_that_cannot_be_read_is_kept_aside(tmp_path, monkeypatch):
    monkeypatch.setenv("BAROBENCH_HOME", str(tmp_path))
    editing.write_queue("ours.toml", editing.JobQueue())
    (file,) = (tmp_path / "queues").iterdir()
    file.write_bytes(b'{"waiting": [{"job"\xff')
    assert editing.jobs_waiting("ours.toml") == 0
    with pytest.raises(InputError, match="are kept in this file"):
        editing.read_queue("ours.toml")
    assert file.with_suffix(".unread-1").read_bytes().endswith(b"\xff")
    assert editing.read_queue("ours.toml") == editing.JobQueue()
