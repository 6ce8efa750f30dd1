from support.screen import VirtualSession, asynchronous, desk


@asynchronous
async def test_a_loop_and_a_vamp_name_their_bars(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        screen.session.act("loop", "1..3")
        await screen.press("space", "v")
        assert " LOOP 1–2 " in screen.text
        assert " VAMP 1\n" in screen.text
