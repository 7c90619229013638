"""python gauge_clients.py CLIENT PORT: a session of another project's client with a simulated TPG.

It prints its checks as JSON. These clients are under the GPL, so they are no dependency of
Barobench, and run in a process, or an environment, of their own. It imports nothing of ours.
"""

import json
import math
import sys

PIRANI, DIAPHRAGM = 10.0, 500.0
"""Pa, on channels 1 and 2."""
FULL_SCALE = 1000.0
"""Pa, of the second."""


def _near(value, expected):
    return math.isclose(value, expected, rel_tol=0.02)


def pylablib(port):
    from pylablib.devices.Pfeiffer import TPG260

    with TPG260(port) as gauge:
        yield "opens", gauge.is_opened()
        yield "kinds", [gauge.get_gauge_kind(n) for n in (1, 2)] == ["TPR/PCR", "CMR/APR"]
        yield "status", gauge.get_channel_status(1) == "ok"
        yield "first pressure", _near(gauge.get_pressure(1), PIRANI)
        yield "unit", (gauge.get_units(), gauge.set_units("torr")) == ("mbar", "torr")
        yield "second pressure, in Torr", _near(gauge.get_pressure(2), DIAPHRAGM)
        yield "filter", gauge.set_measurement_filter("slow", 2) == "slow"
        yield "not switchable", gauge.is_enabled(1) is None


def hvl_ccb(port):
    from hvl_ccb.dev.pfeiffer_tpg import PfeifferTPG

    gauge = PfeifferTPG({"port": port}, {"model": "TPGx6x"})
    gauge.start()
    try:
        yield "sensors", gauge.number_of_sensors == 2
        status, mbar = gauge.measure(1)
        yield "pressure", status == "Ok" and _near(100 * mbar, PIRANI)
        yield "all pressures", _near(100 * gauge.measure_all()[1][1], DIAPHRAGM)
        yield "full scale", gauge.get_full_scale_mbar()[1] == FULL_SCALE / 100
        gauge.set_full_scale_unitless([5, 4])
        yield "full scale set", gauge.get_full_scale_mbar() == [1000, 100]
    finally:
        gauge.stop()


CLIENTS = {"pylablib": pylablib, "hvl_ccb": hvl_ccb}

if __name__ == "__main__":
    print(json.dumps([(name, bool(held)) for name, held in CLIENTS[sys.argv[1]](sys.argv[2])]))
