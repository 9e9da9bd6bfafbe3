"""agts beside other taggers, on one core: `python -m benchmarks.speed [--write]`.

It needs `pip install -e ".[bench]"`. By default agts races the fastest peer, and the first run
spends three minutes on training. `--peers` races all the peers, and trains for half an hour.
"""

import gc
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

import agts
from agts.formats.tagged.gold import GoldSentence
from benchmarks.accuracy import brown_model
from benchmarks.common import ROOT, arguments, marked, percent, publish, table
from benchmarks.peers import PEERS, Sentences, TagAll
from benchmarks.tasks import BROWN, PENN, Task, add_work_option, trained

PAGE = "docs/speed.md"
FASTEST = "rustling"
_SLOW_TURNS, _QUICK_TURNS = 3, 20
_HEADINGS = ("Tags", "Tagger", "Accuracy", f"Times {FASTEST}")
_WARM_UP = [["This", "sentence", "only", "warms", "the", "tagger", "up", "."]] * 50


@dataclass
class Entrant:
    name: str
    fresh: Callable[[], TagAll]
    """Gives a tagger that has seen no text."""
    training: float | None
    turns: int = _SLOW_TURNS
    rates: list[float] = field(default_factory=list)
    accuracy: float = 0.0

    def run(self, sentences: Sentences, gold: list[GoldSentence]) -> None:
        tag_all = self.fresh()
        tag_all(_WARM_UP)
        gc.collect()
        start = time.perf_counter()
        tagged = tag_all(sentences)
        seconds = time.perf_counter() - start
        tags = [each if isinstance(each, str) else each[1] for some in tagged for each in some]
        wanted = [tag for sentence in gold for tag in sentence.tags]
        self.rates.append(len(wanted) / seconds)
        self.accuracy = sum(a == b for a, b in zip(tags, wanted, strict=True)) / len(wanted)

    @property
    def rate(self) -> float:
        return median(self.rates)


def own_entrants(task: Task, corpora: Path, work: Path) -> list[Entrant]:
    model, seconds = brown_model(corpora, work) if task is BROWN else ("penn", None)

    def one_at_a_time() -> TagAll:
        tagger = agts.load(model)
        return lambda sentences: [tagger.tag_sents([each])[0] for each in sentences]

    return [
        Entrant("agts", lambda: agts.load(model).tag_sents, seconds, _QUICK_TURNS),
        Entrant("agts, a sentence a call", one_at_a_time, None),
    ]


def peer(name: str, task: Task, corpora: Path, work: Path) -> Entrant:
    def train(path: Path) -> None:
        PEERS[name].train(task.read(corpora, "train"), path)

    path, seconds = trained(work, f"{task.name} {name}", train)
    # The peers keep no cache of words, but for spaCy's, which flatters only spaCy.
    tag_all = PEERS[name].load(path)
    return Entrant(name, lambda: tag_all, seconds, _QUICK_TURNS if name == FASTEST else _SLOW_TURNS)


def race(running: list[Entrant], gold: list[GoldSentence]) -> None:
    """The taggers take turns, so that a slow minute falls on all of them."""
    sentences = [sentence.words for sentence in gold]
    # Else every tagger would pay for the collector's walks through all the others' models.
    gc.collect()
    gc.freeze()
    for turn in range(_QUICK_TURNS):
        for entrant in running:
            if turn < entrant.turns:
                entrant.run(sentences, gold)


def _times_fastest(entrant: Entrant, raced: list[Entrant]) -> str:
    return f"{entrant.rate / next(each.rate for each in raced if each.name == FASTEST):.2f}"


def race_table(results: dict[str, list[Entrant]]) -> str:
    rows = [
        (
            *(task, entrant.name, percent(entrant.accuracy), _times_fastest(entrant, raced)),
            f"{round(entrant.rate, -2):,.0f}",
            f"{round(min(entrant.rates), -2):,.0f} to {round(max(entrant.rates), -2):,.0f}",
        )
        for task, raced in results.items()
        for entrant in raced
    ]
    return table((*_HEADINGS, "Tokens a second", "Spread"), rows, 2)


def peers_table(results: dict[str, list[Entrant]]) -> str:
    rows = [
        (task, each.name, percent(each.accuracy), _times_fastest(each, raced), round(each.training))
        for task, raced in results.items()
        for each in raced
        if each.name != FASTEST and each.training is not None
    ]
    return table((*_HEADINGS, "Training, s"), rows, 2)


def published(task: str) -> list[tuple[float, float, str]]:
    """Return the speed, accuracy and name of each tagger in the page's tables, slowest first."""
    lines = (line for name in ("race", "peers") for line in marked(PAGE, name)[1].splitlines())
    rows = ([cell.strip() for cell in line.split("|")[1:5]] for line in lines)
    return sorted(
        (float(speed), float(accuracy), name)
        for of_task, name, accuracy, speed in rows
        if of_task == task and (name in PEERS or name == "agts")
    )


def draw(tasks: list[str], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter, StrMethodFormatter

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for axes, task in zip(figure.subplots(1, len(tasks)), tasks, strict=True):
        for number, (speed, accuracy, name) in enumerate(published(task)):
            place, colour = (speed, accuracy), "#555555" if name in PEERS else "#b3261e"
            axes.plot(*place, "o", color=colour)
            # Labels go below and above in turn, so that neighbours do not overlap.
            offset = (0, 7 if number % 2 else -14)
            axes.annotate(
                name, place, offset, textcoords="offset points", color=colour, ha="center"
            )
        axes.set(title=task, xscale="log", xlabel=f"Speed, times {FASTEST}", ylabel="Accuracy, %")
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.margins(0.2, 0.18)
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = arguments(__doc__)
    add_work_option(parser)
    parser.add_argument("--peers", action="store_true", help="race the slower peers instead")
    args = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    results = {}
    for task in (BROWN, PENN):
        names = [name for name in PEERS if name != "spaCy" or task is PENN]
        running = [] if args.peers else own_entrants(task, args.corpora, args.work)
        for name in names if args.peers else [FASTEST]:
            running.append(peer(name, task, args.corpora, args.work))
        race(running, task.read(args.corpora, "test"))
        results[task.name] = running
    name, report = ("peers", peers_table) if args.peers else ("race", race_table)
    publish(PAGE, name, report(results), args.write)
    if args.write:
        draw(list(results), ROOT / "docs" / "speed.png")


if __name__ == "__main__":
    main()
