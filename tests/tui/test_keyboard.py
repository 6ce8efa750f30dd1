from ictus.perform.actions import ACTIONS
from ictus.tui.keyboard import KEYS, key_label


def test_no_key_has_two_actions():
    assert len(KEYS) == sum(len(action.keys) for action in ACTIONS.values())


def test_keys_are_named_as_on_the_keyboard():
    keys = ("space", "escape", "R", "r", "ctrl+l", "question_mark", "left_square_bracket", "pageup", "f1", "left")
    assert [key_label(key) for key in keys] == ["Space", "Esc", "R", "r", "Ctrl+L", "?", "[", "PgUp", "F1", "←"]
