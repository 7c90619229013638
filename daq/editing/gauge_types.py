"""The catalogue of gauge types and customers, changed with its comments kept."""

from collections.abc import Callable
from pathlib import Path

from daq.editing.draft import Draft
from daq.editing.storage import Stored, read_draft, write_draft
from evaluation.base.errors import InputError
from evaluation.base.files import load_toml, validate
from evaluation.certificate.laboratory import settings_path
from evaluation.setup.job import Catalogue, Customer, GaugeType
from evaluation.setup.typed_job import typed_gauge


def catalogue_path() -> Path:
    """This PC's own, beside its laboratory settings."""
    return settings_path().with_name("gauge-types.toml")


def read_catalogue(file: Path | None = None) -> Catalogue:
    """Empty until something is saved."""
    file = file or catalogue_path()
    return load_toml(file, Catalogue) if file.exists() else Catalogue()


def type_of(gauge: GaugeType) -> GaugeType:
    """Without its serial number, its place and its owner."""
    return GaugeType(**{key: getattr(gauge, key) for key in GaugeType.model_fields})


def save_type(name: str, gauge: GaugeType | None, file: Path | None = None) -> Catalogue:
    """In place of the type of this name. None removes it. ``gauge`` may be one of a job."""
    if not name.strip():
        raise InputError("a type needs a name", remedy="Give one, such as its make and range")
    typed = gauge and typed_gauge(type_of(gauge))
    return _changed(file, lambda draft: draft.set(("types", name.strip()), typed))


def save_customer(customer: Customer, file: Path | None = None, remove: bool = False) -> Catalogue:
    """In place of the customer of this name."""
    if not (name := customer.name.strip().casefold()):
        raise InputError("a customer needs a name", remedy="Give one")

    def change(draft: Draft) -> Draft:
        names = [str(each.get("name", "")).strip().casefold() for each in draft.items("customers")]
        typed = None if remove else customer.model_dump(exclude_defaults=True)
        if name in names:
            return draft.set(("customers", names.index(name)), typed)
        return draft.insert(("customers", len(names)), typed) if typed else draft

    return _changed(file, change)


def _changed(file: Path | None, change: Callable[[Draft], Draft]) -> Catalogue:
    """A file of another kind, or one that was spoilt, is left as it is."""
    file = (file or catalogue_path()).absolute()
    read_catalogue(file)
    opened = read_draft(file) if file.exists() else Stored(Draft.parse("format = 1\n"))
    draft = change(opened.draft)
    catalogue = validate(draft.data, Catalogue, file=file)
    file.parent.mkdir(parents=True, exist_ok=True)
    write_draft(draft, file, opened)
    return catalogue
