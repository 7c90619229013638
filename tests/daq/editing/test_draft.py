"""Edits change what they should in a file's text, and nothing else."""

import tomllib
from datetime import date

import pytest
from hypothesis import given, settings, strategies as st

from daq import builtin
from daq.bench.load import parse_bench
from daq.editing import bench, protocol
from daq.editing.data import leaves
from daq.editing.draft import Draft
from daq.editing.storage import read_draft, read_rescue, rebased, write_draft, write_rescue
from evaluation.base.errors import InputError

FILES = sorted([*builtin.BENCHES.glob("*.toml"), *builtin.PROTOCOLS.glob("*.toml")])
STEPS = """\
# Title
name = "x"  # why

# About one
[[steps]]
do = "one"

# ---- Second part

# About the loop
[[steps]]  # three days
do = "repeat"

# About two
[[steps.steps]]
do = "two"
"""


def changed_lines(old, new):
    before, after = old.text.splitlines(), new.text.splitlines()
    return [x for x in before if x not in after], [x for x in after if x not in before]


def test_a_new_value_keeps_the_comment_on_its_line():
    old = read_draft(builtin.BENCHES / "cdg-bench.toml").draft
    new = old.set(("instruments", "s1", "resolution"), "2e-5 Torr")
    assert changed_lines(old, new) == (
        ['resolution = "1e-5 Torr"    # one digit on range ×1'],
        ['resolution = "2e-5 Torr"    # one digit on range ×1'],
    )


def test_rows_keep_their_comments():
    old = Draft.parse("rows = [\n  # first\n  {a=1},  # one\n  {a=2},  # two\n]  # all\n")
    new = old.set(("rows", 0, "a"), 5).insert(("rows", 2), {"a": 3})
    assert tomllib.loads(new.text) == {"rows": [{"a": 5}, {"a": 2}, {"a": 3}]}
    for kept in ("# first\n", "{ a = 5 },  # one\n", "{a=2},  # two\n", "]  # all\n"):
        assert kept in new.text


def test_a_step_takes_its_comment_into_a_loop_and_leaves_the_heading():
    draft, keys = protocol.move_step(Draft.parse(STEPS), ("steps", 0), down=True)
    assert keys == ("steps", 0, "steps", 0)
    assert draft.text == (
        '# Title\nname = "x"  # why\n\n# ---- Second part\n\n'
        '# About the loop\n[[steps]]  # three days\ndo = "repeat"\n\n'
        '# About one\n[[steps.steps]]\ndo = "one"\n\n'
        '# About two\n[[steps.steps]]\ndo = "two"\n'
    )


def test_a_removed_step_takes_only_its_own_comment():
    assert Draft.parse(STEPS).remove(("steps", 0)).text == STEPS.replace(
        '\n# About one\n[[steps]]\ndo = "one"\n', ""
    )


@pytest.mark.parametrize(
    "text",
    [
        STEPS,
        'steps = [{do = "one"}, {do = "repeat", steps = [{do = "two"}]}]  # why',
        '[[steps]]\ndo = "one"\n[[steps]]\ndo = "repeat"\nsteps = [{do = "two"}]  # why',
    ],
)
def test_a_step_walks_through_a_loop_and_back_in_any_layout(text):
    draft, keys = Draft.parse(text), ("steps", 0)
    visited = []
    for down in [True] * 4 + [False] * 4:
        draft, keys = protocol.move_step(draft, keys, down)
        assert draft.get(*keys, "do") == "one"
        visited.append(keys[1::2])
    assert visited == [(0, 0), (0, 1), (1,), (1,), (0, 1), (0, 0), (0,), (0,)]
    assert tomllib.loads(draft.text) == tomllib.loads(text)
    assert "# why" in draft.text


@pytest.mark.parametrize(
    "text",
    [
        "a.b.c = 1  # kept",
        "a = {b = {c = 1}}  # kept",
        "[a.b]\nc = 1  # kept",
        "[a]\nb.c = 1  # kept",
        "[ 'a' . \"b\" ]  # kept\n  c=1",
    ],
)
def test_every_spelling_of_a_table_can_be_added_to(text):
    draft = Draft.parse(text).set(("a", "b", "d"), 2).set(("a", "e"), "x").set(("top",), True)
    assert tomllib.loads(draft.text) == {"a": {"b": {"c": 1, "d": 2}, "e": "x"}, "top": True}
    assert "  # kept" in draft.text


values = st.one_of(
    st.text(max_size=8),
    st.sampled_from(["a\nb.csv", "C:\\new\\t.csv", '"""', "# no", "[x]", date(2030, 6, 30)]),
    st.floats(allow_nan=False),
    st.integers(-9, 9),
    st.booleans(),
)


@settings(max_examples=40)
@given(st.sampled_from(FILES), st.data(), values)
def test_any_value_of_a_built_in_file_changes_in_its_own_line(file, data, value):
    old = read_draft(file).draft
    keys, _ = data.draw(st.sampled_from(list(leaves(old.data))))
    new = old.set(keys, value)
    assert dict(leaves(tomllib.loads(new.text))) == dict(leaves(old.data)) | {keys: value}
    before, after = old.text.split("\n"), new.text.split("\n")
    assert sum(a != b for a, b in zip(before, after, strict=True)) <= 1


def test_a_new_name_reaches_all_that_named_the_old_one():
    old = read_draft(builtin.BENCHES / "cdg-bench.toml").draft
    draft = bench.rename(old, "instruments", "s1", "head 1.a")
    draft = bench.rename(draft, "instruments", "r1", "low")
    draft = bench.rename(draft, "instruments", "s1-valve", "v1")
    draft = bench.rename(draft, "standards", "reference-low", "lowest")
    loaded = parse_bench(draft.text)
    assert loaded.roles["gauges"] == ("head 1.a", "s2", "s3")
    assert loaded.instruments["head 1.a"].isolation == "v1"
    assert loaded.standards[loaded.roles["standard"][0]].instrument == "low"
    assert '[instruments."head 1.a"]  # 698A' in draft.text
    assert draft.text.count("#") == old.text.count("#")
    with pytest.raises(InputError, match="taken"):
        bench.rename(old, "instruments", "s1", "s2")


def test_saving_keeps_what_another_program_wrote_meanwhile(tmp_path):
    file = tmp_path / "b.toml"
    file.write_bytes('name = "Büro"  # °C\r\n'.encode("utf-16"))
    opened = read_draft(file)
    assert write_draft(opened.draft, file, opened) is None
    file.write_text('name = "theirs"\n', encoding="utf-8")
    kept = write_draft(opened.draft.set(("name",), "mine"), file, opened)
    assert file.read_text(encoding="utf-8") == 'name = "mine"  # °C\n'
    assert kept.read_text(encoding="utf-8") == 'name = "theirs"\n'


def test_a_table_is_still_found_from_another_folder(tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "w.csv").touch()
    draft, places = Draft.parse('weights = "w.csv"'), [("weights",)]
    assert rebased(draft, places, tmp_path / "a", tmp_path).get("weights") == "a/w.csv"
    elsewhere = rebased(draft, places, tmp_path / "a", tmp_path / "b")
    assert elsewhere.get("weights") == (tmp_path / "a" / "w.csv").as_posix()


def test_a_damaged_rescue_file_is_passed_over(tmp_path):
    rescue, opened = tmp_path / "rescue.json", read_draft(FILES[0])
    write_rescue(rescue, Draft.parse(STEPS), opened)
    assert read_rescue(rescue) == (Draft.parse(STEPS), opened)
    rescue.write_bytes(rescue.read_bytes()[:50])
    assert read_rescue(rescue) is None
