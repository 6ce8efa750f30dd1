"""The expressive rules by name, and the TOML file in which a composer weighs them to make further layers."""

from dataclasses import dataclass, fields, replace
from pathlib import Path

from ...formats.toml import read_toml
from ...model.limits import MAX_LAYERS
from ...model.text import one_line

VERSION = 1
_HEAVIEST = 3


@dataclass(frozen=True, slots=True)
class Weights:
    """How strongly each rule acts: 0 turns it off, and 1 is as in the expressive layer."""

    articulation: float = 1
    slurs: float = 1
    accents: float = 1
    metre: float = 1
    hairpins: float = 1
    melody: float = 1
    phrasing: float = 1
    repeats: float = 1
    fermatas: float = 1
    breaths: float = 1
    ritardando: float = 1
    accelerando: float = 1
    closing: float = 1
    tempo_words: float = 1
    swing: float = 1


RULES = tuple(rule.name for rule in fields(Weights))
STANDARD_LAYERS = {"metronomic": Weights(**dict.fromkeys(RULES, 0)), "expressive": Weights()}


def read_layers(path: Path | None) -> dict[str, Weights]:
    """The two standard layers, then those of a file."""
    layers = dict(STANDARD_LAYERS)
    if path is None:
        return layers
    document = read_toml(path)
    document.require_version(VERSION)
    document.allow("version", "layers")
    tables = document.table("layers")
    if not tables.values:
        document.fail("layers", "is missing", "Begin each layer with a line such as [layers.gentle].")
    for name in tables:
        if name in layers or not name or name != one_line(name):
            tables.fail(name, "cannot be the name of a new layer", "Choose another name.")
        if len(layers) == MAX_LAYERS:
            tables.fail(name, f"is one layer more than the limit of {MAX_LAYERS}", "Remove some.")
        table = tables.table(name)
        table.allow("base", *RULES)
        base = layers[table.text("base", "expressive", choices=layers)]
        layers[name] = replace(base, **{rule: table.number(rule, 0, _HEAVIEST) for rule in RULES if rule in table})
    return layers
