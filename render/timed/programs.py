"""What to call a track that has no name of its own: the instrument that General MIDI gives its program."""

_FAMILIES = (
    "Piano, Bright piano, Electric grand, Honky-tonk, Electric piano, Electric piano, Harpsichord, Clavinet",
    "Celesta, Glockenspiel, Music box, Vibraphone, Marimba, Xylophone, Tubular bells, Dulcimer",
    "Drawbar organ, Percussive organ, Rock organ, Church organ, Reed organ, Accordion, Harmonica, Bandoneon",
    "Guitar, Steel guitar, Jazz guitar, Clean guitar, Muted guitar, Overdriven guitar, Distorted guitar, Harmonics",
    "Acoustic bass, Electric bass, Picked bass, Fretless bass, Slap bass, Slap bass, Synth bass, Synth bass",
    "Violin, Viola, Cello, Double bass, Tremolo strings, Pizzicato strings, Harp, Timpani",
    "Strings, Slow strings, Synth strings, Synth strings, Choir, Voice, Synth voice, Orchestra hit",
    "Trumpet, Trombone, Tuba, Muted trumpet, Horn, Brass, Synth brass, Synth brass",
    "Soprano sax, Alto sax, Tenor sax, Baritone sax, Oboe, English horn, Bassoon, Clarinet",
    "Piccolo, Flute, Recorder, Pan flute, Blown bottle, Shakuhachi, Whistle, Ocarina",
    "Square lead, Sawtooth lead, Calliope lead, Chiff lead, Charang lead, Voice lead, Fifths lead, Bass and lead",
    "New age pad, Warm pad, Polysynth pad, Choir pad, Bowed pad, Metallic pad, Halo pad, Sweep pad",
    "Rain, Soundtrack, Crystal, Atmosphere, Brightness, Goblins, Echoes, Sci-fi",
    "Sitar, Banjo, Shamisen, Koto, Kalimba, Bagpipe, Fiddle, Shanai",
    "Tinkle bell, Agogo, Steel drums, Woodblock, Taiko, Melodic tom, Synth drum, Reverse cymbal",
    "Fret noise, Breath noise, Seashore, Birds, Telephone, Helicopter, Applause, Gunshot",
)

PROGRAM_NAMES = tuple(name for family in _FAMILIES for name in family.split(", "))
