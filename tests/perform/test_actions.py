from collections import Counter

import pytest

from ictus.model.errors import IctusError
from ictus.perform.actions import ACTIONS, Command, parse_command
from support.engine import Rig, scale

ARGUMENTS = {
    "place": "2", "span": "1..3", "bars": "2", "factor": "1.5", "semitones": "-2", "voices": "1", "level": "a=0.5",
    "mode": "step", "unit": "bar", "command": "stop", None: None,
}  # fmt: skip


def test_no_key_has_two_actions():
    keys = Counter(key for action in ACTIONS.values() for key in action.keys)
    assert [key for key, count in keys.items() if count > 1] == []


@pytest.mark.parametrize("action", [each for each in ACTIONS.values() if each.owner == "engine"], ids=lambda a: a.name)
def test_the_engine_carries_out_each_of_its_actions(action):
    rig = Rig(scale()).call(600, "command", Command(action.name, ARGUMENTS[action.argument]))
    assert rig.engine.take_requests() == []
    rig.do(700, "stop").assert_silent()


def test_other_actions_are_handed_on():
    assert Rig(scale()).do(0, "layer expressive").engine.take_requests() == [Command("layer", "expressive")]


def test_a_command_survives_being_written_down():
    for command in (Command("stop"), Command("mute", "Violin I"), Command("speed")):
        assert parse_command(str(command)) == command


@pytest.mark.parametrize(("text", "said"), [("jump", "go_to"), ("stop 3", "no argument"), ("go_to", "PLACE")])
def test_a_bad_command_is_explained(text, said):
    with pytest.raises(IctusError, match=said):
        parse_command(text)
