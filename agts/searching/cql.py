"""Reading the Corpus Query Language: `[lemma="be"] [upos="ADV"]{0,2} [tag="VBN"]`."""

import re
from typing import cast

from lark import Token, Tree

from agts.annotate.chunker.patterns import AllOf, AnyOf, Not, Pattern, Test, either
from agts.errors import nearest
from agts.searching.attributes import ALIASES, ATTRIBUTES
from agts.searching.builder import Node, QueryBuilder
from agts.searching.expressions import STAR_REPEATS, with_dots
from agts.searching.query import ANY_TOKEN, COMPARISONS, Condition, Query, QueryError, Threshold

_DOLLAR_IN_TAG = re.compile(r"(?<![^\w$|(])\$")
_SPACE = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|( )")
_ASKS_VALUE = re.compile(r"(\w+)\s*(?:[!=]?=|contains)\s*$")
_EXAMPLE = 'write each token as [tag="NN"] or as "word"'


class CqlBuilder(QueryBuilder):
    grammar = "cql.lark"

    def read(self, tree: Tree[Token]) -> Query:
        rules = []
        for branch in cast(list[Tree[Token]], tree.children):
            parts = branch.children
            if branch.data == "within":
                if parts != ["s"]:
                    remedy = "a match stays within a sentence; limit a gap as []{0,5}"
                    span = self.span(cast(Token, parts[0]))
                    raise QueryError(span, "only `within s` is understood", remedy)
            elif isinstance(last := parts[-1], Tree) and last.data == "lookahead":
                rules.append(self.rule(self._series(parts[:-1]), self._test(last.children[0])))
            else:
                rules.append(self.rule(self._series(parts)))
        return self.query(rules)

    def _series(self, nodes: list[Node]) -> Pattern:
        parts = list(map(self._pattern, nodes))
        return parts[0] if len(parts) == 1 else self.series(parts)

    def _pattern(self, node: Node) -> Pattern:
        if isinstance(node, Token):
            return self.edge(node)
        if node.data == "repeated":
            sign = cast(Token, node.children[1])
            return self.repeated(self._pattern(node.children[0]), str(sign), self.span(sign))
        if node.data == "sequence":
            return self._series(node.children)
        if node.data == "choice":
            return either(list(map(self._pattern, node.children)))
        if node.data == "target":
            span = self.source.span(self.source.start, len(self.source.text))
            return self.target(self._pattern(node.children[0]), span)
        test = self._test(node)
        if not (tokens := list(node.scan_values(lambda _: True))):
            return test
        span = self.source.span(tokens[0].start_pos or 0, tokens[-1].end_pos or 0)
        word = self.word_condition(test)
        return self.part(span, self.as_written(word) if word else test)

    def _test(self, node: Node) -> Test:
        tree = cast(Tree[Token], node)
        if tree.data == "any_token":
            return ANY_TOKEN
        if tree.data == "word":
            value, *flags = cast(list[Token], tree.children)
            return self._value("word", value, flags[0] if flags else None)
        if tree.data == "condition":
            return self._condition(*cast(list[Token], tree.children))
        tests = list(map(self._test, tree.children))
        if tree.data == "negation":
            return Not(tests[0])
        return AllOf(tests) if tree.data == "all_of" else AnyOf(tests)

    def _condition(
        self, name: Token, sign: Token, value: Token, flags: Token | None = None
    ) -> Test:
        attribute = ALIASES.get(name, str(name))
        if attribute not in ATTRIBUTES:
            close = nearest(name, [*ATTRIBUTES, "pos"])
            remedy = f"did you mean {close}?" if close else f"choose from {', '.join(ATTRIBUTES)}"
            raise QueryError(self.span(name), f"no attribute is called {name}", remedy)
        if attribute == "p":
            if value.type != "NUMBER" or sign not in COMPARISONS or float(value) > 1:
                problem = "p is a probability, from 0 to 1"
                raise QueryError(self.span(value), problem, "compare it with a number: p<0.9")
            return self.fact(Threshold(str(sign), float(value), self.span(name)))
        if sign[0] in "<>" or (sign.endswith("contains") and attribute not in ("feats", "others")):
            problem = f"{attribute} cannot be tested with {sign}"
            raise QueryError(self.span(sign), problem, f'write {attribute}="..." or !=')
        if value.type == "NUMBER":
            remedy = f'write {attribute}="{value}"'
            raise QueryError(self.span(value), "a value needs quotation marks", remedy)
        test = self._value(attribute, value, flags, is_literal=sign == "==")
        return Not(test) if sign.startswith(("!", "not")) else test

    def _value(
        self, attribute: str, value: Token, flags: Token | None = None, is_literal: bool = False
    ) -> Test:
        letters = flags[1:] if flags else ""
        if flags and not (letters and set(letters) <= set("cdl")):
            remedy = "write %c to ignore case, %d to ignore accents or %l to take it literally"
            raise QueryError(self.span(flags), f"there is no flag {flags}", remedy)
        expression = value[1:-1].replace(2 * value[0], value[0])
        if is_literal or "l" in letters:
            expression = re.escape(expression.replace("\\" + value[0], value[0]))
        elif attribute in ("tag", "penn", "others") and not expression.startswith("^"):
            # As an anchor, the $ of the genitive NN$ would find NN instead.
            expression = _DOLLAR_IN_TAG.sub(r"\\$", expression)
        if attribute != "by" and any(_SPACE.findall(expression)):
            remedy = 'give each word its own quotation marks, as in "social" "care"'
            raise QueryError(self.span(value), "a token has no space in it", remedy)
        span = self.span(value)
        if attribute in ("word", "lemma") and (meant := with_dots(expression)) != expression:
            self.note(span, f'{STAR_REPEATS}; for any letters write "{meant}"')
        return self.fact(Condition(attribute, expression, span, "c" in letters, "d" in letters))

    def syntax_advice(self, before: str, rest: str, width: int) -> tuple[str, str]:
        bare = re.sub(r'"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\'', '""', before)
        is_in_token = bare.count("[") > bare.count("]")
        if rest.startswith(("“", "”", "‘", "’")):
            return "this quotation mark is curly", 'type a straight one: "'
        if rest.startswith(('"', "'")) and width == 1:
            return "this quotation mark is never closed", f"end the value with {rest[0]}"
        if asked := _ASKS_VALUE.search(bare):
            value = re.split(r"[\s\]&]", rest)[0] or "..."
            remedy = f'write {asked[1]}="{value}", or {asked[1]}=\'{value}\' if your shell drops "'
            return "a value needs quotation marks", remedy
        if is_in_token and (not rest or rest[0] == "["):
            return "a [ is never closed", "add ] here"
        if not rest and bare.count("(") > bare.count(")"):
            return "a ( is never closed", "add ) here"
        if not rest:
            return "the query stops short", "finish it, or take out its last sign"
        if rest.startswith("[:") or bare.rstrip().endswith(":]"):
            return "[: :] can only end a query", "put it last, outside any ( )"
        if re.match(r"@\d|::|\w+:|MU\b|TAB\b|meet\b|union\b|containing\b", rest):
            return "anchors, labels and set operations are left out", "write one run of tokens"
        if rest[0] == "@" or bare.rstrip().endswith("@"):
            return "a target is one token", 'write @ just before it, as in @[tag="JJ"]'
        if rest.startswith(("<<", ">>")):
            return "nearness belongs to the simple form", "write it as in kick <<3>> _NN*"
        if rest[0] == "%":
            return "a flag follows its value", 'write [word="the"%c]'
        if rest[0] == "{":
            return "this is no repetition", "write {2}, {0,2} or {2,} after a token"
        if is_in_token:
            remedy = 'write attribute="value", and join tests by & or |'
            return f"{rest[:width]} cannot stand here", remedy
        word = rest.split()[0]
        if rest[0].isalnum() or rest[0] == "_":
            return f"{word} cannot stand here, as CQL and the simple form do not mix", _EXAMPLE
        return f"{rest[:width]} cannot stand here", _EXAMPLE
