"""The most that a file may claim. Each is far above real use, and is checked before memory is set aside."""

from qdesk.core.errors import InputError

MOST_SAMPLES_PER_TRACE = 4_000_000
MOST_TRACES = 500_000_000
MOST_EXTENDED_HEADERS = 10_000
MOST_TEXT_BYTES = 1 << 30
MOST_LINES = 30_000_000
MOST_LINE_LETTERS = 1_000_000
MOST_COLUMNS = 10_000
MOST_CELLS = 200_000_000
MOST_PARTS = 200
MOST_LOADED_SAMPLES = 500_000_000
MOST_WORKBOOK_BYTES = 256 << 20
MOST_RECORDS = 100_000
MOST_NAME_LETTERS = 2_000
MOST_PROJECT_BYTES = 32 << 30
MOST_PROJECT_INDEX_BYTES = 128 << 20
MOST_PROJECT_ITEMS = 100_000
# Past its first 256 MB, a project may unpack to this many times its size. Pure zeros come to about 230.
MOST_EXPANSION, FREE_EXPANSION_BYTES = 300, 256 << 20


def check_table_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"It has {rows:,} rows of {columns:,} columns; the limits are {MOST_COLUMNS:,} columns and "
            f"{MOST_CELLS:,} values. Split it."
        )


def check_loaded_size(samples: float, most: int | None = None) -> None:
    """For the formats that are read whole. A reader in another process is given this one's limit."""
    most = most or MOST_LOADED_SAMPLES
    if not samples <= most:
        raise InputError(
            f"It holds up to {samples:,.0f} samples, and the limit for its format is {most:,}. "
            "Cut out what you need, or export it in a smaller form."
        )
