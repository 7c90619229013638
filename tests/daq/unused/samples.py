"""What the walk changes each key to, and the few keys that it cannot hold to an effect.

A name is that of a key in any table, or such as ``Piston.area`` in one kind of table.
"""

from datetime import date

from daq.bench.model import MeterChannel, Place
from daq.protocol.sections import Settling
from daq.protocol.steps.until import Awaited, UntilTable
from evaluation.setup.expected import Expected
from evaluation.setup.gauge import FromJob
from evaluation.setup.job import GaugeType
from evaluation.setup.measuring_range import MeasuringRange
from tests.daq.unused.schemas import SCENES

DESCRIBE = {
    *("Bench.name", "Bench.description", "Protocol.name", "Protocol.description"),
    *("Instrument.description", "Instrument.serial", "Instrument.certificate"),
    *("Instrument.calibrated_by", "Instrument.calibrated", "Instrument.due"),
    *("comparison.Results.name", "comparison.Component.name"),
}
"""They are for people. Those of an instrument are printed where it enters a result."""

OF_PLACES = (Place, MeterChannel, FromJob, GaugeType, Expected)
OF_WAITS = (Settling, UntilTable, Awaited)
ELSEWHERE = {
    *("Bench.simulated", "Bench.simulator", "simulation", "Protocol.bench"),
    *("Laboratory.logo", "Laboratory.template", "dcc", "registered", "correct_drift"),
    *("Bench.places", "Instrument.from_job", "Job.types", "accuracy_class", "typed_room"),
    "expected",  # tests/daq/protocol/test_forecast.py walks its keys
    *("Protocol.settling", "target_U", "most_sets"),  # these in tests/daq/sequencer/waiting
    *(f"{table.__name__}.{key}" for table in OF_WAITS for key in table.model_fields),
    *(f"{table.__name__}.{key}" for table in OF_PLACES for key in table.model_fields),
    *(f"Item.{key}" for key in (*MeasuringRange.model_fields, "place", "type", "customer")),
}
"""Read by the simulators, the typesetter, and those of jobs, DCCs and the record, tested apart."""

CHECKED = {
    *("format", "do", "kind", "Method.method", "Instrument.model", "mode", "Protocol.gas"),
    *("includes_transpiration", "calibrated_in", "predict_reading"),
    *("instrument", "thermometer", "fill", "fill_thermometer", "inlet", "valve", "Weight.name"),
    "ForceBalanced.residual_gauge",  # its scene is in gauge mode; test_primary.py has its effect
    *("high", "low", "vessel", "cell", "seal", "displacement"),
    *("file", "comparison.Assumption.lab", "comparison.Merge.point", "comparison.Normalising.to"),
}
"""Statements and names, whose effect is that what does not fit them is refused."""

SOMETIMES = {
    *("Instrument.full_scale", "Balance.trim", "Balance.u_trim", "Balance.most_trim"),
    *("Weight.density", "Weight.u_density", "outlier_significance", "Laboratory.rounding"),
    *("Setting.floor", "Sampling.interval", "Sampling.patience", "Protocol.after_pause"),
    *(f"Stability.{key}" for key in ("scatter", "slope", "floor", "timeout", "fallback", "roles")),
    *("subtract_zero", "comparison.Results.date"),
}
"""They are in use, but wait for certain readings or mishaps. One scene at least must show it."""

STILL_READ = {"residual_gauge"}
"""Where it has no effect on a result, the instrument that it names is read all the same."""

NOMINAL = ({"piston_gauges", "area"}, {"stage", "ratio"}, {"metered", "meter_conductance"})
"""The uncertainty of a nominal value must be typed, and only a simulation draws from it."""

BY_DIMENSION = {
    "pressure": ["3 Pa"],
    "inverse pressure": ["1e-9 /Pa"],
    "pressure rate": ["3 kPa/s"],
    "time": ["7 s"],
    "rate": ["1e-9 /s"],
    "temperature": ["50 °C"],
    "temperature difference": ["0.3 K"],
    "length": ["3 mm"],
    "volume": ["0.1 cm³"],
    "throughput": ["1e-3 mbar·L/s"],
    "mass": ["0.5 mg"],
    "density": ["30 kg/m³"],
    "voltage": ["1 mV"],
    "fraction": ["0.3 %"],
}
BY_TYPE = {str: ["changed"], int: [3], float: [1.5], date: [date(2021, 3, 4)]}


def declared(value, u):
    return [{"value": value, "u": u}]


def gauge(case):
    names = case.data["bench"]["roles"]["gauges"]
    return names if isinstance(names, str) else names[0]


def point(n, factor=1.0):
    """So many times the pressure of the lowest point, or with -1 of the highest."""

    def typed(case):
        pressures = sorted(s.pressure for s in case.first.steps if s.is_point and s.pressure)
        return f"{pressures[n] * factor:.9g} Pa"

    return typed


def wired(case):
    return [name for name, table in case.bench.instruments.items() if table.address][:1]


def tolerance(case):
    return {gauge(case): {"tolerance": {"of_reading": "0.1 %"}}}


LINE = [{"name": "own", "absolute": point(0, 1e-3), "relative": "0.1 %"}]
SAMPLES = {
    # The bench
    "gravity": declared("9.79 m/s²", "1e-5 m/s²"),
    "gas": ["He"],
    "liquid": [{"name": "water", "density": declared("998 kg/m³", "1 kg/m³")[0]}],
    "surface_tension": declared("31 mN/m", "2 mN/m"),
    "meters": [{"dmm": {"instruments": wired, "absolute": "1 mV"}}],
    "piston_gauges": [{"spare": SCENES["piston-gauge"]["bench"]["piston_gauges"]["tester"]}],
    "Bench.budget": [LINE],
    "Job.budget": [LINE],
    "OwnLine.gauges": [["spare"], "room", "vessel", "gas", "chamber"],
    "OwnLine.lowest": [point(-1)],
    "OwnLine.highest": [point(0)],
    "display_unit": ["Torr"],
    "significant_digits": [2],
    "range_start": ["-3 mPa"],
    "full_scale": [point(-1, 1.5), point(0)],
    "limit": [point(0, 1e-6)],
    **dict.fromkeys(("Options.limit", "LeakTable.limit"), ("1 kPa/s",)),
    "filament_limit": [point(0, 1e-6)],
    "isolation": ["spare"],
    "safe": ["close", "open", "hold"],
    "scale": declared(0.97, 0.01),
    "up_to": [point(0)],
    "ReferenceGauge.drift_per_year": [{"relative": "10 ppm"}],
    "rise": declared("1e-4 Pa", "1e-5 Pa"),
    "background": declared("2e-4 Pa/s", "1e-5 Pa/s"),
    "site_gravity": ["9.79 m/s²"],
    "line_limit": [point(0, 1e-6)],
    "volume_share": ["90 %"],
    "share": declared(0.9, 0.001),
    "backstreaming": declared(0.03, 0.001),
    "distortion": declared("1e-6 /MPa", "1e-7 /MPa"),
    "columns": [{"Anzeige": "reading (bar)"}],
    "correlation": [-0.8],
    "most_trim": ["1 mg"],
    "loads": [[{"nominal": point(0), "weights": ["B"]}]],
    "FixedLoad.weights": [["A"]],
    "tare": [["piston", "B"]],
    "monitor": ["room"],
    "residual_gauge": ["barometer", "above", "bell-jar"],
    "output": [{"high": "10 V"}],
    "Output.low": ["0 mA", "1 V"],
    "Output.high": ["10 mA", "5 V"],
    "shunt": declared("100 Ω", "1 Ω"),
    "Output.supply": declared("12 V", "1 V"),
    # The protocol
    "Protocol.ranges": [[{"up_to": "10 Pa", "factor": 0.1}]],
    "Protocol.conditions": [[{"role": "gauges", "max": "1e-9 Pa", "fallback": "warn"}]],
    "Protocol.stability": [{"window": "20 s", "timeout": "1 min"}],
    "Setting.tolerance": ["1e-6 ppm"],
    "Setting.floor": [point(-1)],
    "deepest": ["-0.5 bar"],
    "Setting.timeout": ["0.5 s"],
    "Stability.floor": [point(-1)],
    "Stability.scatter": ["50 %", "1e-6 ppm"],
    "Stability.slope": ["50 %", "1e-6 ppm"],
    "Stability.roles": ["gauges"],
    "patience": ["0.01 s"],
    "log_interval": ["7 s"],
    "PointsTable.pressures": [[point(-1)]],
    "PointsTable.optional": [[point(0)]],
    "scope": [[{"role": "gauges", "lowest": point(-1)}]],
    "Scope.lowest": [point(-1), point(0)],
    "Scope.highest": [point(0, 0.5)],
    "SetTable.pressure": [point(0, 1.01)],
    "role": ["gauges", "standard"],
    "Range.up_to": [point(-1)],
    "min": ["1 kPa", "100 °C"],
    "max": ["1 GPa", "100 °C", "1 °C"],
    "max_change": ["1e-15 Pa", "1e-9 K"],
    "action": ["clear-tare", "stop", "degas"],
    "CommandTable.value": [False, True],
    "outlier_significance": [0.9999],
    "Options.trials": [2000],
    "least_U": ["2 %"],
    "rotors_from": [point(-1)],
    "viscosity_coefficient": ["0.02 /Pa"],
    # The job and the laboratory
    "Job.gauges": [lambda case: {gauge(case): {"serial": "17"}}],
    "Item.tolerance": [{"of_reading": "1 %"}],
    "Tolerance.ranges": [[{"low": "-1 bar", "high": point(-1, 1.001), "of_reading": "7 %"}]],
    "ToleranceRange.low": [point(-1)],
    "ToleranceRange.high": [point(0)],
    "amount": ["0.3 Pa"],
    "false_accept_risk": ["2 %"],
    "in_tolerance": ["90 %"],
    "capability": [[{"high": "1 GPa", "absolute": point(-1, 0.3), "relative": "30 %"}]],
    "Capability.low": [point(-1)],
    "Capability.high": [point(0)],
    "Capability.absolute": [point(-1)],
    "Capability.relative": ["90 %"],
    "language": ["de"],
    "country": ["de"],
    # The comparison
    "laboratory_columns": [{"traceable_to": "ignore"}],
    "comparison.Results.columns": [{"cycle": "ignore"}, {"ratio": "ignore", "u": "ratio"}],
    "comparison.Transfer.columns": [{"value": "ignore", "other": "value"}],
    "comparison.Link.columns": [{"U (Pa)": "ignore", "wide (Pa)": "U (Pa)"}],
    "comparison.Results.value": ["again", "spare"],
    "comparison.Results.lab": ["E"],
    "comparison.Results.gauges": ["g2"],
    "comparison.Results.uncertainty": [[{"column": "u", "k": 2.0}]],
    "unit": ["%"],
    "nominal_unit": ["kPa"],
    "join": ["better.csv"],
    "assume": [[{"lab": "A", "u": "0.001", "reason": "why"}]],
    "normalise": [{"to": "all", "at": "100 Pa"}],
    "comparison.Normalising.at": ["10 Pa"],
    "comparison.Component.column": ["u_b", "again", "spare"],
    "comparison.Assumption.u": ["0.002"],
    "comparison.Correction.lab": ["A"],
    "comparison.Merge.into": ["200 Pa"],
    "comparison.Assumption.nominal": ["10 Pa"],
    "comparison.Assumption.column": ["spare"],
    "labs": ["D", "A"],
    "lowest": ["50 Pa"],
    "skip": [["10 Pa"]],
    "comparison.Transfer.column": ["other"],
    "part_of": ["spare"],
    "sigma_pt": ["0.01 Pa"],
    "comparison.Settings.schedule": [[{"lab": "A", "start": date(2020, 1, 2)}]],
    "comparison.Published.file": ["printed.csv"],
    "highest_points": [1],
    "leave_out": [{"A": "late"}],
    "comparison.ReferenceRule.laboratory": ["B"],
    "significance": [0.9],
    "comparison.ReferenceRule.trials": [2000],
    **dict.fromkeys(("comparison.Link.d", "own_d"), ("d2", "d")),
    **dict.fromkeys(("comparison.Link.U", "own_U"), ("wide",)),
}
"""Where these are not given, a value is made from the key's type. Functions take the case."""

FIRST = {
    "display_unit": {"significant_digits": 2},
    "dial": {"resolution": "1 Pa"},
    "floor_adds": {"floor": "0.02 Pa"},
    "Options.trials": {"trials": 1000},
    "fit_weights": {"fit": True},
    "fit_offset": {"fit": True},
    "correct_transpiration": {"reference_temperature": None, "viscous_above": None},
    "patience": {"interval": "0.5 s"},
    "CommandTable.otherwise": {"action": "heater", "value": True, "otherwise": "Heat it."},
    "CommandTable.optional": {"role": "absent", "otherwise": None},
    "CheckTable.optional": {"role": "absent"},
    "MeasureTable.optional": {"role": "absent"},
    "guard_band": {"decision_rule": "guard-band", ("job", "gauges"): tolerance},
    "false_accept_risk": {"decision_rule": "guard-band", ("job", "gauges"): tolerance},
    "in_tolerance": {
        "decision_rule": "guard-band",
        "false_accept_risk": "2 %",
        ("job", "gauges"): tolerance,
    },
    "uncertainty_ratio": {("job", "gauges"): tolerance},
    "Tolerance.combine": {"absolute": point(0, 1e-3)},
    "ToleranceRange.combine": {"absolute": point(0, 1e-2)},
    "decision_rule": {("job", "gauges"): tolerance},
    "part_of": {
        ("comparison", "results", 0, "uncertainty"): [{"column": "u"}, {"column": "spare"}],
        ("comparison", "results", 0, "assume"): [
            {"lab": "D", "column": column, "u": "0.0004", "reason": "why"}
            for column in ("u", "spare")
        ],
    },
    "comparison.Results.date": {("comparison", "transfer", "drift"): "correct"},
}
"""Other keys, of its table or with their path, without which a key has nothing to act on."""

ONE_OF = [{"u", "U", "half_width"}, {"pressures", "count"}, {"times", "values"}]
