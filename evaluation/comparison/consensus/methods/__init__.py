"""One module for each way of forming a reference value. Its name is the method's, and its
``METHOD`` says all about it."""

from pkgutil import iter_modules


def method_names() -> list[str]:
    """Without importing any, so that the command line can list them."""
    return sorted(module.name.replace("_", "-") for module in iter_modules(__path__))
