"""The published comparisons that come with the product."""

from pathlib import Path

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion

FILE_NAME = "comparison.toml"
_BUILTIN = Path(__file__).parent.parent / "builtin"


def builtin_names() -> list[str]:
    return sorted(path.parent.name for path in _BUILTIN.glob(f"*/{FILE_NAME}"))


def builtin_folder(name: str) -> Path:
    """The folder with the comparison's file and every table that it needs."""
    if name not in builtin_names():
        raise InputError(
            f"there is no file or built-in comparison {name!r}",
            remedy=suggestion(name, builtin_names()),
        )
    return _BUILTIN / name
