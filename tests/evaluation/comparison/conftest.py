import csv
from functools import cache

import pytest

from evaluation.comparison import builtin_folder, compare, load_comparison


@pytest.fixture(scope="session")
def builtin():
    return cache(lambda name: compare(load_comparison(name)))


@pytest.fixture(scope="session")
def printed():
    """A built-in's table as plain text cells, read without the product's reader."""

    def read(name, file):
        with (builtin_folder(name) / f"{file}.csv").open(encoding="utf-8", newline="") as lines:
            return list(csv.DictReader(lines))

    return read


@pytest.fixture
def comparison(tmp_path):
    """Load a comparison.toml from its text, with tables given by name."""

    def load(toml, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text("\n".join(text.split()), encoding="utf-8")
        (tmp_path / "comparison.toml").write_text(toml, encoding="utf-8")
        return load_comparison(tmp_path / "comparison.toml")

    return load


@pytest.fixture
def table(tmp_path):
    """Load a bare table. Its rows are separated by white space."""

    def load(text):
        (tmp_path / "table.csv").write_text("\n".join(text.split()), encoding="utf-8")
        return load_comparison(tmp_path / "table.csv")

    return load
