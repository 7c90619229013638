"""Places in the plain data of a TOML file. The data may be anything that a person typed."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

Keys = tuple[str | int, ...]


def value_at(data: Any, keys: Keys) -> Any:
    """None where there is nothing."""
    for key in keys:
        if isinstance(key, str):
            data = data.get(key) if isinstance(data, dict) else None
        else:
            data = data[key] if isinstance(data, list) and key < len(data) else None
    return data


def with_value(data: Any, keys: Keys, value: Any) -> Any:
    """A copy with this value, or without any if it is None."""
    if not keys:
        return deepcopy(value)
    key, rest = keys[0], keys[1:]
    inner = with_value(value_at(data, (key,)), rest, value)
    if isinstance(key, int):
        items = data if isinstance(data, list) else []
        return [*items[:key], *([] if inner is None else [inner]), *items[key + 1 :]]
    table = {**(data if isinstance(data, dict) else {}), key: inner}
    return {name: each for name, each in table.items() if each is not None}


def is_within(keys: Keys, outer: Keys) -> bool:
    return keys[: len(outer)] == outer


def leaves(data: Any, keys: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """Every single value with its place. Empty tables and lists have none."""
    if isinstance(data, dict | list):
        for key, each in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(each, (*keys, key))
    else:
        yield keys, data


def is_same(one: Any, other: Any) -> bool:
    """Unlike ``==``, this tells 1 from true."""
    return {k: repr(v) for k, v in leaves(one)} == {k: repr(v) for k, v in leaves(other)}


def as_list(value: Any) -> list[Any]:
    """A file may give one name in place of a list of one."""
    return [] if value is None else list(value) if isinstance(value, list) else [value]
