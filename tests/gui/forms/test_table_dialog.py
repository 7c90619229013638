"""A table that is not understood is put right in the window."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from evaluation.base.units import parse_quantity
from tests.gui.filling import Editor


def test_a_meaning_is_set_and_the_comparison_follows(user, tmp_path):
    table = "Labor,value (Pa),u,note\nA,1,1,x\nB,3,1,\nMean,2,1,\n"
    (tmp_path / "t.csv").write_text(table, encoding="utf-8")
    user.will_pick(tmp_path / "t.csv")
    user.press("Ctrl+T")
    user.settle()
    dialog = user.dialog()
    assert (dialog.use.currentData(), dialog.confirm.isEnabled()) == ("comparison", False)
    assert "line 4 ('Mean' is a summary" in dialog.notes.toPlainText()
    meaning = dialog.table.cellWidget(0, 3)
    QTest.keyClicks(meaning, "lab")
    QTest.keyClick(meaning, Qt.Key.Key_Return)
    user.settle()
    assert dialog.typed.toPlainText() == 'columns = {Labor = "lab"}'
    user.click(dialog.confirm)
    user.settle()
    page = user.page("Comparison")
    assert [(each.lab, each.d) for each in page.shown.outcome.equivalence] == [("A", -1), ("B", 1)]
    assert "2 remarks" in page.status.text()


def test_a_weight_set_that_is_refused_is_put_right_in_the_bench_editor(user, monkeypatch, tmp_path):
    editor = Editor(user, monkeypatch, "Bench")
    bench = tmp_path / "b.toml"
    bench.write_text('mode = "gauge"\n[standards.b]\nkind = "pressure-balance"\n', "utf-8")
    editor.open(bench)
    editor.go("standards", "b")
    (tmp_path / "w.csv").write_text("name,mass (g),u_mass,Dichte (g/cm3)\nP,200,0.1,7.8\n", "utf-8")
    user.will_pick(tmp_path / "w.csv")
    editor.click("From a file…")
    editor.settle()
    editor.click("Set its columns…")
    user.settle()
    dialog = user.dialog()
    user.choose(dialog.table.cellWidget(3, 3), "density")
    user.settle()
    user.click(dialog.confirm)
    editor.settle()
    (weight,) = editor.page.document.draft.items("standards", "b", "weights")
    assert parse_quantity(weight["density"], "density") == 7800
