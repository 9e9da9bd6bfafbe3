"""The shipped conversion, and the tagsets and idioms that go with it."""

from collections import Counter
from pathlib import Path

import pytest

from agts.core.tagset import Tagset
from agts.formats.tagged import brown
from agts.formats.tagged.reader import read_corpus
from agts.grammar.syntax.patterns import read_patterns
from agts.training.tag_mapping.conversion import Conversion
from tests.conftest import ROOT

CONVERSION = Conversion.read(ROOT / "corpora/brown-to-lob.map")
TAGSETS = {name: Tagset.read(ROOT / "wordlists" / name / "tagset.tsv") for name in ("lob", "penn")}
UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("I/ppss can't/md* ?/. ?/.", "I/PP1A ca/MD n't/NT ?/?"),
        ("It's/pps+bez gonna/vbg+to rain/vb", "It/PP3 's/BEZ gon/VBG na/TO rain/VB"),
        ("Let's/vb+ppo ;/. ;/. we/ppss cannot/md*", "Let/VB 's/PP1OS ;/; we/PP1AS can/MD not/NT"),
        ("dunno/do*+vb whatcha/wdt+ber+pp", "dunno/DO whatcha/WDT"),
        ("the/at owl's/nn$ one/cd egg/nn was/bedz", "the/ATI owl's/NN$ one/CD1 egg/NN was/BEDS"),
        ("``/`` a/at '/' b/nn '/' --/-- ''/''", "``/*' a/AT '/*' b/ZZ '/**' --/*- ''/**'"),
        ("$5/nns 3-4/cd 1820s/nns H2O/nn kg/nn", "$5/NNU 3-4/CD-CD 1820s/CDS H2O/&FO kg/NNU"),
        ("Dr./nn-tl Oak/np of/in Elm/nn-tl Road/nn-tl", "Dr./NPT Oak/NP of/IN Elm/NN Road/NPL"),
        ("Doctors/nns met/vbd Swedes/nps", "Doctors/NNS met/VBD Swedes/NNPS"),
        ("a/at Greek/np vase/nn", "a/AT Greek/JNP vase/NN"),
        ("very/ql oddly/ql now/rb away/rb", "very/QL oddly/RB now/RN away/RP"),
        ("as/cs a/at wet/jj hen/nn", "as/IN a/AT wet/JJ hen/NN"),
        ("as/cs a/at hen/nn sat/vbd", "as/CS a/AT hen/NN sat/VBD"),
        ("than/cs six/cd hens/nns sat/vbd", "than/IN six/CD hens/NNS sat/VBD"),
        ("like/cs hens/nns like/cs we/ppss do/do", "like/IN hens/NNS like/CS we/PP1AS do/DO"),
        ("because/rb of/in it/ppo", "because/CS of/IN it/PP3"),
    ],
)
def test_conversions(before, after):
    (sentence,) = CONVERSION.apply(list(brown.read([before], Path("a"))))
    assert " ".join(map("/".join, zip(sentence.words, sentence.tags, strict=True))) == after


@pytest.fixture(scope="module")
def dev(shared):
    corpora = shared / "corpora"
    treebanks = [corpora / name / "dev.conllu.gz" for name in ("ewt", "gum")]
    return {
        "lob": CONVERSION.apply(read_corpus([corpora / "brown/dev"]).sentences),
        "penn": read_corpus(treebanks).sentences,
    }


@pytest.mark.parametrize("model", TAGSETS)
def test_gold_has_only_tags_of_the_tagset(dev, model):
    assert {tag for sentence in dev[model] for tag in sentence.tags} <= set(TAGSETS[model].names)


@pytest.mark.parametrize("model", TAGSETS)
def test_every_tag_is_described(model):
    for tag in TAGSETS[model].tags[1:]:
        assert tag.gloss and tag.kind and tag.examples
        assert tag.spellings["penn"] in TAGSETS["penn"]
        assert set(tag.spellings["upos"].split(" ")) <= set(UPOS.split())


@pytest.mark.parametrize("model", TAGSETS)
def test_the_idioms_agree_with_text_that_they_were_not_chosen_on(dev, model):
    path = ROOT / "wordlists" / model / "patterns.txt"
    patterns = read_patterns(path.read_text("utf-8"), str(path), TAGSETS[model])
    tags_of = {pattern.words: pattern.tags for pattern in patterns}
    agrees = Counter(
        tags_of[words] == tuple(sentence.tags[start : start + size])
        for sentence in dev[model]
        for size in (2, 3, 4)
        for start in range(len(sentence.words) - size + 1)
        if (words := tuple(map(str.lower, sentence.words[start : start + size]))) in tags_of
    )
    assert agrees[True] > 100
    assert agrees[True] >= 0.98 * agrees.total()
