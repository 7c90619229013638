"""A typed file's model, which remembers the file: for error messages, and for the run's record."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import PrivateAttr

from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml, validate
from evaluation.base.schema import Schema


class Sourced(Schema):
    _file: Path | None = PrivateAttr(None)
    _text: str = PrivateAttr("")

    @classmethod
    def from_toml(cls, text: str, file: Path | None) -> Self:
        data = parse_toml(text, file or cls.__name__.lower())
        try:
            data = cls.completed(data)
        except InputError as error:
            raise error.at(file=file) from None
        loaded = validate(data, cls, file=file, folder=file.parent if file else None)
        loaded._file, loaded._text = file, text
        return loaded

    @classmethod
    def completed(cls, data: dict[str, Any]) -> dict[str, Any]:
        """A file's data, with what it refers to elsewhere."""
        return data

    @classmethod
    def stored(cls, data: Mapping[str, Any], text: str) -> Self:
        """As a run holds it: in SI, with the text from which it was read."""
        loaded = cls.model_validate(data)
        loaded._text = text
        return loaded

    @property
    def file(self) -> Path | None:
        return self._file

    @property
    def toml(self) -> str:
        return self._text
