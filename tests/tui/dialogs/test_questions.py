from ictus.perform.actions import ACTIONS
from ictus.tui.dialogs.questions import question_for
from support.screen import VirtualSession, asynchronous, desk

ANSWERS = [
    ("m down enter", ["mode step"]),
    ("y down enter", ["layer expressive"]),
    ("e down enter", ["piece 2"]),
    ("g 5 colon 2 enter", ["go_to 5:2"]),
    ("g 5 escape", []),
    ("M enter down enter escape", ["mute 1", "mute 2"]),
    ("V down enter full_stop 5 enter", ["volume 2=.5"]),
    ("d down enter escape", ["lead 1,2"]),
    ("m space s escape", ["hit"]),
    ("g space escape", []),
]


@asynchronous
async def test_answers_become_commands(song_path):
    async with desk(VirtualSession(song_path, song_path, lead="1")) as screen:
        for keys, commands in ANSWERS:
            screen.session.commands.clear()
            await screen.press(*keys.split())
            assert screen.session.commands == commands, keys
            assert screen.app.screen is screen.app.stage


@asynchronous
async def test_every_argument_in_the_registry_can_be_asked_for(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        for action in ACTIONS.values():
            if action.argument:
                await screen.app.push_screen(question_for(action, screen.session))
                await screen.wait_for(f"─ {action.label} ─")
                await screen.app.pop_screen()


@asynchronous
async def test_a_wrong_place_is_explained(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        await screen.press("g", "9", "9", "enter")
        assert "99" in " ".join(screen.inked("warning", "Messages"))


@asynchronous
async def test_midi_learn(song_path):
    async with desk(VirtualSession(song_path), (104, 24)) as screen:
        await screen.press("b", "down", "enter")
        assert "Move the key, pad, switch or knob for “start”" in screen.text
        await screen.press("escape")
        assert screen.session.commands == ["learn start", "cancel_learn"]
        await screen.press("b", "down", "enter")
        screen.session.rig.pad(0)
        await screen.press("question_mark")
        assert "MIDI: note 36" in screen.text


@asynchronous
async def test_help_lists_the_registry(song_path):
    async with desk(VirtualSession(song_path), (120, 140)) as screen:
        screen.session.notices.post("the view is at [here]")
        await screen.press("question_mark")
        assert "the view is at [here]" in screen.text
        assert all(action.help[:30] in screen.text for action in ACTIONS.values())


@asynchronous
async def test_the_palette_finds_an_action_that_has_no_key(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        await screen.press("ctrl+p", *"leave")
        while ACTIONS["leave_vamp"].help not in screen.text or ACTIONS["hit"].help in screen.text:
            await screen.frame()
        await screen.click("Leave the vamp")
        while not screen.session.commands:
            await screen.frame()
        assert screen.session.commands == ["leave_vamp"]
