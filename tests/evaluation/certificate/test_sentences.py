"""What a certificate says can be translated sentence by sentence."""

import ast
import pickle
import re
from pathlib import Path

import evaluation
from evaluation.base.sentences import Sentence

FOLDER = Path(evaluation.__file__).parent
PRINTING = ("statements", "printed", "printed_workings", "dcc", "dcc_results", "notation", "plot")


def test_no_printed_sentence_is_pasted_together():
    files = [FOLDER / "certificate" / f"{name}.py" for name in PRINTING]
    pasted = [
        (file.name, part.value)
        for file in (*files, *(FOLDER / "methods" / "reduction").glob("*workings.py"))
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.JoinedStr)
        for part in node.values
        if isinstance(part, ast.Constant) and re.search("[a-z]{2} [a-z]{2}", part.value)
        if not part.value.startswith("<?xml")
    ]
    assert not pasted


def test_a_sentence_keeps_its_template_between_processes_and_leaves_users_text_alone():
    said = pickle.loads(
        pickle.dumps(Sentence("{who} is {how}.", who="{late}", how=Sentence("late")))
    )
    assert said == "{late} is late."
    assert said.words({"{who} is {how}.": "{how}: {who}", "late": "spät"}.get) == "spät: {late}"
