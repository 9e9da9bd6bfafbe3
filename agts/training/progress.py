"""Telling whoever waits how far training has come."""

from typing import Protocol


class Progress(Protocol):
    def stage(self, name: str, steps: int = 1) -> None: ...

    def advance(self) -> None: ...


class Silent:
    def stage(self, name: str, steps: int = 1) -> None:
        pass

    def advance(self) -> None:
        pass
