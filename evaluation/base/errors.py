"""The error for anything that a person typed or saved wrongly."""

from os import PathLike


class InputError(ValueError):
    """Bad input, told as one line: the file, the place, the problem and the remedy."""

    def __init__(
        self,
        problem: str,
        *,
        file: str | PathLike[str] | None = None,
        place: str | None = None,
        remedy: str | None = None,
    ) -> None:
        self.problem = problem.rstrip(".")
        self.file = None if file is None else str(file)
        self.place = place
        self.remedy = None if remedy is None else remedy.rstrip(".")
        where = ", ".join(part for part in (self.file, place) if part)
        sentences = ". ".join(part for part in (self.problem, self.remedy) if part)
        super().__init__(f"{where}: {sentences}." if where else f"{sentences}.")

    def at(
        self, *, file: str | PathLike[str] | None = None, place: str | None = None
    ) -> "InputError":
        """The same error, with the parts of its location that were not known yet."""
        return InputError(
            self.problem, file=self.file or file, place=self.place or place, remedy=self.remedy
        )
