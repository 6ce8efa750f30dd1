from ictus.tui.app import Chooser
from support.screen import asynchronous, text_of


@asynchronous
async def test_a_score_is_found_in_a_folder(tmp_path, monkeypatch):
    (tmp_path / "[b]Lieder").mkdir()
    for name in ("[b]Lieder/Après.MXL", "[b]Lieder/notes.docx", "show.toml", ".hidden.svg"):
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)
    app = Chooser()
    async with app.run_test() as pilot:
        assert "show.toml" in text_of(app)
        assert "hidden" not in text_of(app)
        await pilot.press("down", "enter")
        assert "docx" not in text_of(app)
        await pilot.press("a")
        assert "docx" in text_of(app)
        await pilot.press("enter")
    assert app.return_value == tmp_path / "[b]Lieder" / "Après.MXL"


@asynchronous
async def test_escape_chooses_nothing():
    app = Chooser()
    async with app.run_test() as pilot:
        await pilot.press("escape")
    assert (app.return_code, app.return_value) == (0, None)
