import re
from pathlib import Path

from evaluation.comparison import builtin_folder, builtin_names, check_printed

PAGE = Path(__file__).parents[3] / "docs" / "published-comparisons.md"


def test_the_page_counts_what_against_finds(builtin):
    rows = re.findall(r"\| `(.+)` \| (\d+) \| (\d+) \| (\d+) \|", PAGE.read_text("utf-8"))
    counts = {}
    for name in builtin_names():
        if files := list(builtin_folder(name).glob("published-*.csv")):
            check = check_printed(builtin(name), *files)
            checked, differing = len(check.figures), len(check.differences)
            counts[name] = [checked, checked - differing, differing]
    assert {name: list(map(int, numbers)) for name, *numbers in rows} == counts
