from support.screen import VirtualSession, asynchronous, desk


@asynchronous
async def test_ports_are_switched_on_and_off(song_path):
    async with desk(VirtualSession(song_path)) as screen:
        await screen.press("i")
        await screen.wait_for("Organ")
        screen.assert_snapshot("ports-80x24")
        await screen.click("Keys [red]")
        await screen.click("Organ")
        assert screen.session.port_names("in") == ("Pad", "Keys [red]")
        assert screen.session.port_names("out") == ("Synth", "Organ")
        await screen.click("null")
        assert screen.session.port_names("out") == ("null",)
        await screen.click("Organ")
        assert screen.session.port_names("out") == ("Organ",)
