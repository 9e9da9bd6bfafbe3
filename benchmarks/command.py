"""The whole `agts tag` command, from raw text to a file: `python -m benchmarks.command [--write]`.

It measures start-up, rate and memory on the corpora's raw/ folder, each file once. All the parts
take about eight minutes; `--only start-up --only formats` takes three.
"""

import filecmp
import gzip
import os
import random
import re
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from pathlib import Path
from statistics import median
from typing import NamedTuple

import agts
from agts.model.folder import RULES, read_folder
from benchmarks.common import ROOT, arguments, publish, table

PAGE = "docs/speed.md"
TAG = [sys.executable, "-m", "agts", "tag"]
FORMATS = ("vertical", "horizontal", "conllu", "jsonl")
_NEW_WORD_EVERY = 100
_SMALL_FILE = 12_000
"""Characters."""

Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(command: Command, checkout: Path = ROOT) -> Cost:
    """Run a command with the agts of a checkout."""
    if "-o" in command:  # Else it would pay for deleting the gigabytes of the run before.
        Path(command[command.index("-o") + 1]).unlink(missing_ok=True)
    start, before = time.perf_counter(), os.times()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=checkout) as process:
        megabytes, status = 0.0, Path(f"/proc/{process.pid}/status")
        # The parent's own peak would be inherited by getrusage, so the child's is read as it runs.
        while process.poll() is None:
            if peak := re.search(r"VmHWM:\s*(\d+)", status.read_text() if status.exists() else ""):
                megabytes = int(peak[1]) / 1000
            time.sleep(0.002 if time.perf_counter() - start < 1 else 0.05)
    if process.returncode:
        raise SystemExit(f"failed: {command}")
    after = os.times()
    cpu = after.children_user + after.children_system
    cpu -= before.children_user + before.children_system
    return Cost(time.perf_counter() - start, cpu, megabytes)


def taking_turns(repeats: int, *commands: tuple[Command, Path]) -> list[Cost]:
    """Return the median cost of each command, which is given with its checkout."""
    turns = [[run(*command) for command in commands] for _ in range(repeats)]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*turns, strict=True)]


def rate(tokens: float, seconds: float) -> str:
    return f"{round(tokens / seconds, -3):,.0f}"


class Measures:
    """Each public method gives one table of the page."""

    def __init__(self, corpora: Path, scratch: Path, repeats: int) -> None:
        self._scratch, self._repeats = scratch, repeats
        self._raw, self._one = scratch / "raw", scratch / "one.txt"
        self._raw.mkdir()
        for packed in sorted((corpora / "raw").glob("*.txt.gz")):
            (self._raw / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
        if not any(self._raw.iterdir()):
            raise SystemExit(f"{corpora / 'raw'} has no .txt.gz files; give --corpora")
        self._one.write_text("The zorbled kettle sang on the stove.\n")
        run([*TAG, self._one])  # Fills the cache.

    def _texts(self) -> Iterator[str]:
        return (file.read_text(encoding="utf-8") for file in sorted(self._raw.iterdir()))

    @cached_property
    def _tokens(self) -> int:
        batches = agts.load().tokeniser.batches
        return sum(len(batch.words) for text in self._texts() for batch in batches([text]))

    def start_up(self) -> str:
        commands: dict[str, Command] = {
            '`python -c "import numpy"`': [sys.executable, "-c", "import numpy"],
            "One sentence, `lob`": [*TAG, self._one],
            "One sentence, `penn`": [*TAG, self._one, "--model", "penn"],
        }
        costs = taking_turns(9, *((command, ROOT) for command in commands.values()))
        for name, cache in (("with no cache", ""), ("filling the cache", self._scratch / "cache")):
            command: Command = ["env", f"AGTS_CACHE={cache}", *TAG, self._one]
            commands[f"`lob`, {name}"] = command
            costs.append(run(command))
        rows = [
            (name, f"{cost.seconds:.2f}", f"{cost.seconds / costs[0].seconds:.1f}")
            for name, cost in zip(commands, costs, strict=True)
        ]
        return table(("Command", "Seconds", "Times NumPy's import"), rows)

    def formats(self, beside: Path | None) -> str:
        out = self._scratch / "out.txt"
        tag: Command = [*TAG, self._raw, "-o", out, "--format"]
        commands = {f"`{name}`": ([*tag, name], ROOT) for name in FORMATS}
        if beside:
            run([*TAG, self._one], beside)
            project = tomllib.loads((beside / "pyproject.toml").read_text(encoding="utf-8"))
            name = f"`vertical`, in agts {project['project']['version']}"
            commands = {name: ([*tag, "vertical"], beside), **commands}
        costs = taking_turns(self._repeats, *commands.values())
        out.unlink()
        rows = [
            (name, *(rate(self._tokens, each) for each in cost[:2]), f"{cost.megabytes:.0f}")
            for name, cost in zip(commands, costs, strict=True)
        ]
        return table(("`--format`", "Tokens a second", "A second of CPU time", "Peak MB"), rows)

    def stream(self, millions: int) -> str:
        """The text is repeated, with one word in a hundred changed to one never seen before."""
        letters = str.maketrans("0123456789", "bdekinorst")
        fresh = (str(number).translate(letters) for number in count(1000))

        def changed(text: str) -> str:
            words = text.split(" ")
            words[::_NEW_WORD_EVERY] = [next(fresh) + word for word in words[::_NEW_WORD_EVERY]]
            return " ".join(words)

        copies, source = -(-millions * 10**6 // self._tokens), self._scratch / "stream.txt"
        with source.open("w", encoding="utf-8") as file:
            file.writelines(changed(text) for _ in range(copies) for text in self._texts())
        cost, tokens = run([*TAG, source]), copies * self._tokens
        source.unlink()
        row = f"{tokens / 1e6:.0f}", rate(tokens, cost.seconds), f"{cost.megabytes:.0f}"
        return table(("Million tokens", "Tokens a second", "Peak MB"), [row], 0)

    def rules(self) -> str:
        """Nine rules drawn at random are added for each shipped one."""
        folder, tagger, chance = read_folder("lob"), agts.load(), random.Random(0)
        tags = [name for name in tagger.tagset.names if name.isalnum()]
        words = [word for word in tagger.model.wordlists["special"].fields if word.isalpha()]
        shipped = len(tagger.engine.grammar.rules)
        added = [
            f"{chance.choice(tags) if chance.random() < 0.7 else f'({chance.choice(words)})'} + ? "
            f"+ {chance.choice(tags)} -> ~{chance.choice(tags)}\n"
            for _ in range(9 * shipped)
        ]
        model, text = self._scratch / "model", self._scratch / "some.txt"
        model.mkdir()
        for name, content in {**folder.texts, RULES: "".join(added) + folder.text(RULES)}.items():
            (model / name).write_text(content, encoding="utf-8")
        (model / "weights.npz").write_bytes(folder.weights)
        text.write_text("\n\n".join(each[:500_000] for each in self._texts()), encoding="utf-8")
        costs = taking_turns(3, ([*TAG, text], ROOT), ([*TAG, text, "--model", model], ROOT))
        rows = [(f"{shipped * 10**at:,}", f"{cost.seconds:.1f}") for at, cost in enumerate(costs)]
        return table(("Rules", "Seconds"), rows, 0)

    def jobs(self) -> str:
        small, files = self._scratch / "small", count()
        small.mkdir()
        for text in self._texts():
            for part in re.findall(rf"(?s).{{1,{_SMALL_FILE}}}[^\n]*\n?", text):
                (small / f"{next(files):05}.txt").write_text(part, encoding="utf-8")
        rows = []
        for source in (self._raw, small):
            one, two = (self._scratch / f"{jobs}.tsv" for jobs in "12")
            commands: list[tuple[Command, Path]] = [
                ([*TAG, source, "-o", out, "--jobs", out.stem], ROOT) for out in (one, two)
            ]
            alone, shared = (cost.seconds for cost in taking_turns(self._repeats, *commands))
            same = "yes" if filecmp.cmp(one, two, shallow=False) else "NO"
            figures = f"{alone:.1f}", f"{shared:.1f}", f"{alone / shared:.2f}"
            rows.append((f"{len([*source.iterdir()]):,}", *figures, same))
        headings = ("Files", "`--jobs 1`, s", "`--jobs 2`, s", "Times as fast", "Same bytes")
        return table(headings, rows, 0)


def main() -> None:
    parser = arguments(__doc__)
    parts = ("start-up", "formats", "stream", "rules", "jobs")
    parser.add_argument("--only", choices=parts, action="append", help="run these parts alone")
    parser.add_argument("--beside", type=Path, help="a checkout of an earlier release to time too")
    parser.add_argument("--repeats", type=int, default=1, help="turns of each long run")
    parser.add_argument("--millions", type=int, default=100, help="tokens in the stream, at least")
    args = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    with tempfile.TemporaryDirectory() as scratch:
        measures = Measures(args.corpora, Path(scratch), args.repeats)
        tables = {
            "start-up": measures.start_up,
            "formats": lambda: measures.formats(args.beside),
            "stream": lambda: measures.stream(args.millions),
            "rules": measures.rules,
            "jobs": measures.jobs,
        }
        for part in args.only or parts:
            publish(PAGE, part, tables[part](), args.write)


if __name__ == "__main__":
    main()
