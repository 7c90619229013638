from daq.bench.load import load_bench
from daq.rig.serving import ServedBench
from daq.runfile.verify import verify_run
from tests.gui.runs import stored


def test_a_served_bench_is_monitored_and_its_wire_is_shown(user, tmp_path):
    bench, out = tmp_path / "served.toml", tmp_path / "log.run"

    def readings(source):
        return sum(event.source == source for event in stored(out, "reading"))

    with ServedBench(load_bench("dkd-r-6-1-c-bench"), speed=5) as served:
        bench.write_text(served.bench_text(), "utf-8")
        user.click(user.page("Start").monitor)
        setup = user.page("Set-up")
        user.will_pick(bench)
        user.click(setup.bench.browse)
        assert not setup.simulate.isChecked()
        user.type(setup.interval, "0,1 s")
        user.type(setup.file, str(out))
        user.click(setup.start)
        user.wait(lambda: user.window.live and user.window.live.has_begun)
        view = user.page("Run").view
        view.tabs.setCurrentWidget(view.wire)
        user.wait(lambda: view.wire.text.toPlainText().count("→ FETC? 1\\r\\n") >= 5)
        user.wait(lambda: readings("room-thermometer") >= 3)
        assert "Monitoring" in user.banner.word.text() and view.heading.simulated.isVisible()
        assert view.readouts.cards["room-thermometer"].value.text().endswith("°C")
        bar = view.wire.text.verticalScrollBar()
        assert bar.value() == bar.maximum() > 0
        user.choose(view.wire.which, "controller")
        assert "FETC" not in view.wire.text.toPlainText() and "PRES" in view.wire.text.toPlainText()
        user.press("F12")
        user.wait(lambda: not user.window.running)

    assert verify_run(out).ok and stored(out, "command") == []
    assert readings("room-thermometer") >= 3
