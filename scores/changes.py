"""Changes: six bells ring the plain hunt while the tempo rises and falls like a tide.

ictus render scores/changes.py -o changes.svg
perform changes.svg                 listen
perform changes.svg --in keyboard   each key on the top staff starts one row of bells
"""

from math import pi, sin

from ictus.model import Chord, Composition, Ornament, Rest

BELLS = [81, 79, 76, 74, 72, 69]
SCALE = [69, 72, 74, 76, 79, 81, 84, 86, 88]
GROUND = [45, 41, 48, 43]
ROWS = 24
ROWS_PER_BREATH = 3
DRUM, BLOCK, TRIANGLE = 41, 76, 81


def plain_hunt(row):
    """Neighbours change places, first all pairs and then the inner ones, until the bells are back in order."""
    row = list(row)
    for count in range(ROWS):
        yield tuple(row)
        for place in range(count % 2, len(row) - 1, 2):
            row[place], row[place + 1] = row[place + 1], row[place]


def turn(key, duration, velocity):
    """A long note that begins by circling itself, then swells and fades."""
    step = SCALE.index(key)
    graces = [Chord(SCALE[each], 130, velocity=velocity - 8) for each in (step, step + 1, step, max(step - 1, 1))]
    held = Chord(key, duration - 4 * 130, velocity=velocity, envelopes={"modulation": [0, 10, 60, 20]})
    return Ornament([*graces, held], envelopes={"expression": [(0, 70), (0.4, 127), (1, 45)]})


piece = Composition("Changes", "The Ictus project")
piece.add_layer("still", speed=0.7, loudness=0.75)
player = piece.add_input_voice("Player")
flute = piece.add_voice("Flute", program=74)
bells = piece.add_voice("Vibraphone", program=12)
cello = piece.add_voice("Cello", program=43)
drums = piece.add_voice("Percussion", channel=10)

rows = list(plain_hunt(BELLS))
tides = [sin(pi * count / (ROWS - 1)) for count in range(ROWS)]
pulses = [round(420 - 230 * tide) for tide in tides]

for count, (row, tide, pulse) in enumerate(zip(rows, tides, pulses, strict=True)):
    if count % 6 == 0:
        piece.add_mark("ABCD"[count // 6], bells.time)
    player.add(Chord(row[0] - 12, 6 * pulse), bells)
    for place, key in enumerate(row):
        bells.add(Chord(key, pulse, velocity=44 + 52 * tide + 6 * (place == 0), hold=min(2.5, 6 - place)))
    if tide < 0.7:
        drums.add(Chord(TRIANGLE, 6 * pulse, velocity=40, hold=0.2) if count % 3 == 0 else Rest(6 * pulse))
    else:
        for key, length in zip((DRUM, BLOCK, BLOCK, DRUM, BLOCK), (3, 3, 2, 2, 2), strict=True):
            drums.add(Chord(key, length * pulse / 2, velocity=62 * tide, hold=0.5))

for breath, first in enumerate(range(0, ROWS, ROWS_PER_BREATH)):
    lengths = [6 * pulse for pulse in pulses[first : first + ROWS_PER_BREATH]]
    tide, root = tides[first + 1], GROUND[breath % len(GROUND)]
    cello.add(Chord([root, root + 7], sum(lengths), velocity=50 + 30 * tide, envelopes={"expression": [50, 120, 60]}))
    # The flute answers each row with its last bell, and sighs out of every second phrase.
    flute.add(Rest(lengths[0], envelopes={"bend": 0}))
    flute.add(turn(rows[first][-1], lengths[1], 58 + 36 * tide))
    sigh = {"bend": [(0, 0), (0.6, 0), (1, -8192)]} if breath % 2 else {}
    flute.add(
        Chord(rows[first + 1][-2], lengths[2], velocity=58 + 36 * tide, envelopes={"expression": [110, 50], **sigh})
    )

player.add(Chord("A3", 5000), bells)
bells.add(Chord("A3 E4 A4 C5 E5", 5000, velocity=44))
cello.add(Chord("A2 E3", 5000, velocity=50, envelopes={"expression": [100, 0]}))
drums.add(Chord(TRIANGLE, 5000, velocity=36))
