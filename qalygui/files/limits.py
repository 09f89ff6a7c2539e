"""What a file may hold. Each limit is far above real use; past one, the file is refused at once."""

from qalygui.errors import InputError

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 600 * MEGABYTE
MAX_PARTS = 10_000
MAX_ROWS = 5_100_000
MAX_COLUMNS = 16_384
MAX_CELLS = 60_000_000
MAX_COUNTRIES = 5_000
MAX_TABLE_ROWS = 1_000


def check_size(size: int, limit: int, what: str) -> None:
    """Refuse a size in bytes. `what` starts the sentence: "The file is"."""
    if size > limit:
        raise InputError(
            f"{what} {-(-size // MEGABYTE):,} MB; the limit is {limit // MEGABYTE:,} MB. "
            "Copy the part you need into a smaller file."
        )


def check_count(count: int, limit: int, things: str, where: str) -> None:
    if count > limit:
        raise InputError(
            f"{where} has more than {limit:,} {things}, which is the limit. "
            "Copy the part you need into a smaller file."
        )


def check_shape(rows: int, columns: int, where: str) -> None:
    """Blank cells count, since they take as much memory as the others."""
    check_count(rows, MAX_ROWS, "rows", where)
    check_count(columns, MAX_COLUMNS, "columns", where)
    check_count(rows * columns, MAX_CELLS, "cells", where)
