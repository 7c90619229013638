import json
import math
import sys

from daq.protocol.load import parse_protocol
from gui.content.calls import Call
from gui.control.requests import calibration
from gui.shell import calling
from tests.protocols.shortened import bench_of

SCRIPT = """
import json, sys
with open(sys.argv[1], "a", encoding="utf-8") as out:
    out.write(json.dumps([sys.argv[2], json.load(sys.stdin)]) + "\\n")
"""
TEXT = 'Kühler prüfen; "$(date)" > x'


def test_a_prompt_a_hold_and_the_end_each_call_the_users_command(user, tmp_path, monkeypatch):
    script, heard, sounds = tmp_path / "call me.py", tmp_path / "heard", []
    script.write_text(SCRIPT, "utf-8")
    heard.touch()
    monkeypatch.setattr(calling, "_sound", lambda: sounds.append(1))
    user.press("Ctrl+Shift+A")
    user.dialog().command.setText(f'"{sys.executable}" -S "{script}" "{heard}" $HOME,*;')
    user.click(user.dialog().confirm)

    def calls(count):
        user.wait(lambda: heard.read_text("utf-8").count("\n") == count)
        return json.loads(heard.read_text("utf-8").splitlines()[-1])

    protocol = parse_protocol(f"name = 'a'\nsteps = [{{ do = 'prompt', text = '{TEXT}' }}]")
    path, bench = tmp_path / "a.run", bench_of("dkd-r-6-1-c")
    monkeypatch.setattr(user.window, "isActiveWindow", lambda: False)
    user.window.start(calibration(protocol, bench, path, speed=math.inf, scripted=False))
    argument, first = calls(1)
    assert argument == "$HOME,*;"
    assert (first["event"], first["text"], first["step"]) == ("prompt", TEXT, 1)
    assert first["run"] == str(path) and first["simulated"] and not first["alarm"]
    notice = user.window.caller.notice
    assert notice.isVisible() and notice.text.text() == TEXT and sounds == [1]
    user.window.live.control.pause()
    assert calls(2)[1]["event"] == "hold"
    user.window.live.abort()
    last = calls(3)[1]
    assert (last["event"], last["outcome"]) == ("end", "aborted") and len(sounds) == 3
    notice.hide()


def test_a_command_that_is_missing_fails_or_hangs_is_reported(user, monkeypatch):
    caller, bar = user.window.caller, user.window.statusBar()
    for line, seconds, said in (
        ("no-such-program-here", 60, "could not be started"),
        (f'"{sys.executable}" -S -c "import sys; sys.exit(\'no mail\')"', 60, "status 1. no mail"),
        (f'"{sys.executable}" -S -c "import time; time.sleep(50)"', 0.1, "was stopped"),
    ):
        monkeypatch.setattr(calling, "COMMAND_SECONDS", seconds)
        caller.run_command(line, Call("end", "Complete."))
        user.wait(lambda said=said: said in bar.currentMessage())
