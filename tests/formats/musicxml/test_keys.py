from support.engraving import keys, query, rendered


def part(name, *fifths):
    note = "<note><pitch><step>A</step><octave>4</octave></pitch><duration>4</duration><type>whole</type></note>"
    signatures = ["" if count is None else f"<key><fifths>{count}</fifths></key>" for count in fifths]
    bars = "".join(
        f'<measure number="{number}"><attributes><divisions>1</divisions>{key}</attributes>{note}</measure>'
        for number, key in enumerate(signatures, 1)
    )
    return f'<part id="{name}">{bars}</part>'


def test_each_staff_shows_its_own_change_of_key(tmp_path):
    listing = "".join(f'<score-part id="{name}"><part-name>{name}</part-name></score-part>' for name in "ABC")
    parts = part("A", 0, 1, None) + part("B", 0, 3, None) + part("C", 0, None, -2)
    file = rendered(tmp_path, f"<score-partwise><part-list>{listing}</part-list>{parts}</score-partwise>")
    signs = [len(query(staff, ".//s:g[@class='keySig']//s:use")) for staff in query(file.root, "//s:g[@class='staff']")]
    assert signs == [0, 0, 0, 1, 3, 0, 0, 0, 2]
    assert keys(file) == [69] * 9
