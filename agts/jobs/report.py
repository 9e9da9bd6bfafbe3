"""What a run says on standard error: messages always, and progress only to a terminal."""

import sys
import time
from collections import Counter
from typing import TYPE_CHECKING

from agts.core.escapes import visible
from agts.errors import AgtsError, counted
from agts.formats.read.account import ROUTINE, Account, described

if TYPE_CHECKING:
    from agts.jobs.progress import Bar

_QUICK_RUN_SECONDS = 0.5
_QUICK_RUN_BYTES = 200_000


class Report:
    def __init__(self) -> None:
        self.failures = self.files = self.skipped = self.tokens = 0
        self._left_out: Counter[str] = Counter()
        self._began = time.monotonic()
        self._bytes = self._skipped_bytes = 0
        self._total_bytes: int | None = None
        self._bar: Bar | None = None
        self._bar_is_due: float | None = None

    def say(self, message: str) -> None:
        line = f"agts: {visible(message)}"
        if self._bar:
            self._bar.print(line)
        else:
            print(line, file=sys.stderr)

    def fail(self, error: AgtsError) -> None:
        self.failures += 1
        self.say(str(error))

    def leave_out(self, account: Account) -> None:
        """Add an input's untagged words to the total, which is given when the run ends."""
        self._left_out.update(account)

    def show_progress(self, total_bytes: int | None, at_once: bool) -> None:
        """A run that is soon over never shows the bar, and never pays for loading it."""
        if sys.stderr.isatty():
            self._total_bytes = total_bytes
            is_long = at_once and (total_bytes or 0) > _QUICK_RUN_BYTES
            self._bar_is_due = time.monotonic() + (0 if is_long else _QUICK_RUN_SECONDS)
            self.advance(0, 0)

    def skip(self, input_bytes: int) -> None:
        """An output needed no work, so its input counts towards neither rate nor time left."""
        self.skipped += 1
        self._skipped_bytes += input_bytes
        self.advance(0, 0)

    def advance(self, input_bytes: int, tokens: int) -> None:
        self._bytes += input_bytes
        self.tokens += tokens
        if self._bar_is_due is None or time.monotonic() < self._bar_is_due:
            return
        if self._bar is None:
            from agts.jobs.progress import Bar

            self._bar = Bar()
        total = self._total_bytes and self._total_bytes - self._skipped_bytes
        self._bar.show(self._bytes, total, self.tokens, self.seconds())

    def sum_up(self, output: str) -> None:
        counts = f"{counted(self.tokens, 'token')} of {counted(self.files, 'file')}"
        said = [f"tagged {counts} into {output} in {self.seconds():.1f} s"] if self.files else []
        if self.skipped:
            said.append(f"skipped {counted(self.skipped, 'file')}, already done")
        if said and self.failures:
            said.append(f"{self.failures:,} failed")
        if said:
            self.say("; ".join(said))

    def seconds(self) -> float:
        return time.monotonic() - self._began

    def close(self) -> None:
        if self._bar:
            self._bar.close()
        self._bar = self._bar_is_due = None
        if self._left_out.keys() - ROUTINE:
            self.say(f"left out: {described(self._left_out)}")
        self._left_out.clear()
