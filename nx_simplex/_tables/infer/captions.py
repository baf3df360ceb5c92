"""Which side of a matrix its captions call the sources."""

from collections.abc import Iterable

from nx_simplex._tables.errors import listed
from nx_simplex._tables.infer.headings import end_role
from nx_simplex._tables.request import Request
from nx_simplex.exceptions import GraphFileError, Option


def note_captions(
    of_rows: Iterable[str], of_columns: Iterable[str], request: Request, others: Iterable[str] = ()
) -> None:
    """Set `request.rows` from the captions, unless it was given.

    `others` could belong to either side.
    """
    opposite = {"sources": "targets", "targets": "sources"}
    said = {role: text for text in of_rows if (role := end_role(text))}
    said |= {opposite[role]: text for text in of_columns if (role := end_role(text))}
    unclear = [*said.values()] or [text for text in others if end_role(text)]
    if request.rows is not None or not unclear:
        return
    if len(said) != 1:
        raise GraphFileError(
            f"its captions {listed(unclear)} leave open which side holds the sources; give ",
            *(Option("rows", "sources"), " or ", Option("rows", "targets")),
        )
    ((request.rows, caption),) = said.items()
    request.notes.append(f"the caption {caption!r} says that the rows are the {request.rows}")
