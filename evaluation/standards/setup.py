"""A bench as evaluation sees it, with its standards."""

from collections.abc import Iterable, Mapping
from typing import Self

from pydantic import model_validator

from evaluation.setup.apparatus import Apparatus
from evaluation.standards.catalog import AnyStandard
from evaluation.standards.standard import Standard


class Setup(Apparatus):
    standards: Mapping[str, AnyStandard] = {}
    """One table for each standard."""

    @model_validator(mode="after")
    def _corrected_once(self) -> Self:
        self.check_transpiration()
        return self

    def check_transpiration(self) -> None:
        for name, standard in self.standards.items():
            standard.check_transpiration(self, name)

    def check_certificate_modes(self) -> None:
        for name, standard in self.standards.items():
            standard.check_mode(self, name)

    def standards_behind(self, names: Iterable[str | None]) -> dict[str, Standard]:
        """These standards and those on which they rest, in the order of the bench file."""
        own = {name for name in names if name and name in self.standards}
        own |= {other for name in own for other in self.standards[name].named_standards().values()}
        return {name: each for name, each in self.standards.items() if name in own}
