"""How long the app takes to answer, on a copy of a corpus file.

    python -m benchmarks.app_speed STUDY.agts

Each request is timed once, in this order, so the first of each kind pays for what it loads.
"""

import json
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from agts.app.library import Library
from agts.app.site import create_site
from agts.app.study import Held
from agts.corpus.file import CorpusFile


def main(path: str) -> None:
    with TemporaryDirectory() as home:
        with CorpusFile(path) as corpus:
            corpus.database.copy_to(Path(home, "study.agts"))
        client = create_site(Held(Library(home))).test_client()
        print("| Request | Seconds | CPU seconds |\n|---|--:|--:|")

        def timed(name: str, route: str, body: object = None, **query: object) -> Any:
            wall, cpu = time.perf_counter(), time.process_time()
            answer = client.open(
                f"/private/{route}",
                "http://127.0.0.1:8317",
                method="GET" if body is None else "POST",
                query_string={"corpus": "study", **query},
                json=body,
            )
            assert answer.status_code == 200, answer.text
            wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
            print(f"| {name} | {wall:.2f} | {cpu:.2f} |", flush=True)
            return answer.json

        timed("List the corpora", "corpora")
        timed("Open one", "state")
        timed("List its texts", "texts", {})
        timed("Read the first part, with reasons", "part", {})
        timed("Prepare to search, while that is read", "prepare", {})
        common = timed("Search for `of the`", "search", {"query": "of the"})
        timed("Its last page", "search", {"query": "of the"}, first=common["total"] // 100 * 100)
        timed("Search for `_{ADJ} _{N}`", "search", {"query": "_{ADJ} _{N}"})
        timed("Search for `*ing`", "search", {"query": "*ing"})
        timed("Search with no hit", "search", {"query": "zorbed uphill"})
        in_order = {"query": "of the", "sort": "right"}
        hit = timed("Sort `of the` to the right", "search", in_order)["hits"][-1]
        timed("Its next page", "search", in_order, first=100)
        timed("A hit's paragraph", "paragraph", hit)
        part = timed("Read at that hit", "part", hit)
        timed("Find the next", "find", hit | {"query": "of the"})
        timed("And the one after", "find", hit | {"query": "of the"})
        word = _first_word(part["part"])
        tag = part["settings"]["tags"][0]["name"]
        decision = {"text": hit["text"], "start": part["start"], "kind": "tag", "tag": tag}
        step = timed("Correct a word", "steps", {"decisions": [decision | {"word": word}]})
        alike = {"word": "of", "was": hit["tags"].split()[0], "tag": tag, "text": hit["text"]}
        timed("Count the places like it", "alike", alike)
        timed("Undo", "undo", step)
        timed("Count word classes", "count", {})
        timed("Count lemmas", "count", {"of": "lemma"})
        timed("Their next page", "count", {"of": "lemma"}, first=100)


def _first_word(part: str) -> str:
    word = json.loads(part)["word"]
    return str(word["values"][word["codes"][0]])


if __name__ == "__main__":
    main(sys.argv[1])
