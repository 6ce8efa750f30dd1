import pytest

from ictus.perform.actions import Command
from ictus.perform.engine.settings import Binding
from ictus.perform.stored.bindings import BindingStore, bindings_path

PANIC = Binding("note", 36, Command("panic"), channel=9, input=0)
VERSION_1 = 'version = 1\ncontroller = "Pad"\n\n[[binding]]\nnote = 36\nchannel = 10\ncommand = "panic"\n'


def stored(text):
    path = bindings_path("Pad")
    path.parent.mkdir(parents=True)
    path.write_text(text)
    return path


def test_version_1_is_read():
    stored(VERSION_1)
    assert BindingStore(pytest.fail).load(["Pad"], ()) == (PANIC,)


def test_bindings_follow_their_controller_to_another_socket_and_position():
    mark = Binding("control", 1, Command("go_to", 'Coda "ü" \\'), input=0)
    BindingStore(pytest.fail).save(["Pad 20:0"], (), (PANIC, mark))
    loaded = BindingStore(pytest.fail).load(["Keys 20:0", "Pad 24:0"], ())
    assert loaded == (PANIC._replace(input=1), mark._replace(input=1))


def test_a_forgotten_binding_stays_forgotten():
    stored(VERSION_1)
    BindingStore(pytest.fail).save(["Pad"], (PANIC,), ())
    assert BindingStore(pytest.fail).load(["Pad"], ()) == ()


def test_a_shows_binding_outranks_a_learnt_one_without_erasing_it():
    stored(VERSION_1)
    store, fixed = BindingStore(pytest.fail), Binding("note", 36, Command("next_piece"))
    assert store.load(["Pad"], [fixed]) == (fixed,)
    learnt = PANIC._replace(number=40)
    store.save(["Pad"], (fixed,), (fixed, learnt))
    assert BindingStore(pytest.fail).load(["Pad"], ()) == (PANIC, learnt)


def test_a_mistyped_file_is_reported_and_not_written_over():
    path, warnings = stored("note = = 3"), []
    store = BindingStore(warnings.append)
    assert store.load(["Pad"], ()) == ()
    assert "line 1" in warnings[0]
    store.save(["Pad"], (), (PANIC,))
    assert "not saved" in warnings[1]
    assert path.read_text() == "note = = 3"
