"""Parse one record of CSV, however it is quoted."""

import re
from typing import NamedTuple

_UNCLOSED = "a quote is opened and not closed, so the cells can't be told apart. Close it or delete it."
_DATE_OR_NUMBER = re.compile(rb'\d[./-]\d+[./-]\d|\b(?:19|20)\d\d\b|^[\s"]*\d[\d.,]*[\s"]*$')


class Record(NamedTuple):
    cells: list[bytes]
    end: int
    flaw: str | None = None


class RecordParser:
    def __init__(self, data: bytes, separator: str, width: int | None) -> None:
        """Prepare to parse `data`. `width` is the number of cells in the header, once that is known."""
        self._data, self._separator, self._width = data, separator.encode(), width
        mark = re.escape(separator)
        pad = "" if separator == " " else " *+"
        free = f'[^"{mark}\\n]*+'
        quoted = f'{pad}"((?:[^"]++|"")*+)"{pad}'
        plain = f'(?!{pad}")[^{mark}\\n]*+'
        quotes_as_text = f'{pad}(?:"{free}"{free})++'
        self._cell = re.compile(f"(?:{quoted}|({plain}|{quotes_as_text}))(?={mark}|\\n|\\Z)".encode())

    def parse(self, start: int) -> Record:
        """Parse the record that starts here.

        If its quotes make no sense, return just this line, with a flaw.
        """
        cells, position = [], start
        while found := self._cell.match(self._data, position):
            cells.append(found[2] if found[1] is None else found[1].replace(b'""', b'"'))
            position = found.end() + 1
            if not self._data.startswith(self._separator, found.end()):
                if self._swallows_rows(self._data[start : found.end()]):
                    break
                return Record(cells, found.end())
        end = self._data.find(b"\n", start)
        end = len(self._data) if end < 0 else end
        return Record(self._data[start:end].split(self._separator), end, _UNCLOSED)

    def _swallows_rows(self, record: bytes) -> bool:
        """Return whether two stray quotes have made one well-formed cell of all the rows between them."""
        if self._width is None or b"\n" not in record:
            return False
        # An export that leaves out empty last cells has rows a little short of the header.
        least = self._width - self._width // 4
        rows = [cells for line in record.split(b"\n") if len(cells := line.split(self._separator)) >= least]
        # Unlike a comment's lines, rows have a date or a number in the same column, from either end.
        columns = [
            column
            for cells in rows
            for position, cell in enumerate(cells)
            if _DATE_OR_NUMBER.search(cell)
            for column in (position, position - len(cells))
        ]
        return len(set(columns)) < len(columns)
