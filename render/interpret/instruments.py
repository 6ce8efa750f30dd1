"""General MIDI programs and drum keys for the names of instruments, in English, Italian, German and French."""

import re
import unicodedata
from functools import lru_cache

PIANO = 0
PIZZICATO = 45
VOICE = 52
SNARE_DRUM = 38
BOWED = frozenset({40, 41, 42, 43, 44, 48, 49})

_SUSTAINED = frozenset({*range(16, 24), *BOWED, *range(50, 55), *range(56, 96), 109, 110, 111})

# The first match wins, so a longer name stands before any word that it contains. Each pattern starts a word.
_PROGRAMS = (
    (PIZZICATO, "pizz"),
    (69, r"english horn|cor anglais|corn[oi] ingles|englisch ?horn|eng hn|e h$"),
    (71, r"basset|corn[oi] di bassetto|\w*[ck]larinet|clar\b|b?cl\b|kl\b"),
    (64, r"sop\w* ?sax|sax\w* sop"),
    (66, r"ten\w* ?sax|sax\w* ten|t sax"),
    (67, r"(bari|bass)\w* ?sax|sax\w* (bari|bass)|b sax"),
    (65, r"\w*sax|sassofon"),
    (70, r"\w*bassoon|\w*fagot|basson|contrebasson|c?bsn|c?fg\b|fag\b"),
    (57, r"\w*trombon|\w*posaune|tbn|trb|sackbut"),
    (59, "muted trumpet"),
    (56, r"trumpet|tromb[ae]|trompet|clarin[oi]\b|cornet|kornett|flugelhorn|bugle|tpt|trp"),
    (58, r"\w*tuba|euphonium|sousaphone|baritone horn|ophicleide|serpent|tba"),
    (60, r"\w*horn|corn[oi]\b|cors?\b|hn\b"),
    (74, r"recorder|\w*blockflote|flauto dolce|flute a bec"),
    (75, r"pan ?(flute|pipe)"),
    (40, "violino piccolo"),
    (72, r"picc|ottavino|kleine flote|petite flute|fife"),
    (73, r"flut|flaut|\w*flote|travers|fl\b"),
    (68, r"obo[ei]|hautbois|hoboe|ob\b"),
    (47, r"t[iy]mpan|pauke|timbales$|kettle|timp\b"),
    (6, r"harpsichord|\w*cembalo|clavecin|virginal|spinet|continuo"),
    (7, "clavichord|clavinet"),
    (4, r"electric piano|e piano|rhodes|wurlitzer"),
    (8, "celest"),
    (9, "glockenspiel|campanelli|glock\\b"),
    (10, "music box"),
    (11, "vibra[pf]|vibes"),
    (12, "marimba"),
    (13, "x[iy]lo"),
    (14, r"tubular|chimes|campane|glocken|bells|carillon"),
    (15, "dulcimer|cimbalom"),
    (16, "hammond|drawbar|electric organ"),
    (20, "harmonium|reed organ"),
    (19, r"organ|orgel|orgue|org\b"),
    (21, "accord[ei]on|akkordeon|fisarmonica|concertina"),
    (22, "harmonica|mundharmonika"),
    (23, "bandoneon"),
    (35, "fretless"),
    (33, r"bass guitar|electric bass|e bass|bassgitarre|guitare basse"),
    (32, "acoustic bass"),
    (27, r"electric guitar|e gitarre|guitare electrique|chitarra elettrica"),
    (25, "steel (string|guitar)|acoustic guitar|mandolin"),
    (24, r"guitar|gitarre|chitarr|gtr|lute|laute|liuto|luth|theorbo|ukulele|vihuela"),
    (46, r"harp|harfe|arp[ae]\b|hp\b"),
    (42, r"violoncell|\w*cell[oi]|gamba|vlc|vc\b|vcl"),
    (43, r"[ck]ontr[ae] ?b|double ?bass|string bass|upright|violone|[cdk]b\b"),
    (41, r"viol[ae]s?\b|bratsche|vla|va\b|viol\b"),
    (40, r"violin|violon|geige|fiddle|vln?\b|vn\b|vno"),
    (48, "strings|streicher|archi\\b|cordes|orchest"),
    (61, "brass"),
    (PIANO, r"\w*piano|[ck]lavier|keyboard|pno|pf\b"),
    (77, "shakuhachi"),
    (78, "whistle"),
    (79, "ocarina"),
    (104, "sitar"),
    (105, "banjo"),
    (106, "shamisen"),
    (107, "koto"),
    (108, "kalimba"),
    (109, "bagpipe|dudelsack|cornemuse"),
    (114, "steel ?(drum|pan)"),
    (80, "synth"),
    (
        VOICE,
        r"voi[cx]|voc[aei]|\w*stimme|gesang|cant[ou]|chant|cho[ier]|coro\b|sopran|mezzo|(contr)?alt(o|os|i|us)?\b"
        r"|tenor|bar[iy]ton|bass(o|e|es|i|us)?\b|treble|descant|[satb]$",
    ),
)
_DRUM_KEYS = (
    (36, r"bass ?drum|kick|gran ?cassa|grosse (trommel|caisse)|gran tamburo"),
    (37, "side ?stick|rim"),
    (54, "tambourin|tamburin|tambour de basque"),
    (SNARE_DRUM, r"snare|side drum|tamburo|\w*trommel|caisse claire|tambour"),
    (46, "open hi"),
    (44, "pedal hi"),
    (42, "hi ?hat"),
    (51, "ride"),
    (52, "tam ?tam|gong|chin[ae]"),
    (55, "splash"),
    (49, "cymbal|crash|piatt|becken|cinelli"),
    (81, "triang"),
    (56, "cow ?bell"),
    (39, "clap"),
    (41, "floor tom"),
    (45, "low tom"),
    (50, "high tom"),
    (47, r"toms?\b"),
    (60, "bongo"),
    (63, "conga"),
    (65, "timbale"),
    (67, "agogo"),
    (69, "cabasa"),
    (70, "maraca|shaker"),
    (73, "guiro"),
    (75, "claves|castanet|castagn|kastagn"),
    (76, "wood ?block|temple"),
)
# The usual drum-set stave, by step from its bottom line.
_KIT = {-1: 44, 0: 35, 1: 36, 2: 41, 3: 43, 4: 45, 5: SNARE_DRUM, 6: 47, 7: 50, 8: 51, 9: 42, 10: 49, 11: 57}


def program_for(name: str) -> int | None:
    return _look_up(_PROGRAMS, name)


def drum_key_for(name: str) -> int | None:
    return _look_up(_DRUM_KEYS, name)


def kit_key(staff_step: int) -> int:
    return _KIT.get(staff_step, SNARE_DRUM)


def is_sustained(program: int) -> bool:
    """Whether the player can swell a note after it has begun."""
    return program in _SUSTAINED


@lru_cache(maxsize=1024)
def _look_up(table: tuple[tuple[int, str], ...], name: str) -> int | None:
    plain = unicodedata.normalize("NFKD", name[:200].casefold()).encode("ascii", "ignore").decode()
    words = " ".join(re.findall("[a-z]+", plain))
    for number, pattern in table:
        # A single letter names a voice only when it stands alone: the B of "Part B" is not a bass.
        if (found := re.search(rf"\b(?:{pattern})", words)) and (len(found[0]) > 1 or len(words) == 1):
            return number
    return None
