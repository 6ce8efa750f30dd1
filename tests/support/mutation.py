"""Spoiling a file in ways that get past its syntax, so that the reader behind the parser is what is tried."""

import re
from copy import deepcopy

from lxml import etree

VALUES = (
    *("", " ", "0", "-1", "1", "2", "3", "7", "128", "256", "65536", "999999999", "9" * 30, "9" * 5000),
    *("0.5", "1e-9", "1e308", "nan", "inf", "-inf", "1/0", "0:0", "3:0", "0x", "²", "٣", "x", "#", "yes", "é\n<"),
)
TOML_VALUES = (
    *("0", "-1", "0.5", "1e-320", "1e308", "nan", "inf", "999999999", "9" * 400, "true", "1979-05-27"),
    *(
        '""',
        '"x"',
        '"²"',
        '"\\u0000"',
        '"1/0"',
        f'"{"9" * 5000}"',
        "[]",
        "[[]]",
        "[1, [2]]",
        '["a"]',
        "{}",
        "{ a = 1 }",
    ),
)
_WORD = re.compile(r"\d+|[^\W\d]+|\S")
_TOML_VALUE = re.compile(
    r'"[^"\n]*"|\[[^][=\n]*\](?!\]?$)|\{[^{}\n]*\}|(?<== )\[.*\]|\b(?:[\d.]+|true)\b', re.MULTILINE
)


def mutated_xml(text, random):
    root = etree.fromstring(text.encode())
    for _ in range(random.randint(1, 3)):
        elements = list(root.iter("*"))
        _change(random.choice(elements), random.choice(elements), random)
    return etree.tostring(root, encoding="unicode")


def _change(element, other, random):
    parent, choice = element.getparent(), random.randrange(10)
    if choice < 4 and element.attrib:
        name = random.choice(element.keys())
        if choice == 0:
            del element.attrib[name]
        else:
            element.set(name, random.choice([*VALUES, *other.values() * 4, mutated_text(element.get(name), random)]))
    elif choice < 5 and (element.text or "").strip():
        element.text = random.choice([random.choice(VALUES), mutated_text(element.text, random)])
    elif choice < 6:
        element.attrib.update(other.attrib)
    elif choice == 6:
        element.insert(random.randint(0, len(element)), deepcopy(other))
    elif parent is not None and choice == 7:
        parent.remove(element)
    elif parent is not None and choice == 8:
        element.tag = other.tag
    elif parent is not None:
        element.addnext(deepcopy(element))


def mutated_text(text, random):
    """A word, number or sign is replaced, lost or joined by another."""
    for _ in range(random.randint(1, 3)):
        if words := list(_WORD.finditer(text)):
            word, other = random.choice(words), random.choice(words)[0]
            choices = VALUES if word[0].isdigit() else ("", other, word[0] + other, word[0] + random.choice(VALUES))
            text = text[: word.start()] + random.choice(choices) + text[word.end() :]
    return text


def mutated_toml(text, random):
    if random.random() < 0.3:
        lines = text.splitlines()
        lines.insert(random.randrange(len(lines)), random.choice(["", lines.pop(random.randrange(len(lines)))]))
        return "\n".join(lines)
    value = random.choice(list(_TOML_VALUE.finditer(text)))
    new = mutated_text(value[0], random) if random.random() < 0.3 else random.choice(TOML_VALUES)
    return text[: value.start()] + new + text[value.end() :]


def mutated_bytes(data, random):
    spoiled = bytearray(data)
    for _ in range(random.randint(1, 3)):
        spoiled[random.randrange(4, len(spoiled))] = random.choice([0, 1, 0x7F, 0x80, 0xFF, random.randrange(256)])
    return bytes(spoiled)
