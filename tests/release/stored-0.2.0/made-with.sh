#!/usr/bin/env bash
# The record of how the files here were made, by agts 0.2.0 (commit 2952dbe). Never run it again:
# they stand for what users already have. $1 is a checkout of that commit.
set -euo pipefail
export PYTHONPATH=$1 PYTHONSAFEPATH=1
agts() { python -m agts "$@"; }
samples=$1/corpora work=$(mktemp -d) mine="--model ./model"
mkdir -p answers texts resume/texts

# The shipped model less its large lists, so that what is trained like it stays small.
cp -r "$1/wordlists/claws" "$work/claws"
rm "$work"/claws/{wider.txt,lemmas.txt,lemma-rules.txt,head.npz,conversion.map,TERMS.md}
grep -E '^(colou?r|cent(re|er)|hath) ' "$1/wordlists/claws/variants.txt" >"$work/claws/variants.txt"
agts tag ../stored-0.1.0/seen.txt "$samples"/essays/{phones,tourism}.txt --model claws -o "$work/seen.conllu"
agts train "$work/seen.conllu" --like "$work/claws" -o model

head -n 3 "$samples/essays/buses.txt" >texts/a.txt
head -n 3 "$samples/essays/rivers.txt" >texts/b.txt
cp "$1/rules/register.queries" .

# A text's fields and a sentence's, in each format that holds them.
printf 'id,Age group\nspeakers,"20, or <over> & ""so"" on"\n' >"$work/ages.csv"
for extension in jsonl vrt xml conllu; do
  agts tag speakers.vtt $mine --metadata "$work/ages.csv" -o fields.$extension
done

# Two workbooks, each with a tag changed.
agts tag texts/a.txt $mine -o "$work/corrected.xlsx"
agts tag texts/a.txt $mine --doubtful 0.9 -o "$work/doubts.xlsx"
python - "$work" <<'END'
import re, sys, zipfile
for name in ("corrected.xlsx", "doubts.xlsx"):
    with zipfile.ZipFile(f"{sys.argv[1]}/{name}") as old, zipfile.ZipFile(name, "w", 8) as new:
        for member in old.namelist():
            new.writestr(member, re.sub(rb"<t>NN1</t>", b"<t>NP1</t>", old.read(member), count=1))
END

# What the review page saves, after every kind of decision.
agts tag texts/a.txt $mine -o "$work/review.html"
python - "$work" <<'END'
import shutil, sys
from playwright.sync_api import sync_playwright
with sync_playwright() as driver:
    page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
    page.goto(f"file://{sys.argv[1]}/review.html")
    steps = [(30, "b"), (21, "b"), (10, "m"), (9, "x Enter"), (7, "t u h Enter"), (5, "Enter")]
    for index, keys in steps:
        page.click(f"main [data-index='{index}']")
        for key in keys.split():
            page.keyboard.press(key)
    with page.expect_download() as download:
        page.keyboard.press("s")
    download.value.save_as("review.corrected.tsv")
END

cp texts/a.txt resume/texts/
agts tag resume/texts $mine -o resume/tagged/ --resume
cp texts/b.txt resume/texts/

grep -v '^#' commands.txt | while read -r answer command; do
  eval "agts $command $mine" >"answers/$answer" </dev/null
done

python - <<'END'
import json, agts, spacy, agts.spacy
tagger = agts.load("./model")
options = {"paths": "texts", "metadata": "texts.csv", "tagger": tagger}
rows = {
    "search": agts.search("_JJ _NN*", **options),
    "count": agts.count(queries="my.queries", **options),
    "search texts": agts.search("_NN*", texts=["The bus.", "A river."], tagger=tagger),
    "count texts": agts.count(texts={7: "The bus.", "b": "A river."}, of="upos", tagger=tagger),
}
json.dump(rows, open("answers/python.json", "w"))
nlp = spacy.blank("en")
nlp.add_pipe("agts", config={"model": "claws", "tagset": "c5", "feats_like": "gum"})
nlp.to_disk("pipeline")
END
python -m zipfile -c pipeline.zip pipeline
rm -r pipeline "$work"
