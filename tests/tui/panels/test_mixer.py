from support.screen import VirtualSession, asynchronous, desk


@asynchronous
async def test_clicks_mute_and_set_the_volume_and_meters_follow_the_notes(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        await screen.press("x")
        assert screen.inked("good", "Mixer") == []
        await screen.click("M S", 1)
        await screen.click("◂", 0)
        await screen.press("space")
        assert screen.session.commands == ["mute 2", "volume 1=0.90", "hit"]
        assert len(screen.inked("good", "Mixer")) == 1
        assert screen.inked("bad", "Mixer") == ["M"]
        assert "90%" in screen.text
