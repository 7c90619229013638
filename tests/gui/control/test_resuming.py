import subprocess
import sys
from pathlib import Path

from daq.results.evaluate import evaluate_run
from daq.runfile.verify import verify_run
from gui.base.preferences import preferences
from tests.gui.runs import finished_run, stored

RUN_UNTIL_KILLED = """
import sys
from daq.run.session import run_protocol
from tests.protocols.shortened import bench_of, shortened

def stand_still(event):
    if event.kind == "step" and event.data["step"] == 9:
        print("ready", flush=True)
        sys.stdin.read()

run_protocol(shortened("cdg"), bench_of("cdg"), sys.argv[1], simulate=True, listeners=[stand_still])
"""


def test_a_killed_run_is_offered_and_resumed(user, tmp_path):
    out = tmp_path / "killed.run"
    command, root = [sys.executable, "-c", RUN_UNTIL_KILLED, str(out)], Path(__file__).parents[3]
    with subprocess.Popen(command, cwd=root, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline().strip() == b"ready"
        run.kill()
    before = verify_run(out)
    preferences().add_recent(out)
    start = user.page("Start")
    start.reload()
    user.wait(lambda: start.offers)
    assert start.runs[0].unfinished.startswith("Cut off at step 9 of")
    user.click(start.offers[out])
    user.click(user.dialog().confirm)

    user.answer_until(lambda prompt: "continue" in prompt.choices)
    assert "step 9" in user.banner.text.text()
    assert [event for event in stored(out, "command") if event.seq > before.last_seq] == []
    view = user.page("Run").view
    user.wait(lambda: view.results.views.table.rows)
    assert [row[0] for row in view.results.views.table.rows] == ["0.1"]
    user.press("Return")
    user.hand_over()

    after = verify_run(out, before.fingerprint)
    assert after.ok and after.complete
    done = [event.data["step"] for event in stored(out, "step-done")]
    assert done == list(range(1, len(done) + 1))
    assert [p.nominal for p in evaluate_run(out).gauges[2].points] == [0.1, 10, 300]


def test_the_recent_list_tells_each_kind_of_file_apart(user, tmp_path):
    (tmp_path / "letter.run").write_text("Dear customer", "utf-8")
    for path in (tmp_path / "gone.run", tmp_path / "letter.run", finished_run("cdg", tmp_path)):
        preferences().add_recent(path)
    start = user.page("Start")
    start.reload()
    user.settle()
    assert [row[start.table.headings.index("State")] for row in start.table.rows] == [
        "complete, simulated",
        "unreadable",
        "not found",
    ]
    assert not start.offers
    user.click_row(start.table, 2)
    user.click(start.forget)
    user.settle()
    assert [path.name for path in preferences().recent()] == ["finished.run", "letter.run"]
    user.click_row(start.table, 1)
    user.click(start.open)
    user.settle()
    assert "is not a Barobench run file" in user.page("Results").notice.text()


def test_an_abandoned_run_is_no_longer_offered_and_keeps_the_reason(user, tmp_path):
    path, start = tmp_path / "a.run", user.page("Start")
    user.rehearse("dkd-r-6-1-c", path, scripted=False)
    user.press("F12")
    user.wait(lambda: not user.window.running)
    user.window.show_page("Start")
    user.wait(lambda: path in start.offers)
    buttons = start.offers[path].parentWidget().findChildren(type(start.resume))
    user.click(next(each for each in buttons if each.text() == "Abandon…"))
    user.give_reason("Wrong gauge")
    user.wait(lambda: not start.offers)
    assert stored(path, "note")[0].data["text"] == "Abandoned: Wrong gauge"
    assert start.resume.isEnabled()
