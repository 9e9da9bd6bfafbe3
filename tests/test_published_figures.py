import pytest

import agts
from agts.training.evaluation import evaluate
from agts.training.gold import read_gold
from benchmarks.common import marked, split

COLUMNS = {
    "All": "accuracy",
    "Known": "known",
    "Unknown": "unknown",
    "UPOS": "upos",
    "Lemmas": "lemma",
}


def published(task):
    lines = marked("docs/accuracy.md", "headline")[1].splitlines()
    headings, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return next(dict(zip(headings, row, strict=True)) for row in rows if row[0] == task)


@pytest.mark.parametrize(
    ("task", "model", "corpus"),
    [("`lob`", "lob", "brown"), ("`penn`, EWT", "penn", "ewt"), ("`penn`, GUM", "penn", "gum")],
)
def test_a_shipped_model_is_as_accurate_as_published(shared, task, model, corpus):
    tagger = agts.load(model)
    result = evaluate(tagger, read_gold([split(shared / "corpora", corpus, "test")], tagger.model))
    summary, figures = result.summary(), published(task)
    for column, key in COLUMNS.items():
        if figures[column] != "-":
            assert round(100 * summary[key], 2) >= float(figures[column]), column
    assert result.calibration_error() < 0.01


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_shipped_weights_stay_small(model):
    assert len(agts.load(model).model.folder.weights) <= 4_000_000
