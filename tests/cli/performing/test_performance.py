from support.commands import SCORES, run
from support.performances import dry_run, tune


def test_a_dry_run_of_a_show_needs_neither_its_ports_nor_its_player(tmp_path):
    tune(tmp_path / "tune.svg")
    (tmp_path / "show.toml").write_text("""
        outputs = ["piano", "strings"]
        [[piece]]
        score = "tune.svg"
        mode = "trigger"
        mix = [{voices = "1", output = 2}]
    """)
    result, notes = dry_run(tmp_path, tmp_path / "show.toml")
    assert result.stderr == "ready\n"
    assert [(line["port"], line["bytes"][1]) for line in notes] == [(1, 60), (1, 62), (1, 64), (1, 65)]
    assert "--live" in run("ictus", "check", tmp_path / "show.toml").stderr


def test_following_with_no_accompaniment_gets_a_warning(tmp_path):
    result, _ = dry_run(tmp_path, tune(tmp_path / "tune.svg"), "--mode", "follow")
    assert "nothing follows" in result.stderr


def test_an_error_names_the_source_and_not_its_passing_score():
    result = run("perform", SCORES / "ground.mdml", "--clock", "virtual", "--layer", "tuesday")
    assert f'{SCORES / "ground.mdml"}: there is no layer "tuesday"' in result.stderr
