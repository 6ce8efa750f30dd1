from ictus.model.score import Score
from support.engine import bars_of, layer_of, run_of, voice
from support.scores import write_score
from support.screen import VirtualSession, asynchronous, desk


@asynchronous
async def test_on_a_repeat_the_cursor_goes_back_to_a_system_that_is_already_in_view(song_path):
    async with desk(VirtualSession(song_path, start="12")) as screen:
        await screen.press("space")
        await screen.until(900)
        screen.assert_snapshot("before-the-repeat-80x24")
        before = screen.text.split("\n")[12:20]
        await screen.until(1100)
        assert screen.text.split("\n")[12:20] == before
        assert screen.inked("current") == ["C4", "G3", "C3"]
        assert screen.inked("accent")[0] == "1"


@asynchronous
async def test_a_click_locates_a_symbol_or_a_time(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        await screen.click("ques,")
        assert screen.session.commands == ["go_to v3"]
        await screen.click("━")
        assert screen.session.status.score_ms == 0


@asynchronous
async def test_an_orchestra_keeps_its_lead_in_view_and_scrolls(tmp_path):
    tracks = [voice(f"T{number}x", run_of(64, 30 + number), channel=number % 9) for number in range(1, 31)]
    path = write_score(tmp_path / "tutti.svg", Score("Tutti", "", (layer_of(*tracks, bars=bars_of(range(1, 33))),)))
    async with desk(VirtualSession(path, mode="trigger", lead="20")) as screen:
        assert all(words in screen.text for words in ("T1x", "T20x", "more: PgUp PgDn"))
        await screen.press(*["pagedown"] * 10)
        assert all(words in screen.text for words in ("T30x", "T20x"))
        assert "T1x" not in screen.text


@asynchronous
async def test_a_score_without_bars_is_broken_into_lines(tmp_path):
    path = write_score(tmp_path / "free.svg", Score("Free", "", (layer_of(voice("a", run_of(60, 30))),)))
    async with desk(VirtualSession(path, mode="step", start="a58")) as screen:
        await screen.press("space")
        assert (screen.inked("current"), screen.inked("next")) == (["E6"], ["F6"])
        assert "TIME" in screen.text


@asynchronous
async def test_an_input_voice_shows_the_key_to_play(corpus):
    async with desk(VirtualSession(corpus / "moritz" / "study-3-with-input.svg", mode="trigger")) as screen:
        assert len(screen.inked("next", "Messages")) == 1
        assert screen.inked("next") == screen.inked("next", "Messages")
