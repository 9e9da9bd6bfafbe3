"""The outside cases of damaged text and real exports, each checked in all its fields."""

import json
import warnings

import agts
from agts.errors import AgtsError


def faults(tagger, case, path):
    """What is wrong with the reading of a file, and what was said about it."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            table = agts.table(path, tagger=tagger)
        except AgtsError as error:
            return [str(error)], []
        hits = agts.search(case["query"], path, tagger=tagger) if "query" in case else []
    words = table["word"]
    found = [f"no {word}" for word in case.get("tokens_include", ()) if word not in words]
    found += [f"has {word}" for word in case.get("tokens_exclude", ()) if word in words]
    sentences = len(set(zip(table["text"], table["sentence"], strict=True)))
    if sentences != case.get("sentences", sentences):
        found.append(f"{sentences} sentences")
    if len(hits) != case.get("hits", 0):
        found.append(f"{len(hits)} hits")
    for field, column in (("upos", "upos"), ("xpos", "tag"), ("lemma", "lemma")):
        values = dict(zip(words, table[column], strict=True))
        right = case.get(field, {})
        found += [
            f"{word} is {values.get(word)}" for word in right if values.get(word) != right[word]
        ]
    return found, [str(each.message) for each in said]


def test_every_case_is_read_rightly(penn, shared, tmp_path):
    """Where a case would accept a warning, the right reading is still asked for."""
    wrong = {}
    for line in (shared / "cases" / "documents.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        if "file" in case:
            path = shared / "cases" / case["file"]
        else:
            path = tmp_path / case.get("name", "case.txt")
            path.write_bytes(case["text"].encode())
        if found := faults(penn, case, path)[0]:
            wrong[case["id"]] = found
    assert wrong == {}
