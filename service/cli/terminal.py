"""Output for people, in which users' text stays text."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import NoReturn

import typer
from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

# Control characters, line separators, and the marks that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_UNWRAPPED_WIDTH = 10_000


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def stop_with(lines: Iterable[str], status: int) -> NoReturn:
    for line in lines:
        print(printable(line), file=sys.stderr)
    raise typer.Exit(status)


class Screen:
    def __init__(self) -> None:
        # A file or a pipe gets whole lines, for grep.
        self._console = Console(width=None if sys.stdout.isatty() else _UNWRAPPED_WIDTH)

    def line(self, text: str = "", style: str = "", indent: int = 0) -> None:
        self._console.print(Padding(Text(printable(text), style), (0, 0, 0, indent), expand=False) if text else "")

    def command(self, text: str) -> None:
        """Never wrapped, so that it can be copied."""
        self._console.print(Text(f"  {printable(text)}", "cyan"), soft_wrap=True)

    def table(self, headings: Sequence[str], sections: Iterable[Iterable[Sequence[object]]]) -> None:
        """A heading that starts with `>` is that of a column of figures."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for heading in headings:
            justify = heading.startswith(">")
            table.add_column(heading.removeprefix(">"), justify="right" if justify else "left", overflow="fold")
        for rows in sections:
            for row in rows:
                table.add_row(*(Text(printable(str(cell))) for cell in row))
            table.add_section()
        self.line()
        self._console.print(table)
