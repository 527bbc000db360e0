"""Names for vertices and colors, which in Python may be any hashable objects."""

from collections import Counter
from collections.abc import Hashable, Iterable


def distinct_names(objects: Iterable[Hashable]) -> dict[Hashable, str]:
    """Strings keep their spelling. Anything else is named by `str`, but `1` never becomes `"1"`."""
    unique = dict.fromkeys(objects)
    names: dict[Hashable, str] = {item: item for item in unique if isinstance(item, str)}
    # The library ignores the case of colors, and a quota on "*" means every other color.
    taken = {"*", *(name.casefold() for name in names.values())}
    repeats: Counter[str] = Counter()
    for item in unique:
        if not isinstance(item, str):
            name = text = str(item)
            while name.casefold() in taken:
                repeats[text] += 1
                name = f"{text} ({repeats[text] + 1})"
            taken.add(name.casefold())
            names[item] = name
    return names


def is_missing(value: Hashable) -> bool:
    if value is None or isinstance(value, str):
        return not value
    try:
        # NaN, which marks a gap in a data frame, equals nothing and would be a new color each time.
        return bool(value != value)
    except TypeError:
        # pd.NA does not know whether it equals itself.
        return True


class Palette:
    """The colors of some edges or columns."""

    def __init__(self, colors: Iterable[Hashable]) -> None:
        given = list(colors)
        # Hashing comes first, so that an array as a color fails by saying so.
        self.names = distinct_names(c for c in dict.fromkeys(given) if not is_missing(c))
        self.in_order = [self.names.get(color) for color in given]

    def warnings(self) -> list[str]:
        spellings: dict[str, str] = {}
        for name in self.names.values():
            if (first := spellings.setdefault(name.lower(), name)) != name:
                return [f"Letter case is ignored, so {first!r} and {name!r} are one color."]
        return []
