"""One set of parameters, laid together from the sections that give them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tuner.errors import InputError
from tuner.spec.document import MISSING, Document, Place, dotted, entry_at

RANGE_KEYS = ("min", "max", "step", "log")
SEARCH_KEYS = (*RANGE_KEYS, "choices", "permutations")


def is_searched(raw: Any) -> bool:
    return isinstance(raw, dict) and not raw.keys().isdisjoint(SEARCH_KEYS)


@dataclass(frozen=True)
class Layer:
    """The parameters that one section gives. `home` is where the section is written."""

    home: Place
    entries: dict[str, Any]

    @classmethod
    def of(cls, document: Document, home: Place, entries: Mapping[str, Any]) -> "Layer":
        """Keys such as "service.mean" become nested tables."""
        nested: dict[str, Any] = {}
        for key, value in entries.items():
            first, *inner = key.split(".")
            for part in reversed(inner):
                value = {part: value}
            if clash := shared_place(nested, {first: value}):
                raise document.error((*home, *clash), "is given twice. Keep one.")
            nested = overlaid(nested, {first: value})
        return cls(home, nested)


def shared_place(first: Any, second: Any, place: Place = ()) -> Place | None:
    """A place to which both tables give a value."""
    if not (_is_record(first) and _is_record(second)):
        return place
    inner = (shared_place(first[key], second[key], (*place, key)) for key in first if key in second)
    return next(filter(None, inner), None)


def overlaid(below: Any, above: Any) -> Any:
    """`above` over `below`, field by field. A table of another `kind` replaces the whole."""
    if not (_is_record(below) and _is_record(above)):
        return above
    if "kind" in below and above.get("kind", below["kind"]) != below["kind"]:
        return above
    return {**below, **{key: overlaid(below.get(key), value) for key, value in above.items()}}


def leaves(entries: dict[str, Any], place: Place = ()) -> Iterator[tuple[Place, Any]]:
    """Each value, list and range in nested tables, with its place."""
    for key, raw in entries.items():
        if _is_record(raw):
            yield from leaves(raw, (*place, key))
        else:
            yield (*place, key), raw


def _is_record(raw: Any) -> bool:
    return isinstance(raw, dict) and not is_searched(raw)


class Layers:
    """Layers in order, each over those before it."""

    def __init__(self, document: Document, layers: Sequence[Layer]) -> None:
        self.document, self.layers = document, tuple(layers)
        self.merged: dict[str, Any] = {}
        for layer in layers:
            self.merged = {**self.merged} | {
                key: overlaid(self.merged.get(key), value) for key, value in layer.entries.items()
            }

    def under(self, *layers: Layer) -> "Layers":
        return Layers(self.document, (*self.layers, *layers))

    def home_of(self, place: Place) -> Place:
        """The section that gives `place`, or else the nearest table around it."""
        for length in range(len(place), 0, -1):
            for layer in reversed(self.layers):
                if entry_at(layer.entries, place[:length]) is not MISSING:
                    return layer.home
        return self.layers[0].home

    def written(self, place: Place) -> str:
        return dotted((*self.home_of(place), *place))

    def error(self, place: Place, message: str, with_value: bool = True) -> InputError:
        value = entry_at(self.merged, place) if with_value else MISSING
        return self.document.error((*self.home_of(place), *place), message, value)
