import pytest

from agts import AgtsError
from agts.training.untagged.hints import Biases, HintFile
from tests.toy import TAGSET


@pytest.fixture
def biases(tmp_path):
    def read(text, warnings=None):
        (tmp_path / "mine").write_text(text)
        warn = pytest.fail if warnings is None else warnings.append
        return Biases(HintFile.read(str(tmp_path / "mine")), TAGSET, warn)

    return read


def favoured(biases, tags):
    found = biases.favoured([TAGSET.number[tag] for tag in tags.split()])
    return " ".join(TAGSET.names[tag] for tag in sorted(found))


def after(biases, tag):
    return " ".join(TAGSET.names[n] for n in biases.transitions[TAGSET.number[tag]].nonzero()[0])


def test_a_class_hint_fits_every_class_that_holds_its_tags_and_never_empties_one(biases):
    hints = biases("class NN VB -> not VB\nclass VB -> VB\n")
    assert favoured(hints, "NN VB JJ") == "NN JJ"
    assert favoured(hints, "VB JJ") == "VB"
    assert favoured(hints, "NN JJ") == "NN JJ"


def test_transitions_are_favoured_as_sets_or_complements(biases):
    hints = biases("version 1\nafter AT- -> NN- JJ\nafter AT -> not NNS\nafter JJ -> not --- VB-")
    assert (after(hints, "AT"), after(hints, "ATI")) == ("NN JJ", "NN NNS JJ")
    assert after(hints, "JJ") == "AT ATI NN NNS JJ"


def test_a_missing_tag_is_passed_over_with_a_warning_unless_the_hints_are_shipped(biases):
    warnings = []
    hints = biases("after AT -> NN OD\nclass MD NN -> NN\nafter JJ -> QL\n", warnings)
    assert (after(hints, "AT"), favoured(hints, "NN VB")) == ("NN", "NN VB")
    assert hints.transitions[TAGSET.number["JJ"]].all()
    assert len(warnings) == 3
    assert "mine:2: MD is not a tag" in warnings[1]
    assert "VB" not in after(Biases(HintFile.read("english"), TAGSET, pytest.fail), "AT")


@pytest.mark.parametrize("line", ["AT -> NN", "after AT NN", "after AT -> not", "version 2"])
def test_a_bad_line_is_named(biases, line):
    with pytest.raises(AgtsError, match="mine:2: "):
        biases(f"# Mine\n{line}\n")
