import os
import signal
import subprocess
import sys

import pytest

from ictus.model.score import Score
from ictus.perform.link.process import EngineProcess
from ictus.perform.pieces import Piece
from ictus.perform.session.session import Session
from support.performances import PROGRAM, PipeSynth, drone, left_on, struck, tune
from support.scores import melody, write_score
from support.waiting import wait_until


def told(session, words):
    return wait_until(lambda: any(words in notice.text for notice in session.notices.after()))


def test_layer_and_piece_change_while_it_runs(tmp_path):
    layers = melody([60, 62, 64]), melody([70, 72, 74], name="high")
    first = write_score(tmp_path / "first.svg", Score("First", "", layers))
    synth = PipeSynth(tmp_path / "synth")
    with Session([Piece(first, mode="step"), Piece(tune(tmp_path / "second.svg"))], outputs=[synth.spec]) as session:
        session.begin()
        session.act("hit")
        session.act("next_layer")
        wait_until(lambda: session.piece.layer.name == session.status.layer == "high")
        session.act("hit")
        wait_until(lambda: struck(synth.heard) == [60, 72])
        session.act("next_piece")
        wait_until(lambda: session.piece.file.title == "second")
        assert (session.status.mode, session.status.transport) == ("play", "stopped")
        session.act("next_piece")
        told(session, "no such piece")
    assert not left_on(synth.everything())


def test_a_change_of_output_silences_the_old_one_and_sets_up_the_new(tmp_path):
    old, new = PipeSynth(tmp_path / "old"), PipeSynth(tmp_path / "new")
    with Session([Piece(drone(tmp_path / "drone.svg"))], outputs=[old.spec]) as session:
        session.begin()
        session.act("start")
        wait_until(lambda: struck(old.heard))
        session.set_ports([], [f"raw:{tmp_path / 'nowhere'}"])
        told(session, "no such device")
        assert session.port_names("out") == (old.spec,)
        session.set_ports([], [new.spec])
        assert not left_on(old.everything())
        wait_until(lambda: PROGRAM in new.heard)


def test_an_exception_in_the_caller_leaves_silence(tmp_path):
    synth = PipeSynth(tmp_path / "synth")
    with pytest.raises(KeyError), Session([Piece(drone(tmp_path / "drone.svg"))], outputs=[synth.spec]) as session:
        session.begin(unattended=True)
        wait_until(lambda: struck(synth.heard))
        raise KeyError
    assert not left_on(synth.everything())


def test_a_dead_engine_is_replaced_at_the_same_place(tmp_path):
    synth, process = PipeSynth(tmp_path / "synth"), EngineProcess()
    with Session([Piece(tune(tmp_path / "tune.svg"), mode="step")], outputs=[synth.spec], process=process) as session:
        session.begin()
        session.act("go_to", "e3")
        wait_until(lambda: session.status.score_ms == 1000)
        os.kill(process.pid, signal.SIGKILL)
        told(session, "A new one is ready")
        session.act("hit")
        wait_until(lambda: struck(synth.heard) == [64])


def test_an_observer_that_fails_is_dropped_and_the_music_goes_on(tmp_path):
    traffic = []
    with Session([Piece(tune(tmp_path / "tune.svg"))]) as session:
        session.observe(lambda update: 1 / 0)
        session.observe(lambda update: traffic.extend(update.traffic))
        session.begin("virtual", unattended=True)
        session.wait()
    assert struck(row.message for row in traffic) == [60, 62, 64, 65]
    assert [notice.text for notice in session.notices.after()] == ["ZeroDivisionError: division by zero"]
    assert session.monitor.lateness().worst_ms == 0


def test_what_is_learnt_is_there_for_the_same_controller_next_time(tmp_path):
    pieces, pad = [Piece(tune(tmp_path / "one.svg")), Piece(tune(tmp_path / "two.svg"))], tmp_path / "pad"
    os.mkfifo(pad)
    with Session(pieces, [f"raw:{pad}"]) as session:
        session.begin()
        session.act("learn", "next_piece")
        wait_until(lambda: session.status.learning)
        pad.write_bytes(b"\x99\x31\x40")
        wait_until(lambda: session.status.settings.bindings)
    with Session(pieces, [f"raw:{pad}"]) as session:
        session.begin()
        pad.write_bytes(b"\x99\x31\x40")
        wait_until(lambda: session.piece.index == 1)


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    tune(tmp_path / "tune.svg")
    (tmp_path / "model.py").write_text("raise SystemExit('mine')")
    (tmp_path / "render.py").write_text(
        "from pathlib import Path\n"
        "from ictus.perform.session.session import Piece, Session\n"
        "print('ran')\n"
        "with Session([Piece(Path('tune.svg'))]) as session:\n"
        "    session.begin('virtual', unattended=True)\n"
        "    session.wait()\n"
        "print(session.status.transport)\n"
    )
    assert subprocess.check_output([sys.executable, "render.py"], cwd=tmp_path, text=True) == "ran\nended\n"
