"""Every driver against every fault, and against the conventions that all drivers share."""

import json

import pytest

from drivers.catalog import driver_class, model_names
from drivers.clock import VirtualClock
from drivers.errors import CommandError, IdentityError, NoReplyError, ReplyError
from drivers.links import LineSettings, MemoryLink
from drivers.reading import Status
from simulators.single import single_port
from tests.drivers.script import Script
from tests.drivers.trials import CASES, ECHOING, START, Rig, storm, trial

FAULTS_IN_ALL = 10_000
MOST_SEEDS = 50
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def test_every_wired_model_has_a_case():
    wired = {model for model in model_names() if driver_class(model).wired}
    assert {case.model for case in CASES} == wired


@each_case
def test_no_fault_gives_a_wrong_reading_and_the_link_recovers(case):
    struck = 0
    for seed in range(MOST_SEEDS):
        for fault in case.faults:
            outcome = trial(case, fault, seed, echo=case in ECHOING and seed % 2 == 1)
            assert not outcome.wrong, (fault, seed)
            assert outcome.recovered, (fault, seed, outcome.last)
            # A fault that found nothing to strike does not count.
            struck += outcome.struck
        if struck * len(CASES) >= FAULTS_IN_ALL:
            return
    pytest.fail(f"only {struck} faults struck")


@each_case
def test_faults_on_top_of_each_other(case):
    good, wrong = storm(case, seed=1, turns=150)
    assert not wrong
    assert 60 < good < 150


@each_case
def test_a_recorded_reading_decodes_alike_without_a_wire(case):
    rig = Rig(case)
    assert rig.link.take_traffic() == []
    rig.driver.connect()
    rig.step()
    rig.link.take_traffic()
    reading = rig.driver.read()
    assert reading.status is Status.OK and rig.is_true(reading)
    assert reading.unit == rig.driver.unit
    assert (reading.mode is not None) == (reading.unit == "Pa")
    received = b"".join(data for sent, data in rig.link.take_traffic() if not sent)
    assert reading.raw in received

    kind = type(rig.driver)
    replayed = kind(None, rig.driver.options, rig.clock)
    replayed.restore(json.loads(json.dumps(rig.driver.settings)))
    assert replayed.decode(reading.raw) == reading
    assert isinstance(kind.line(rig.driver.options), LineSettings)


@each_case
def test_connecting_moves_nothing_and_settings_stay_put(case):
    rig = Rig(case)
    before = rig.place.value, rig.instrument.state(START)
    rig.driver.connect()
    assert (rig.place.value, rig.instrument.state(rig.clock.now())) == before
    settings = rig.driver.settings
    rig.clock.sleep(3600)
    rig.driver.read()
    rig.driver.refresh()
    assert rig.driver.settings is settings


@each_case
def test_a_silent_instrument_is_one_clear_message(case):
    kind, clock = driver_class(case.model), VirtualClock(START)
    link = MemoryLink(Script(deaf=True), clock, "COM7")
    driver = kind(link, kind.Options(**case.options), clock)
    with pytest.raises(NoReplyError, match=r"COM7.*Check"):
        driver.connect()
    reading = driver.read()
    assert (reading.status, reading.value) == (Status.NO_REPLY, None)


@each_case
@pytest.mark.parametrize("other", ["mks-670", "keysight-34970a", "vat-590", "inficon-cdg"])
def test_another_model_at_the_address_is_refused(case, other):
    if other in (case.model, case.options.get("meter")):
        other = "mks-srg3"
    kind, clock = driver_class(case.model), VirtualClock(START)
    link = MemoryLink(single_port(other, start=START), clock)
    with pytest.raises((IdentityError, NoReplyError, ReplyError)):
        kind(link, kind.Options(**case.options), clock).connect()


@each_case
def test_a_bad_action_sends_nothing(case):
    rig = Rig(case)
    with pytest.raises(CommandError, match="no action"):
        rig.driver.perform("explode")
    for name, action in rig.driver.actions.items():
        if action.takes:
            for value in ("1\r\nO:", None, float("nan")):
                with pytest.raises(CommandError, match=name):
                    rig.driver.perform(name, value)
    assert rig.link.take_traffic() == []


@pytest.mark.parametrize("fault", ["no-reply", "late", "cut", "garbled", "noise"])
@pytest.mark.parametrize("model", ["vat-590", "switched-valve", "modbus-relay"])
def test_a_valve_closes_despite_a_bad_reply(model, fault):
    rig = Rig(next(case for case in CASES if case.model == model))
    rig.driver.connect()
    rig.driver.perform("open")
    assert rig.place.value == 1
    rig.port.inject(fault, rig.clock.now(), delay=1.5)
    rig.driver.perform("close")
    assert rig.place.value == 0 and rig.port.log
