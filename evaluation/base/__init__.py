"""What every folder needs: errors, units, schemas, and the reading and writing of files."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.base.errors import InputError as InputError
    from evaluation.base.files import (
        parse_toml as parse_toml,
        place_name as place_name,
        read_text as read_text,
        validate as validate,
    )
    from evaluation.base.findings import Finding as Finding, listed as listed
    from evaluation.base.places import (
        choose_record as choose_record,
        is_record as is_record,
        record_folder as record_folder,
    )
    from evaluation.base.units import (
        SI_UNITS as SI_UNITS,
        ZERO_CELSIUS as ZERO_CELSIUS,
        convert_from_si as convert_from_si,
        format_duration as format_duration,
        format_pressure as format_pressure,
        parse_quantity as parse_quantity,
        split_quantity as split_quantity,
    )
else:
    __getattr__, __dir__ = exports(__name__)
