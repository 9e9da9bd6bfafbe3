"""Concordance lines on a terminal, with the words one under another."""

from rich.cells import cell_len, set_cell_size
from rich.console import COLOR_SYSTEMS, Console
from rich.style import Style

from agts.core.escapes import visible
from agts.formats.write.concordance import WordInContext

_NARROWEST_CONTEXT, _WIDEST_CONTEXT = 24, 90


class Display:
    def __init__(self) -> None:
        console = Console()
        self.width = console.width
        self._colours = COLOR_SYSTEMS.get(console.color_system or "")
        self._no_colour = console.no_color

    def line(
        self, place: str, context: WordInContext, tags: str, rest: str, widths: list[int]
    ) -> str:
        """`widths` are those of the place, the tags and the rest; the context has what is left."""
        room = min(max(self.width - sum(widths) - 6, _NARROWEST_CONTEXT), _WIDEST_CONTEXT)
        left, word, right = map(visible, context)
        left = ending(left, room * 2 // 5)
        right = beginning(right, max(room - cell_len(f"{left} [{word}] "), 0))
        return "  ".join(
            (
                self.styled(ending(visible(place), widths[0]), "dim"),
                f"{left} {self.styled(f'[{word}]', 'bold yellow')} {right}",
                self.styled(visible(tags).ljust(widths[1]), "green"),
                self.styled(visible(rest), "cyan"),
            )
        )

    def styled(self, text: str, style: str) -> str:
        parsed = Style.parse(style)
        parsed = parsed.without_color if self._no_colour else parsed
        return parsed.render(text, color_system=self._colours)


def beginning(text: str, width: int) -> str:
    if cell_len(text) > width > 0:
        return set_cell_size(text, width - 1) + "…"
    return set_cell_size(text, width)


def ending(text: str, width: int) -> str:
    return beginning(text[::-1], width)[::-1]
