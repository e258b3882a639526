"""Making tables for the tests."""

import io

import openpyxl

from probdom import read_table


def read(content, **options):
    return read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def csv(header, rows):
    """Text from a header such as ``a,b`` and rows of cells."""
    lines = (",".join(f'"{cell}"' if "," in str(cell) else str(cell) for cell in row) for row in rows)
    return "\n".join([header, *lines]) + "\n"


def workbook(*sheets, change=None):
    """A workbook from titles and rows. ``change`` gets the last sheet before it is saved."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets:
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    if change:
        change(page)
    book.save(buffer)
    return buffer.getvalue()


# The old solver had mostly easy instances, and the new one mostly hard ones.
UNBALANCED = csv(
    "solver,kind,seconds",
    [
        (solver, kind, base + i * 7 % 5 / 10)
        for solver, kind, base, n in (
            ("old", "easy", 3, 13),
            ("old", "hard", 90, 2),
            ("new", "easy", 1, 2),
            ("new", "hard", 70, 13),
        )
        for i in range(n)
    ],
)
PAIRED = csv(
    "city,tire,meters",
    [
        (f"c{i}", tire, 30 + 3 * (i * 5 % 12) + extra)
        for i in range(12)
        for tire, extra in (("worn", 0.5), ("new", 0))
    ],
)


FACTORS = csv(
    "cache,threads,host,ms",
    [
        (cache, threads, host, base + 50 * (host == "far") + i * 3 % 5 + 0.5)
        for cache, threads, base in (("on", 2, 10), ("on", 8, 30), ("off", 2, 40), ("off", 8, 20))
        for host in ("near", "far")
        for i in range(5)
    ],
)
