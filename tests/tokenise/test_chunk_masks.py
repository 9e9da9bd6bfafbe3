import random
from copy import copy

import pytest

from agts.tokenise.chunk_masks import ChunkMasks, as_they_are
from agts.tokenise.chunks import Stretches, find_chunks
from agts.tokenise.conventions import Conventions, fused_parts
from agts.tokenise.tokeniser import Tokeniser

LETTERS = "a d i o p q s v x A D I O P Q S V X www mailto html net Net iv XII 7 12 1990 3 n't 's 'd"
LETTERS += " ZORBLED Zorb zorbled Éééééé"
LETTERS += " â€™ Ãœ â€œ Õ ít [t] [ed] -LRB- -rsb- s/he (s)he wo/men n?t \\u00e9 =C3=A9 <c3><a9> he"
LETTERS += " _x0041_ <U+2019> &#146; \x19 xliv 2017 The"
MARKS = ".....,,?!--''\"“”‘’()[]/:;=$%—…`*_<>&@#\x01‐․"
ODD = {
    "odd lists": {"titles": "q.v. x2.", "clitics": "-ly n't", "whole": "cannot dont y'all"},
    "fused words kept whole": {"fused": "can+not gon+na", "whole": "cannot zorb"},
}


def readings(tokeniser, chunks):
    """Return all that the cache holds of each chunk."""
    with copy(tokeniser)._divided.borrowed() as cache:
        records = cache.chunks(find_chunks(" ".join(chunks))).tolist()
        tokens = cache.tokens(range(cache._token_table.size))
        spelling, form = (column.strings() for column in cache.spelling_and_form(tokens))
    tokens = list(zip(tokens["offset"], spelling, form, tokens["opens"], strict=True))
    return {
        chunk: (quoting, role, size, start, end, tokens[first : first + size + other])
        for chunk, (first, quoting, role, size, other, start, end) in zip(
            chunks, records, strict=True
        )
    }


@pytest.mark.parametrize("model", ["lob", "penn", "lob with its words", *ODD])
def test_a_template_is_read_as_its_chunk_is_wherever_a_listed_word_stands(
    tokenisers, model, monkeypatch
):
    tokeniser = tokenisers.get(model) or Tokeniser(
        Conventions(**{name: frozenset(words.split()) for name, words in ODD[model].items()})
    )
    lists = [each for each in vars(tokeniser.conventions).values() if isinstance(each, frozenset)]
    lists = [sorted("".join(fused_parts(word)[0]) for word in each) for each in lists if each]
    chance = random.Random(0)

    def part():
        case = chance.choice([str, str, str.title, str.upper, str.lower])
        word = case(chance.choice(chance.choice(lists)))
        return chance.choice([word, chance.choice(LETTERS.split()), *chance.choices(MARKS, k=2)])

    chunks = ["".join(part() for _ in range(chance.randint(1, 5))) for _ in range(8000)]
    chunks += ["x.v.", "q.v.", "Didn't", ":-P", "'70s", "form(s)", "end.A", "5in", "pre-"]
    masked = readings(tokeniser, chunks)
    monkeypatch.setattr(ChunkMasks, "of", lambda self, chunks: as_they_are(chunks))
    exact = readings(tokeniser, chunks)
    assert [chunk for chunk in chunks if masked[chunk] != exact[chunk]] == []


def test_a_listed_word_is_hidden_where_it_cannot_matter(tokenisers):
    chunks = ["etc.", "etc,", "of", "of,", '"Then', "now—Then", "ZORBLED", "x)"]
    templates = ChunkMasks(tokenisers["lob"].conventions).of(Stretches.of(chunks)).templates.text
    assert templates.split() == ["etc.", "qqq,", "of", "qq,", '"Then', "qqq—Qqqq", "QQQQ", "x)"]


@pytest.mark.parametrize("model", ["lob", "penn"])
def test_an_opener_with_a_negative_ending_begins_a_sentence(divide, model):
    assert " | Did n't " in divide("They moved to the U.S. Didn't you know?", model)
