"""Pages on standard output."""

import sys

from agts.errors import AgtsError
from agts.explain.page import TerminalPage


def print_page(page: TerminalPage) -> None:
    if sys.stdout is None:
        raise AgtsError("standard output is closed; send it to a file or a pipe")
    sys.stdout.write(page.take())
