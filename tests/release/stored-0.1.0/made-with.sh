#!/usr/bin/env bash
# The record of how the files here were made, by agts 0.1.0 (commit b717a78). Never run it again:
# they stand for what users already have. $1 is a checkout of that commit.
set -euo pipefail
export PYTHONPATH=$1 PYTHONSAFEPATH=1
agts() { python -m agts "$@"; }
samples=$1/corpora work=$(mktemp -d)
mkdir -p answers models

# The models learn from the sample text less its last 40 sentences.
agts tag "$samples/T1.lib" --format jsonl | python -c '
import json, sys
def text(line):
    tokens = json.loads(line)["tokens"]
    ends = [tokens[0]["start"], *(token["end"] for token in tokens)]
    return "".join(" " * (t["start"] > end) + t["text"] for t, end in zip(tokens, ends))
lines = list(map(text, sys.stdin))
open("seen.txt", "w").write("\n".join(lines[:-40]) + "\n")
open("unseen.txt", "w").write(" ".join(lines[-40:]) + "\n")'
for model in lob penn; do
  agts tag seen.txt --input-format lines --model $model -o "$work/$model.conllu"
  # The shipped model less its large lists, so that what is trained like it stays small.
  cp -r "$1/wordlists/$model" "$work/$model"
  rm "$work/$model"/{wider.txt,lemmas.txt,lemma-rules.txt,TERMS.md}
  agts train "$work/$model.conllu" --like "$work/$model" -o models/like-$model
done
agts train "$work/penn.conllu" -o models/trained
agts train "$work/penn.conllu" --ending-length 3 --whole-words 100 --convert merge.map -o models/endings
agts train --base models/like-lob "$samples/storage-manual.txt" -o models/adapted
grep -P '^\d+\t' "$work/lob.conllu" | cut -f2,5 | LC_ALL=C sort -u >lexicon.txt
agts train --untagged seen.txt --lexicon lexicon.txt --hints my.hints --iterations 3 -o models/untagged
for model in models/*; do
  agts tag unseen.txt --model ./$model --format vrt >answers/${model#models/}.vrt
done

mine="--model ./models/like-lob"
tags() { name=$1; shift; agts tag unseen.txt $mine "$@" --format horizontal >answers/$name.txt; }
for scorer in rarity lexical hmm; do tags $scorer --scorer $scorer; done
tags no-rules --no-rules
tags wordlist --wordlist my-words.txt
tags rules --rules my-rules.cfgr
tags matrix --matrix my-matrix.txt

agts senses train bank.txt $mine --folds 0 -o bank.senses
agts senses tag bank.senses banks.txt $mine >answers/senses.tsv

for extension in tsv csv; do
  agts tag banks.txt --with names,phrases -o corrected.$extension
  sed -i -E '0,/([\t,]bank[\t,])NN/s//\1NP/' corrected.$extension
  agts convert corrected.$extension --format vertical >answers/corrected-$extension.tsv
done

mkdir -p resume/texts
cp banks.txt resume/texts/a.txt
agts tag resume/texts $mine -o resume/tagged/ --resume
head -n 2 seen.txt >resume/texts/b.txt

python -c '
import spacy, agts.spacy
nlp = spacy.blank("en")
nlp.add_pipe("agts", config={"model": "models/like-lob", "wordlists": ["my-words.txt"]})
nlp.to_disk("pipeline")
doc = nlp(open("unseen.txt").read().strip())
open("answers/pipeline.tsv", "w").writelines(f"{t}\t{t.tag_}\t{t.pos_}\t{t.lemma_}\n" for t in doc)'
python -m zipfile -c pipeline.zip pipeline
rm -r pipeline "$work"
