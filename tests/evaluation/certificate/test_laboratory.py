import re
from pathlib import Path

import pytest

from evaluation.base.errors import InputError
from evaluation.certificate import laboratory as settings
from evaluation.certificate.laboratory import Laboratory, load_laboratory, save_laboratory

SAMPLES = Path(__file__).parents[2] / "samples" / "format-1" / "certificate"


def test_the_format_1_sample_opens():
    laboratory = load_laboratory(SAMPLES / "laboratory.toml")
    assert (laboratory.name, laboratory.country) == ("Prüflabor Beispiel", "DE")
    assert Path(laboratory.logo) == SAMPLES / "logo.svg"
    assert laboratory.least_U(1e6, 1e6, "gauge", "gas") == pytest.approx(10 + 50)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_opens_as_notepad_saves_it(tmp_path, encoding):
    text = (SAMPLES / "laboratory.toml").read_text("utf-8").replace('"logo.svg"', r'"art\new.svg"')
    file = tmp_path / "laboratory.toml"
    file.write_text(text, encoding, newline="\r\n")
    logo = str(tmp_path / "art" / "new.svg")
    clean = load_laboratory(SAMPLES / "laboratory.toml")
    assert load_laboratory(file) == clean.model_copy(update={"logo": logo})


def test_the_built_in_file_holds_the_defaults_and_a_sound_example(tmp_path):
    assert load_laboratory(settings.BUILTIN_SETTINGS) == Laboratory()
    text = settings.BUILTIN_SETTINGS.read_text("utf-8")
    (tmp_path / "all.toml").write_text(re.sub(r"(?m)^# (?=\w+ = |\[\[)", "", text), "utf-8")
    assert load_laboratory(tmp_path / "all.toml").capability[0].high == 20e5


def test_saving_keeps_comments_and_refuses_what_would_not_load(tmp_path, monkeypatch):
    file = tmp_path / "new" / "laboratory.toml"
    monkeypatch.setenv("BAROBENCH_LABORATORY", str(file))
    assert load_laboratory() == Laboratory()
    line = {"high": "2 bar", "relative": "0.01 %"}
    save_laboratory(file, {"name": 'A "B"', "logo": "a.png", "capability": [line]})
    with pytest.raises(InputError, match="country"):
        save_laboratory(file, {"name": "C", "country": "Germany"})
    assert (load_laboratory().name, load_laboratory().capability[0].high) == ('A "B"', 2e5)
    assert "# two letters" in file.read_text("utf-8")
    save_laboratory(file, {"template": "b.typ", "capability": []})
    assert (Path(load_laboratory().template).name, load_laboratory().capability) == ("b.typ", ())


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('[[capability]]\nhigh = 5\nabsolute = "1 Pa"', r"capability\[1\].high: 5 has no unit"),
        ('[[capability]]\nhigh = "5 Pa"', "no uncertainty"),
        ('[[capability]]\nlow = "6 Pa"\nhigh = "5 Pa"\nabsolute = "1 Pa"', "not above low"),
        ('adress = "x"', "'address'"),
        ("format = 2", "newer Barobench"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, problem):
    (tmp_path / "laboratory.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=problem):
        load_laboratory(tmp_path / "laboratory.toml")
