import gzip

import pytest

from agts.errors import AgtsError
from agts.formats.tagged.reader import corpus_files, read_corpus

BROWN = "Owls/nns hunt/vb ./.\n"
CONLLU = "1\tOwls\towl\tNOUN\tNNS\t_\t_\t_\t_\t_\n"


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize(("text", "name"), [(BROWN, "brown"), (CONLLU, "conllu")])
@pytest.mark.parametrize("zipped", [False, True])
def test_the_format_is_detected(tmp_path, text, name, zipped):
    raw = ("\ufeff" + text.replace("\n", "\r\n")).encode()
    path = write(tmp_path / "a.gz", gzip.compress(raw)) if zipped else write(tmp_path / "a", raw)
    corpus = read_corpus([path])
    assert corpus.format == name
    assert (corpus.sentences[0].words[0], corpus.sentences[0].tags[0]) == ("Owls", "NNS")


def test_utf_16_is_read(tmp_path):
    path = write(tmp_path / "a", "café/nn\n".encode("utf-16"))
    assert read_corpus([path]).sentences[0].words == ["café"]


def test_a_folder_is_read_by_name_without_its_notes(tmp_path):
    for name in ["b", "a/z", "a/licensed", "README.md", "LICENSE", ".hidden", ".git/c"]:
        write(tmp_path / name, BROWN)
    found = [file.relative_to(tmp_path).as_posix() for file in corpus_files([tmp_path])]
    assert found == ["a/licensed", "a/z", "b"]


def test_an_empty_file_among_others_is_passed_over(tmp_path):
    write(tmp_path / "a", "\n")
    write(tmp_path / "b", BROWN)
    assert len(read_corpus([tmp_path]).sentences) == 1


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a", None, "cannot be read"),
        ("a.gz", None, "cannot be read"),
        ("a", "", "no tagged sentence"),
        ("a", "Only some plain words here.\n", "--corpus-format"),
        ("a.gz", gzip.compress(BROWN.encode(), mtime=0)[:-6], "gzip"),
    ],
)
def test_a_bad_file_is_named(tmp_path, name, content, message):
    if content is not None:
        write(tmp_path / name, content)
    with pytest.raises(AgtsError, match=message) as error:
        read_corpus([tmp_path / name])
    assert str(error.value).startswith(str(tmp_path / name))


def test_an_unknown_format_or_column_lists_the_choices(tmp_path):
    path = write(tmp_path / "a", BROWN)
    with pytest.raises(AgtsError, match="brown"):
        read_corpus([path], "tiger")
    with pytest.raises(AgtsError, match="xpos or upos"):
        read_corpus([path], column="lemma")


@pytest.mark.parametrize(
    ("name", "tokens"),
    [("brown/dev", 57_647), ("ewt/dev.conllu.gz", 25_147), ("gum/dev.conllu.gz", 28_119)],
)
def test_the_gold_corpora_have_their_published_sizes(shared, name, tokens):
    sentences = read_corpus([shared / "corpora" / name]).sentences
    assert sum(len(sentence.words) for sentence in sentences) == tokens
