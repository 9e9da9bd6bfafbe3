"""The layout of every `--help`: a summary, examples, the common options, and then the rest."""

import argparse
from typing import NamedTuple


class Opening(NamedTuple):
    """What a command's help shows first."""

    common: str
    """The flags that most people need, with spaces between them."""
    examples: tuple[str, ...]


# Queries are in double quotes, which every shell reads alike.
OPENINGS = {
    "agts": Opening(
        "",
        (
            "agts app",
            "agts tag essays/ --tagset c7 --format horizontal -o tagged/",
            'agts search "_JJ _NN*" essays/',
            "agts count essays/ -o counts.xlsx",
        ),
    ),
    "agts app": Opening("--port --no-browser", ("agts app", "agts app --port 8080 --no-browser")),
    "agts tag": Opening(
        "--output --format --model --tagset --metadata --wordlist",
        (
            "agts tag essay.docx",
            "agts tag essays/ --tagset c7 --format horizontal -o tagged/",
            "agts tag survey.xlsx --text-column answer -o survey.vrt",
            "agts tag novel.txt --model penn -o novel.conllu",
            "agts tag report.pdf -o review.html",
        ),
    ),
    "agts search": Opening(
        "--sort --sample --where --output --model --tagset --metadata",
        (
            'agts search "social care" essays/',
            'agts search "_JJ _NN*" essays/ --sort right',
            'agts search "{take} * place" essays/ -o hits.xlsx',
            "agts search \"[lemma='be'] [upos='ADV']{0,2} [tag='VBN']\" essays/ --sort p",
            "agts search --queries register passive essays/ --sample 50",
        ),
    ),
    "agts count": Opening(
        "--of --queries --by --per --output --model --tagset --metadata",
        (
            "agts count essays/ -o tags.xlsx",
            "agts count essays/ --of lemma --top 50",
            "agts count essays/ --queries register --per 1000 --metadata students.csv --by level",
            'agts count essays/ --query "adjective_noun=_JJ _NN*"',
            "agts count first/ second/ --of word --compare folder",
        ),
    ),
    "agts explain": Opening(
        "--word --model --wordlist --rules",
        (
            'agts explain "The fly can fly."',
            'agts explain --model claws --word duck "They saw her duck."',
        ),
    ),
    "agts lookup": Opening(
        "--tagset --wordlist", ("agts lookup round", "agts lookup zorbable whilst --tagset c5")
    ),
    "agts tags": Opening(
        "--tagset --model", ("agts tags --tagset c5", "agts tags VBG", "agts tags pronoun")
    ),
    "agts terms": Opening(
        "--top --class --by --model",
        ("agts terms reports/ --top 50", "agts terms reports/ --class np --by text"),
    ),
    "agts senses": Opening(
        "", ("agts senses train bank.txt -o bank.senses", "agts senses tag bank.senses news/")
    ),
    "agts senses train": Opening(
        "--output --model", ("agts senses train bank.txt -o bank.senses",)
    ),
    "agts senses tag": Opening("--evidence --model", ("agts senses tag bank.senses news/",)),
    "agts rules": Opening(
        "", ("agts rules check mine.cfgr", "agts rules learn corrected/ -o new.cfgr")
    ),
    "agts rules check": Opening(
        "--gold --tagset --wordlist",
        ("agts rules check mine.cfgr", "agts rules check mine.cfgr --gold corrected.tsv"),
    ),
    "agts rules learn": Opening(
        "--output --leakage --model",
        (
            "agts rules learn corpus/train -o new.cfgr",
            "agts rules learn corrected.tsv --leakage 10% --count 20",
        ),
    ),
    "agts train": Opening(
        "--output --base --like --column",
        (
            "agts train --base lob report.corrected.tsv -o mine",
            "agts train treebank.conllu --column upos -o mine",
            "agts train treebank.conllu --like penn --teach my-field/ -o mine",
            "agts train --untagged texts/ --lexicon words.txt -o mine",
        ),
    ),
    "agts eval": Opening(
        "--model --tagset --wordlist --rules",
        ("agts eval report.corrected.tsv", "agts eval treebank.conllu --model penn --json"),
    ),
    "agts convert": Opening(
        "--output --format",
        (
            "agts convert report.corrected.tsv -o report.conllu",
            "agts convert report.corrected.tsv --format horizontal -o report.txt",
            "agts convert whole.tsv --corrections doubts.xlsx -o corrected.tsv",
        ),
    ),
    "agts diff": Opening(
        "--summary",
        ("agts diff before.tsv after.tsv", "agts diff first.xlsx second.xlsx --summary"),
    ),
}


class Parser(argparse.ArgumentParser):
    """An argument parser whose help begins with its command's `Opening`."""

    def format_usage(self) -> str:
        """Name only the arguments that must be given: a list of every flag hides them."""
        formatter = self._get_formatter()
        needed = [each for each in self._actions if each.required or not each.option_strings]
        formatter.add_usage(self.usage, needed, [])
        return formatter.format_help().rstrip() + ("\n" if self.usage else " [options]\n")

    def format_help(self) -> str:
        opening = OPENINGS[self.prog]
        examples = "".join(f"  {example}\n" for example in opening.examples)
        summary, _, details = (self.description or "").partition("\n\n")
        parts = [
            self._wrapped(summary),
            f"examples:\n{examples}",
            self.format_usage(),
            self._arguments(opening.common.split()),
            self._wrapped(details),
            self._wrapped(self.epilog),
        ]
        return "\n\n".join(part.strip("\n") for part in parts if part.strip()) + "\n"

    def _wrapped(self, text: str | None) -> str:
        formatter = self._get_formatter()
        formatter.add_text(text)
        return formatter.format_help()

    def _arguments(self, common_flags: list[str]) -> str:
        """List the positional arguments, the common options, and what is left of each group."""
        common = [self._option_string_actions[flag] for flag in common_flags]
        positionals, options, *groups = self._action_groups
        sections = [("", "", positionals._group_actions), ("common options", "", common)]
        for group in (*groups, options):
            title = "other options" if group is options and common else group.title
            rest = [each for each in group._group_actions if each not in common]
            sections.append((title or "", group.description or "", rest))
        formatter = self._get_formatter()
        for title, description, actions in sections:
            formatter.start_section(title or ("commands" if self._subparsers else "arguments"))
            formatter.add_text(description or None)
            formatter.add_arguments(actions)
            formatter.end_section()
        return formatter.format_help()
