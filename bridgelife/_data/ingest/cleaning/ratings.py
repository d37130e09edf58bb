"""The condition ratings. A row with one that cannot be read is set aside, not flattered."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, Floats
from bridgelife._core.wording import listed
from bridgelife._data.ingest.cleaning.numbers import parse_numbers
from bridgelife._data.ingest.mapping import OVERALL, ColumnMapping
from bridgelife._data.ingest.records import OWN_PREFIX, own_name
from bridgelife._data.ingest.refusals import IN_A_MAPPING
from bridgelife._data.ingest.scale import FEDERAL_CLASSES, Scale, comparable
from bridgelife._data.ingest.table import Cells, Mask, Table, squash

RATED_FIELDS = (*COMPONENTS, OVERALL)
UNREADABLE_RATING = "a rating that is not on the scale"

_OVERALL_NOTE = (
    "The records rate each bridge as a whole. That rating stands in for the superstructure's, "
    "so a poor bridge is costed as a replacement and no deck work is counted."
)
_MOST_FAILED = 0.05
_LABELLED_RATING = r"^\d\s*[-–:(]\s*\pL"  # such as "7 - Good"


@dataclass(frozen=True)
class Ratings:
    """Each component's ratings, the values that they were converted from, and what to say."""

    components: dict[str, Floats]
    originals: dict[str, pa.Array]
    notes: list[str]

    def any_rated(self) -> Mask:
        return ~np.logical_and.reduce([np.isnan(ratings) for ratings in self.components.values()])


def require_ratings(table: Table, mapping: ColumnMapping) -> None:
    present, federal = (
        {*table.fields, *table.layout.yearly} & set(RATED_FIELDS),
        table.layout.federal,
    )
    is_asked_already = not federal and set(mapping.columns) & set(RATED_FIELDS)
    if not present and not is_asked_already:
        remedy = (
            "Export it again with items 58, 59, 60 and 62"
            if federal
            else f"Head at least one column {', '.join(COMPONENTS)} or {OVERALL}"
        )
        table.ledger.ask(
            "ratings",
            f"it has no condition ratings. {remedy}, or name your own {IN_A_MAPPING}, such as "
            '`columns.deck = "Deck rating"`.',
        )
    if {OVERALL, "superstructure"} <= present:
        table.ledger.ask(
            "ratings",
            f"it has both an {OVERALL} and a superstructure rating. Rename the {OVERALL} one.",
        )
    absent = [name for name in COMPONENTS if name not in present]
    if absent == ["culvert"] and not table.cells("superstructure").without_value().any():
        absent = []  # there are no culverts
    if federal and present and absent and OVERALL not in present:
        table.ledger.warn(
            f"it has no {listed(absent, 'or')} ratings, so bridges may look better than they "
            "are, or unrated. Export it with items 58, 59, 60 and 62."
        )


def without_marks(cells: Cells, mapping: ColumnMapping, *, federal: bool) -> Cells:
    """Ratings, blank wherever they hold one of the mapping's marks for no rating.

    A mark such as 0 is meant for an agency's own files, since in a federal one it is a rating.
    """
    marks = set(map(comparable, mapping.missing))
    if federal and not _is_named(cells, mapping):
        marks -= set(range(BEST_RATING + 1))
    if not marks:
        return cells
    values = ["" if comparable(text) in marks else text for text in cells.values.to_pylist()]
    return replace(cells, values=pa.array(values, pa.string()))


def read_ratings(table: Table, mapping: ColumnMapping) -> Ratings:
    components = {name: np.full(len(table), np.nan) for name in COMPONENTS}
    originals, unreadable = {}, []
    notes = {_OVERALL_NOTE} if OVERALL in table.fields else set()
    for name in (name for name in RATED_FIELDS if name in table.fields):
        cells = table.fields[name]
        numbers = parse_numbers(cells, table, mapping.decimal)
        scale = _scale_of(name, numbers, table, mapping)
        if scale is None:
            ratings = _federal_ratings(cells, numbers)
            _warn_of_zeros(table, cells, ratings[table.kept])
        else:
            ratings = scale.convert(cells, numbers)
            notes.update(scale.notes())
        if scale is not None and scale is mapping.scale:
            spelled = pa.array(numbers, mask=np.isnan(ratings)).cast(pa.string())
            original = own_name(scale.name) if name == OVERALL else f"{name}_original"
            originals[OWN_PREFIX + original] = cells.text() if scale.words else spelled
        components["superstructure" if name == OVERALL else name] = ratings
        unreadable.append((cells, np.isnan(ratings) & ~cells.without_value()))
    _set_aside_unreadable(table, unreadable)
    return Ratings(components, originals, sorted(notes))


def _scale_of(name: str, numbers: Floats, table: Table, mapping: ColumnMapping) -> Scale | None:
    """One mapping serves all the files of an import, so a federal file takes its scale only
    where the mapping names the column, or the values are plainly on that scale.
    """
    cells, scale = table.fields[name], mapping.scale

    def fits(ratings: Floats) -> bool:
        said = ratings[table.kept & ~cells.without_value()]
        return bool(np.isnan(said).sum() < len(said) / 2)

    if scale and (not table.layout.federal or _is_named(cells, mapping)):
        return scale
    if scale and fits(scale.convert(cells, numbers)) and not fits(_federal_ratings(cells, numbers)):
        return scale
    if name == OVERALL and fits(FEDERAL_CLASSES.convert(cells, numbers)):
        return FEDERAL_CLASSES
    return None


def _is_named(cells: Cells, mapping: ColumnMapping) -> bool:
    return squash(cells.heading) in map(squash, mapping.columns.values())


def _federal_ratings(cells: Cells, numbers: Floats) -> Floats:
    # The pattern is slow to compile, and a lone digit or letter cannot fit it.
    if cells.longest() > 1 and (labelled := cells.matching(_LABELLED_RATING)).any():
        digits = [float(t[0]) if t[:1].isdecimal() else np.nan for t in cells.values.to_pylist()]
        numbers = np.where(labelled, np.array(digits)[cells.codes], numbers)
    return np.where(np.isin(numbers, np.arange(BEST_RATING + 1)), np.abs(numbers), np.nan)


def _warn_of_zeros(table: Table, cells: Cells, ratings: Floats) -> None:
    if (zeros := int((ratings == 0).sum())) > max(_MOST_FAILED * len(ratings), 3):
        table.ledger.warn(
            f"{zeros:,} ratings under {cells.heading!r} are 0, which means failed. "
            "Where there is no rating, write N or nothing."
        )


def _set_aside_unreadable(table: Table, unreadable: list[tuple[Cells, Mask]]) -> None:
    """When most values are off the scale, the few that are on it are so only by chance."""
    off_scale = [
        (cells, row)
        for cells, rows in unreadable
        if (row := table.first_kept(rows)) is not None
        and (rows & table.kept).sum() > min(max(table.kept.sum() / 2, 3), table.kept.sum() - 1)
    ]
    if off_scale:
        examples = [f"{cells.heading!r} (such as {cells.at(row)!r})" for cells, row in off_scale]
        table.ledger.ask(
            "scale",
            f"most ratings under {listed(examples)} are not on the scale, which is 0 to 9 unless "
            f"you give your own {IN_A_MAPPING}. There, `scale.missing = [...]` lists the values "
            "that mean no rating, and `scale.words` or `scale.from` converts the others: see "
            "docs/importing.md.",
            int(table.lines[off_scale[0][1]]),
        )
        return
    for cells, rows in unreadable:
        table.set_aside(rows, UNREADABLE_RATING, cells)
