from ictus.render.proportional.dynamics import Dynamic, dynamics_of

P, MF, FF = 2, 4, 6


def marks(velocities):
    return dynamics_of((250 * index, velocity) for index, velocity in enumerate(velocities))


def test_uneven_playing_and_an_accent_keep_one_mark():
    assert marks([80, 74, 86, 78, 120, 83, 75, 81]) == [Dynamic(0, MF)]


def test_a_subito_is_marked_where_it_happens():
    assert marks([112] * 8 + [48] * 8) == [Dynamic(0, FF), Dynamic(2000, P)]


def test_a_long_crescendo_is_one_hairpin():
    first, last = marks(range(48, 113, 4))
    assert (first.level, last.level, last.swell_from_ms, last.rising) == (P, FF, 0, True)
