"""How far a long request has got. Other requests read it, and may stop it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

_Item = TypeVar("_Item")


class Stopped(Exception):
    """The user has stopped the work."""


@dataclass
class Progress:
    """It is also the `Listener` of a job, whose messages it keeps."""

    done: int = 0
    total: int = 0
    tokens: int = 0
    is_stopped: bool = False
    messages: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)

    def say(self, message: str) -> None:
        self.messages.append(message)

    def leave_out(self, account: Mapping[str, int]) -> None:
        self.left_out.update(account)

    def advance(self, input_bytes: int, tokens: int) -> None:
        """Count some work as done. Raises Stopped if no more is wanted."""
        if self.is_stopped:
            raise Stopped
        self.done += input_bytes
        self.tokens += tokens

    def through(self, items: Sequence[_Item]) -> Iterator[_Item]:
        """Yield the items, each of which is an equal part of the work."""
        self.done, self.total = 0, len(items)
        for item in items:
            self.advance(0, 0)
            yield item
            self.done += 1
