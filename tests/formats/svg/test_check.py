from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from support.commands import run
from support.scores import inline, moment, write_svg

GOOD = inline(moment(10))
ENVELOPE = '<env s="0xD0"><vt d1="1" msDur="10"/></env>'


def faults(tmp_path, *lines):
    return [
        (each.line, each.problem)
        for each in check_score(open_score_file(write_svg(tmp_path / "a.svg", "\n".join(lines))))
    ]


def test_every_fault_is_listed_with_its_line(tmp_path):
    found = faults(
        tmp_path,
        f"<g>{GOOD}</g>",
        f"<g>{inline(moment(0))}</g>",
        f"<g>{inline(moment(11), envs=ENVELOPE)}</g>",
        f"<g>{GOOD}{GOOD}</g>",
        f'<g class="rest">{inline(moment(10, on=[60]))}</g>',
        f'<g class="rest">{inline(moment(10), moment(10))}</g>',
        f"<g>{inline(moment(10, on=[60]).replace('0x90', '0xB0'))}</g>",
        f"<g>{inline(moment(10), envs=ENVELOPE * 2)}</g>",
        f"<g>{inline(moment(10).replace('></', '><noteOns/></'))}</g>",
    )
    expected = ["msDuration", "lasts 10", "has 2 layers", "noteOns", "one moment", "belong", "two envelopes", "Missing"]
    assert [line for line, _ in found] == list(range(3, 11))
    assert all(word in problem for word, (_, problem) in zip(expected, found, strict=True))


def test_ids_must_resolve_to_one_symbol(tmp_path):
    found = faults(
        tmp_path,
        '<score:temporal-information><performance><track><midi-msgs event-id="a"/>',
        f'<midi-msgs event-id="lost"><moments>{moment(5)}</moments></midi-msgs>',
        f'</track></performance></score:temporal-information><g id="a">{GOOD}</g>',
        '<g id="a"/>',
    )
    assert found == [(3, 'no element has the id "lost"'), (5, 'the id "a" is used twice')]


def test_lines_are_right_far_into_a_long_file(tmp_path):
    found = faults(tmp_path, "\n" * 70_000, f"<g>{inline(moment(0))}</g>")
    assert [line for line, _ in found] == [70_003]


def test_the_command_goes_on_after_a_bad_file_and_fails(tmp_path):
    good = write_svg(tmp_path / "good.svg", f"<g>{GOOD}</g>")
    bad = write_svg(tmp_path / "bad.svg", f"<g>{inline(moment(0))}</g>")
    result = run("ictus", "check", bad, tmp_path / "missing.svg", good)
    assert (result.returncode, result.stdout) == (1, f"{good}: ok\n")
    assert "bad.svg: line 2" in result.stderr
    assert "missing.svg: no such file" in result.stderr
