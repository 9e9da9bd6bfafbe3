#!/bin/sh
# How release 0.3.0 made study.agts and the answers. They are never made again.
set -e
mkdir texts
cp ../../../corpora/essays/buses.txt ../../../corpora/essays/phones.txt texts/
printf 'id,age,answer\n1,20,I liked the long walk home.\n2,31,\n3,44,It was far too cold for me.\n' > texts/survey.csv
printf '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><p>I saw <hi>her</hi> duck.</p></body></text></TEI>\n' > texts/play.xml
printf '1\tThey\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\tswim\t_\t_\t_\t_\t0\troot\t_\t_\n\n' > texts/trees.conllu
agts tag texts --tagset c7 --with phrases --metadata ../../../corpora/essays.csv -o study.agts
agts convert study.agts -o old-export.tsv
printf 'college NP1\n' > words.txt
agts tag study.agts --wordlist words.txt -o study.agts
cat > edits.tsv <<'END'
text	word	tag	decision	context
phones	mine	NN1	tag	would n't want [[mine]] back .
phones	mine	PPGE	tag	would n't want [[mine]] back .
phones	banned	VVD	tag	my school [[banned]] mobile phones .
buses	car park	-	word	money for a new [[car park]] , so it can
buses	so	-	break	new car park , [[so]] it can find
play	duck	VV0	tag	I saw her [[duck]] .
buses	zebra	NN1	tag	a word that the [[zebra]] essay never had
END
agts correct study.agts edits.tsv
rm -r texts words.txt edits.tsv
for format in vertical jsonl conllu xml; do
  agts convert study.agts --format $format > answers/$format
done
agts corpus study.agts --decisions > answers/decisions
agts corpus study.agts --texts > answers/texts
agts count study.agts --of upos > answers/counts
