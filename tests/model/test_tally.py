from ictus.model.tally import Tally, each_once


def test_a_problem_is_said_once_with_its_first_place():
    tally, said = Tally(), []
    for problem, place in [("odd", "bar 1"), ("late", "bar 2"), ("odd", "bar 3"), ("odd", "bar 4")]:
        tally.add(problem, place)
    tally.report(said.append)
    assert said == ["bar 1 and 2 more: odd", "bar 2: late"]


def test_a_repeated_warning_is_dropped():
    warn = each_once((said := []).append)
    for text in "abab":
        warn(text)
    assert said == ["a", "b"]
