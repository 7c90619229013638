"""Jobs, gauge types, languages and the record's own files, as people type and save them."""

import pytest

from evaluation.base.errors import InputError
from evaluation.base.files import load_toml
from evaluation.certificate.language import load_language
from evaluation.setup.job import Job
from tests.daq.laboratory.support import make_key, make_record, make_run


def saved(folder, text, name="a.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize("grade", ["1.6", '"1.6"', '"1,6"', '" 1.6 %"'])
def test_a_class_is_the_tolerance_however_it_is_typed(tmp_path, grade):
    saved(tmp_path, f"[types.dial]\naccuracy_class = {grade}", "types.toml")
    gauges = f'gauges = {{ a = {{ type = "dial" }}, b = {{ accuracy_class = {grade} }} }}'
    job = load_toml(saved(tmp_path, f'types = "types.toml"\n{gauges}'), Job)
    found = [each.tolerance.of_full_scale for each in job.gauges.values()]
    assert found == pytest.approx([0.016, 0.016])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('gauges.a.accuracy_class = "fine"', "gauges.a.accuracy_class"),
        ('gauges.a.accuracy_class = "1,600.0"', "gauges.a.accuracy_class"),
        ('types = "empty.toml"\ngauges.a.type = "dial"', r"Add \[types.dial\]"),
        ('```toml\norder = "1"\n```', "line 1.*Delete that line"),
    ],
)
def test_a_job_that_is_refused_names_its_cause(tmp_path, text, words):
    saved(tmp_path, "", "empty.toml")
    with pytest.raises(InputError, match=words):
        load_toml(saved(tmp_path, text), Job)


def test_a_languages_code_may_be_in_capitals(tmp_path):
    assert load_language(str(saved(tmp_path, 'code = "FR"'))).code == "fr"
    with pytest.raises(InputError, match="Write two letters"):
        load_language(str(saved(tmp_path, 'code = "French"', "b.toml")))


def test_rules_that_were_lost_in_saving_are_not_taken_for_none(tmp_path):
    record = make_record(tmp_path / "lab")
    saved(record.folder, "\n", "record.toml")
    with pytest.raises(InputError, match=r"record\.toml: is empty"):
        record.issue(make_run(tmp_path / "a.run"), who="Ida")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_that_windows_saved_is_trusted(tmp_path, encoding):
    make_key(tmp_path, "Bea")
    file = tmp_path / "Bea.pem"
    file.write_text(file.read_text(encoding="ascii"), encoding=encoding, newline="\r\n")
    assert make_record(tmp_path / "lab").trust(file, who="Quinn") == ["Bea"]
