from pathlib import Path

import pytest

from agts.corpus.decisions import TAG, UserDecision
from agts.corpus.editing import decide
from agts.corpus.file import CorpusFile
from agts.corpus.passages import letters_of

DUCKS = (
    "The old farmer keeps a duck by the pond. I saw her duck under the low fence.\n\n"
    "The car park was full on Monday. Nobody could find a place. We walked home in the rain.\n"
)
RIVERS = "Rivers carry silt to the sea. The delta grows a little every year.\n"


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def read(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    """Runs a command that must succeed, in a folder that has two essays."""
    monkeypatch.chdir(tmp_path)
    write("essays/ducks.txt", DUCKS)
    write("essays/rivers.txt", RIVERS)

    def run(command, *more):
        result = cli(*command.split(), *more)
        assert result.status == 0, result.err
        return result

    return run


@pytest.fixture
def study(run):
    run("tag essays -o s.agts")
    return run


def decision(corpus, text, marked, kind=TAG, tag=""):
    """A decision about the bracketed words of a phrase, such as `her [duck] under`."""
    before, _, rest = marked.partition("[")
    word, _, after = rest.partition("]")
    start = corpus.passage([text]).letters.index(letters_of(before + word + after))
    start += len(letters_of(before))
    return UserDecision(text, start, start + len(letters_of(word)), kind, word, tag)


def make(text, marked, tag="", kind=TAG, path="s.agts"):
    with CorpusFile(path) as corpus:
        return decide(corpus, [decision(corpus, text, marked, kind, tag)])


def decided_rows(vertical):
    """The text, word, tag and `by` of each row that a user decided."""
    rows = (line.split("\t") for line in vertical.splitlines() if "\t" in line)
    return [(r[0], r[3], r[4], r[6]) for r in rows if r[6] in ("corrected", "confirmed")]


def with_tag(table, word, tag, nth=0):
    """A vertical file in which someone has typed a tag over that of a word."""
    lines = table.split("\n")
    at = [n for n, line in enumerate(lines) if line.split("\t")[3:4] == [word]][nth]
    cells = lines[at].split("\t")
    lines[at] = "\t".join([*cells[:4], tag, *cells[5:]])
    return "\n".join(lines)
