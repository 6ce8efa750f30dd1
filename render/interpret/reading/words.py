"""What the words on a page mean: tempo, dynamics, swing and jumps."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from ....model import midi
from ..written import Direction, Dynamic, Hairpin, Jump, Pedal, Swing, Tempo

LEVELS = {
    "pppppp": 8,
    "ppppp": 12,
    "pppp": 17,
    "ppp": 24,
    "pp": 36,
    "p": 49,
    "mp": 64,
    "mf": 80,
    "f": 96,
    "ff": 112,
    "fff": 122,
    "ffff": 125,
    "fffff": 126,
    "ffffff": 127,
}
"""Velocities."""

_NOTE_VALUES = {
    **dict.fromkeys(("\ueca0", "\ue1d0"), 8.0),
    **dict.fromkeys(("\ueca2", "\ue1d2", "\U0001d15d"), 4.0),
    **dict.fromkeys(("\ueca3", "\ueca4", "\ue1d3", "\U0001d15e", "h"), 2.0),
    **dict.fromkeys(("\ueca5", "\ueca6", "\ue1d5", "\U0001d15f", "♩", "q"), 1.0),
    **dict.fromkeys(("\ueca7", "\ueca8", "\ue1d7", "\U0001d160", "♪", "e"), 0.5),
    **dict.fromkeys(("\ueca9", "\uecaa", "\ue1d9", "\U0001d161"), 0.25),
    **dict.fromkeys(("\uecab", "\uecac", "\ue1db"), 0.125),
}
_VALUE = rf"(?<![A-Za-z])([{''.join(_NOTE_VALUES)}])((?:\s*[.\uecb7\ue1e7\U0001d16d]){{0,3}})"
_METRONOME = re.compile(rf"(?:{_VALUE}\s*[=≈]|M\.\s?M\.\s*=?)\s*(?:ca?\.?|circa)?\s*(\d{{2,3}}(?:\.\d+)?)")
_MODULATION = re.compile(rf"{_VALUE}\s*=\s*{_VALUE}(?![A-Za-z])")

# Beats a minute. Of several in one text, the first decides.
_PACES = {
    "larghissimo": 36,
    "grave": 42,
    "largo|breit": 50,
    "lento|lent|sehr langsam|very slow(?:ly)?": 54,
    "adagio": 60,
    "larghetto|langsam|slow(?:ly)?|ballad": 64,
    "adagietto": 70,
    "andante|gehend|ruhig": 80,
    "andantino|maestoso": 88,
    "moderato|moderate(?:ly)?|modere|massig|allegro moderato": 104,
    "allegretto|bewegt|tempo di m[ei]nuetto|(?:tempo di|alla) marcia": 112,
    "allegro|anime|animato|lebhaft|lively|munter|fast": 132,
    "vivace|(?:tempo di|mouvement de) valse|vivo|vif|vite|schnell|rasch|geschwind": 152,
    "presto|vivacissimo": 176,
    "prestissimo": 200,
}
_PACE = re.compile("|".join(rf"\b({words})\b" for words in _PACES))
_TEMPO_CHANGES = (
    (r"tempo (i|1|1o|io|primo)\b|1er mouv|erstes (tempo|zeitmass)|come prima", Tempo(resume="first")),
    (r"(a|in|im) tempo|atempo|au mouv|wie oben|^tempo$", Tempo(resume="last")),
    (r"doppio movimento|double time", Tempo(ratio=2)),
    (r"piu (mosso|allegro|presto|vivo|animato|moto)|schneller|bewegter|plus vite|faster", Tempo(nudge=1.15)),
    (r"meno (mosso|allegro|presto)|piu (lento|adagio|largo)|plus lent|langsamer|slower", Tempo(nudge=0.85)),
    (
        r"rit\b|ritard|riten|rall|ralent|reten[iu]|allarg|slent|calando|morendo|smorz|cedez|nachgebend|zuruckhalt"
        r"|zogernd|slowing",
        Tempo(drift=-1),
    ),
    (r"accel|stringendo|^(poco )?string$|affrett|pressez|en pressant|animando|drangend", Tempo(drift=1)),
)
_NOT = r"\b(?:no|non|not|senza|ohne|sans|without|nicht|pas)(?: (?:zu|too|troppo|tanto|trop|de|un|alcun))*"
_GRADUAL = r"(?:rit|rall|ralent|allarg|accel|string|affrett|cresc|decresc|dim)\w*"
_NO_CHANGE = re.compile(rf"{_NOT}(?:(?: (?:or|e|o|ne|ni|und|oder|et|and))? {_GRADUAL})+")
_NOT_TOO = re.compile(rf"{_NOT} (?:{'|'.join(_PACES)})\b")
# SMuFL's dynamics, in the order of their code points.
_GLYPH_LETTERS = (
    "p m f r s z n pppppp ppppp pppp ppp pp mp mf pf ff fff ffff fffff ffffff fp fz sf sfp sfpp sfz sfzp sffz rf rfz"
)
_DYNAMIC_GLYPHS = dict(enumerate(_GLYPH_LETTERS.split(), 0xE520))
_SFORZANDO = re.compile(r"(?:sf+z?|f+z|rfz?|rinf)(p*)")
_FORTEPIANO = re.compile(r"(m?f+)(m?p+)")
_SPELT_OUT = {"pianissimo": "pp", "piano": "p", "forte": "f", "fortissimo": "ff", "pf": "mf", "n": "pppppp"}
_MANNERS = {
    "": re.compile(r"\b(non (legat|stacc)|detache)"),
    "stacciss": re.compile(r"\b(staccatiss|spicc)"),
    "stacc": re.compile(r"\bstacc"),
    "legato": re.compile(r"\b(l[ei]gat[oi]|lie\b|gebunden)"),
}
_DA_CAPO = re.compile(r"\b(d ?c|da ?capo)\b")
_ABOUT_A_JUMP = re.compile(
    r"\b(on|after|in|nel|dopo|beim?|nach|pour)( the| dem| il| le)? d( ?[cs]|a |al )|\b(only|tacet)"
)
# Standing alone, the other characters are these signs in the music fonts of Sibelius and Finale.
_SEGNO_SIGN = re.compile("[\ue047\U0001d10b]|^[$%]$")
_CODA_SIGN = re.compile(r"[\ue048\U0001d10c]|(?<!\S)[ØÞ](?!\S)")
_DAL_SEGNO = re.compile(r"\b(d ?s|dal ?segno)\b")


@lru_cache(maxsize=1024)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation, with a music font's dynamics as letters."""
    letters = unicodedata.normalize("NFKD", text[:400].translate(_DYNAMIC_GLYPHS).casefold())
    return " ".join(re.findall(r"[a-z0-9]+", re.sub("[\u0300-\u036f]", "", letters)))


def _asked_for(text: str) -> str:
    """The plain words without what they forbid: `senza rit.` asks for nothing, `nicht zu schnell` for moderation."""
    return _NOT_TOO.sub("moderato", _NO_CHANGE.sub("", plain(text)))


def tempo_in(text: str) -> Tempo | None:
    words = _asked_for(text)
    change = next((tempo for pattern, tempo in _TEMPO_CHANGES if re.search(rf"\b(?:{pattern})", words)), Tempo())
    tempo = Tempo(ratio=change.ratio, nudge=change.nudge, drift=change.drift, resume=change.resume)
    if mark := _METRONOME.search(text[:400]):
        tempo.bpm = float(mark[3]) * _quarters(mark[1], mark[2]) or None
    elif mark := _MODULATION.search(text[:400]):
        tempo.ratio = _quarters(mark[3], mark[4]) / _quarters(mark[1], mark[2])
    if change == Tempo() and (pace := _PACE.search(words)) and pace.lastindex:
        tempo.pace = list(_PACES.values())[pace.lastindex - 1]
    return None if tempo == Tempo() else tempo


def _quarters(glyph: str | None, dots: str | None) -> float:
    return _NOTE_VALUES.get(glyph or "", 1) * (2 - 0.5 ** len("".join((dots or "").split())))


def dynamic_in(text: str, *, among_words: bool, below: bool = False) -> Dynamic | None:
    """The first dynamic. In ordinary words it must stand alone, in lower case, or beside a word that qualifies it."""
    words = plain(text).replace("sotto voce", "sempre p").replace("mezza voce", "sempre mp").split()
    if among_words and not {"sempre", "subito", "sub", "piu", "poco", "dolce"} & set(words):
        # Above the staff, a lone letter in a text font is as likely to be a label.
        is_label = text.istitle() or (text.isascii() and len("".join(words)) == 1 and not (below and text in "fp"))
        words = words if len(words) == 1 and not is_label else []
    for word in words:
        if level := LEVELS.get(_SPELT_OUT.get(word, word)):
            return Dynamic(level)
        if found := _SFORZANDO.fullmatch(word):
            return Dynamic(LEVELS.get(found[1]), LEVELS["ff"] if found[1] else None, sforzando=True)
        if found := _FORTEPIANO.fullmatch(word):
            return Dynamic(LEVELS.get(found[2]), LEVELS.get(found[1]))
    return None


def other_directions_in(text: str) -> Iterator[Direction]:
    words = _asked_for(text)
    if re.search(r"\b(de ?cr|dim\b|di ?mi ?n|morendo|smorz|calando|perdendo)", words):
        yield Hairpin(-1)
    elif re.search(r"\bcre( ?s|$)", words):
        yield Hairpin(1)
    if re.search(r"\b(straight|no swing|even (8|eighth))", words):
        yield Swing(1 / 2)
    elif re.search(r"\b(swing|swung|shuffle)", words):
        yield Swing(2 / 3, 0.5 if re.search("16|sixteenth", words) else 1)
    if found := re.search(r"\b(una corda|tre corde|tutte le corde)", words):
        yield Pedal(midi.SOFT, 127 if found[1] == "una corda" else 0)


def plucking_in(text: str) -> bool | None:
    """True for pizzicato, and False for arco."""
    found = re.search(r"\b(pizz|arco\b)", plain(text))
    return None if found is None else found[1] == "pizz"


def is_later_syllable(text: str) -> bool:
    """Whether this is only the rest of a `cre-scen-do` or `di-mi-nu-en-do` that is spread over several bars."""
    return re.fullmatch(r"(s?cen|nu|en|do| )+", plain(text)) is not None


def manner_in(text: str) -> str | None:
    """`stacc`, `stacciss` or `legato`; or nothing at all, for words such as `non legato` that cancel those."""
    words = plain(text)
    return next((manner for manner, pattern in _MANNERS.items() if pattern.search(words)), None)


def jump_in(text: str) -> Jump | None:
    words = plain(text.replace("\U0001d109", " ds ").replace("\U0001d10a", " dc "))
    dal_segno = _DAL_SEGNO.search(words)
    if not (dal_segno or _DA_CAPO.search(words)) or _ABOUT_A_JUMP.search(words):
        return None
    with_repeats = re.search(r"\b(con (le |la )?r[ei]p|with repeat|mit wiederh|avec (les )?reprise)", words)
    return Jump("" if dal_segno else None, bool(with_repeats), "coda" in words)


def sign_in(text: str) -> str | None:
    """`fine`, `tocoda`, `coda`, `segno` or `trio`."""
    words = plain(_CODA_SIGN.sub(" coda ", _SEGNO_SIGN.sub(" segno ", text)))
    if re.match(r"(to|al|alla|a la|zur|go to)( the)? coda", words):
        return "tocoda"
    found = re.fullmatch(r"(?:il )?(fine?|coda|segno|trio)(?: coda| \d| i+)?", words)
    return found and {"fin": "fine"}.get(found[1], found[1])


def times_in(text: str) -> int:
    """How often a repeat is played, from `4x` or `play 3 times`; otherwise 0."""
    found = re.fullmatch(
        r"(?:play |repeat )?(?:(\d{1,9}) ?(?:x|times|mal|fois|volte)|x ?(\d{1,9}))", plain(text.replace("×", "x"))
    )
    return int(found[1] or found[2]) if found else 0
