"""How far a long request has got. Other requests read it, and may stop it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from agts.errors import AgtsError

_Item = TypeVar("_Item")


class Stopped(Exception):
    """The user has stopped the work."""


@dataclass
class RequestProgress:
    """It is also the `Reporter` of a job, whose messages it keeps."""

    done: int = 0
    total: int = 0
    tokens: int = 0
    counts_tokens: bool = True
    """Whether `done` and `total` are in tokens. If not, they are in bytes of input."""
    is_stopped: bool = False
    messages: list[str] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)

    def say(self, message: str) -> None:
        self.messages.append(message)

    def leave_out(self, account: Mapping[str, int]) -> None:
        self.left_out.update(account)

    def fail(self, error: AgtsError) -> None:
        """A result from only a part of a corpus would mislead, so any failure ends the work."""
        raise error

    def advance(self, input_bytes: int = 0, tokens: int = 0) -> None:
        """Count some work as done. Raises Stopped if no more is wanted."""
        if self.is_stopped:
            raise Stopped
        self.done += tokens if self.counts_tokens else input_bytes
        self.tokens += tokens

    def through(self, items: Iterable[_Item], total: int = 0) -> Iterator[_Item]:
        """Yield the items until the work is stopped. Given their `total`, show the share done."""
        if total:
            self.done, self.total = 0, total
        for item in items:
            self.advance()
            yield item
            self.done += bool(total)
