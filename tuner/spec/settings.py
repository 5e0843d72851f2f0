"""Values that a caller sets over those of the file, as with `--set arrivals.rate=5/h`."""

import tomllib
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from tuner.errors import InputError, shown
from tuner.spec.document import MISSING, Document, Place, dotted, entry_at, plain_copy, undotted
from tuner.spec.layers import Layer, is_searched, overlaid
from tuner.spec.schema import read_sections

_HOMES = ("system", "design")
_SECTIONS = (*_HOMES, "baseline", "scenarios", "sweep", "goal", "search")


def parse_value(text: str) -> Any:
    """A TOML value; anything else, such as 5 ms or halving, is text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()


def parse_values(text: str) -> list[Any]:
    """A TOML list, or values separated by commas."""
    listed = parse_value(text)
    return listed if isinstance(listed, list) else [parse_value(part) for part in text.split(",")]


def parse_setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip() or not value.strip():
        raise InputError(f"{shown(text)} is not NAME=VALUE. Write it like capacity=8.")
    return name.strip(), value.strip()


def with_settings(document: Document, settings: Mapping[str, Any]) -> Document:
    """Each value replaces the one in [system] or [design]; a new parameter joins [design]."""
    if not settings:
        return document
    read_sections(document)
    content, replaced = deepcopy(document.content), list(document.replaced)
    for home in _HOMES:
        content[home] = Layer.of(document, (home,), content.get(home, {})).entries
    for name, value in plain_copy(settings).items():
        place = undotted(name)
        if not place:
            raise InputError(f"{shown(name)} is not the name of a parameter.")
        if place[0] in _SECTIONS and len(place) > 1:
            remedy = f"Write {dotted(place[1:])}." if place[0] in _HOMES else "Change the file."
            raise InputError(f"{name} cannot be set, as a setting is a parameter. {remedy}", name)
        home = _home(content, place, value)
        if home == "design":
            _remove(content["system"], place)
        parent = _parent(content[home], place)
        if parent is None:
            raise InputError(f"{name} cannot be set, as the study has no such entry.", name)
        old = entry_at(parent, place[-1:])
        parent[place[-1]] = value if old is MISSING else overlaid(old, value)
        replaced.append((home, *place))
    return replace(document, content=content, replaced=tuple(replaced))


def _home(content: dict[str, Any], place: Place, value: Any) -> str:
    if is_searched(value):
        return "design"
    for length in range(len(place), 0, -1):
        for home in _HOMES:
            if entry_at(content[home], place[:length]) is not MISSING:
                return home
    varies = any(place[0] in scenario for scenario in content.get("scenarios", []))
    return "system" if varies else "design"


def _remove(section: dict[str, Any], place: Place) -> None:
    parent = entry_at(section, place[:-1])
    if isinstance(parent, dict):
        parent.pop(place[-1], None)


def _parent(section: Any, place: Place) -> Any:
    """The table or list that holds `place`, with any tables on the way made."""
    for part, following in zip(place, (*place[1:], None), strict=True):
        fits = isinstance(section, dict) and isinstance(part, str) and not is_searched(section)
        if not fits and not (isinstance(section, list) and part in range(len(section))):
            return None
        if following is not None:
            section = section.setdefault(part, {}) if fits else section[part]
    return section
