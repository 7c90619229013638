"""The same drivers on real links, with the simulators in another process."""

import re
import sys
from pathlib import Path

import pytest

from daq.bench.load import parse_bench
from daq.results.evaluate import evaluate_events
from daq.run.session import run_protocol
from drivers.errors import LinkError
from drivers.links import open_link
from tests.daq.support import Trial, bench, protocol, started

POSIX = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pseudo-terminals")
# Without a warm-up, the result does not depend on when the client connects.
COLD = {f"instruments.{name}.head_temperature": None for name in ("weak", "strong")}
COLD |= {f"instruments.{name}.simulation.warm_up": 0 for name in ("weak", "strong", "head")}
# Two runs stop at slightly different pressures, which a coarse dial would round a step apart.
FINE = {"instruments.dial.resolution": "0.01 Pa"}
STEPS = [{"do": "zero"}, {"do": "points", "pressures": ["30 Pa", "300 Pa"], "sets": 4}]


@pytest.mark.parametrize("way", [pytest.param("pty", marks=POSIX), "visa"])
def test_a_served_bench_gives_the_result_of_the_one_in_memory(tmp_path, way):
    on, short, events = bench(COLD | FINE), protocol({"steps": STEPS}), []
    (tmp_path / "bench.toml").write_text(on.toml, encoding="utf-8")
    options = ("--seed", 5, "--speed", 200, *["--pty"] * (way == "pty"))
    with started("simulate", tmp_path / "bench.toml", *options) as server:
        text = Path(server.stdout.readline().strip()).read_text(encoding="utf-8")
        text = re.sub(
            r'address = "socket://(.*):(\d+)"', r'address = "TCPIP::\1::\2::SOCKET"', text
        )
        served = parse_bench(text)
        assert served.instruments["head"].address.startswith("/dev/" if way == "pty" else "TCPIP")
        outcome = run_protocol(short, served, listeners=[events.append])
        server.terminate()
        server.wait()
    assert outcome.status == "complete"
    real, virtual = evaluate_events(events), evaluate_events(Trial(short, on, seed=5).events)
    assert real.simulated
    pairs = [
        pair
        for a, b in zip(real.gauges, virtual.gauges, strict=True)
        for pair in zip(a.points, b.points, strict=True)
    ]
    assert len(pairs) == 5
    for one, other in pairs:
        assert one.value == pytest.approx(other.value, abs=other.U / 2)


@POSIX
def test_a_busy_port_is_one_message_and_no_file(tmp_path):
    with started("simulate", "mks-670", "--pty") as server:
        address = server.stdout.readline().strip()
        holder = open_link(address)
        with pytest.raises(
            LinkError, match=rf"^bench.toml, instruments.weak: .*{address}.*program"
        ):
            run_protocol(
                protocol(), bench({"instruments.weak.address": address}), tmp_path / "a.run"
            )
        holder.close()
    assert not list(tmp_path.iterdir())
