"""A standard that names a table: how the table is to be read, and what the reader said of it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, ModelWrapValidatorHandler, ValidationInfo, model_validator

from evaluation.base.errors import InputError
from evaluation.base.pressure_units import Mode
from evaluation.base.schema import TYPED, Schema
from evaluation.base.typed_units import assumptions_in
from evaluation.base.units import unit_assumption

if TYPE_CHECKING:
    from evaluation.setup.bench import Setup


class TableSource(Schema):
    sheet: str | None = None
    """Of the workbook that it names, where several would fit."""
    columns: Mapping[str, str] = Field(default_factory=dict)
    """What the table's headings mean, such as ``{"Anzeige" = "reading (bar)"}``."""
    table_notes: tuple[str, ...] = ()
    """The reader's warnings. A run keeps them, as it keeps the rows."""

    @model_validator(mode="wrap")
    @classmethod
    def _with_notes(
        cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        typed = bool(info.context and info.context.get(TYPED))
        named = isinstance(data, Mapping) and any(
            isinstance(data.get(key), str) for key in ("corrections", "weights")
        )
        if not (named or typed):
            return handler(data)
        notes, modes = assumptions_in(data), []
        if named:
            from evaluation.tables.account import tables_read

            with tables_read() as sources:
                model = handler(data)
            for account in (source.account() for source in sources):
                notes += account.warnings
                modes += [account.mode] if account.mode else []
        else:
            model = handler(data)
            if model.sheet or model.columns:
                notes.append("The keys sheet and columns have no effect: no table is named.")
        found: dict[str, Any] = {}
        if modes and isinstance(model, CertificateSource):
            found["calibrated_in"] = model.calibrated_in or modes[0]
            if found["calibrated_in"] != modes[0]:
                notes.append(
                    f"Its certificate is for {modes[0]} pressure, but calibrated_in says "
                    f"{model.calibrated_in}."
                )
        found["table_notes"] = tuple(dict.fromkeys((*model.table_notes, *notes)))
        return model.model_copy(update={k: v for k, v in found.items() if v})


class CertificateSource(TableSource):
    calibrated_in: Mode | None = None
    """The mode of pressure for which its corrections hold. A DCC, or a unit like psia, tells."""


def check_certificate_modes(setup: "Setup") -> None:
    """A calibration in one mode says nothing about the gauge's zero in another."""
    for name, standard in setup.standards.items():
        if not (isinstance(standard, CertificateSource) and standard.calibrated_in):
            continue
        gauge = setup.instruments.get(getattr(standard, "instrument", ""))
        mode = (gauge.mode if gauge else None) or setup.mode
        if standard.calibrated_in != mode:
            raise InputError(
                f"its certificate is for {standard.calibrated_in} pressure, but it measures "
                f"{mode} pressure here",
                place=f"standards.{name}.corrections",
                remedy=f"Use a certificate in {mode} mode, or correct the bench's mode",
            )


def reading_warnings(setup: "Setup") -> list[str]:
    """What was left out of the bench's tables, and what was assumed of them and of its units."""
    return list(dict.fromkeys(_warnings(setup)))


def _warnings(setup: "Setup") -> Iterator[str]:
    for name, owner in (*setup.standards.items(), *setup.piston_gauges.items()):
        if isinstance(owner, TableSource):
            yield from (f"For {name}: {note}" for note in owner.table_notes)
    for gauge in setup.instruments.values():
        for unit in ((gauge.model_extra or {}).get("unit"), gauge.display_unit):
            if isinstance(unit, str) and (assumed := unit_assumption(unit)):
                yield assumed
