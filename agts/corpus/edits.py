"""Finding a user's decisions in an edited file, by comparing it with the text that it came from.

The file may be older than that text's present words and tags, so a difference need not be an edit.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Protocol

from agts.corpus.decisions import (
    BREAK,
    DECIDED,
    JOINED,
    KINDS,
    NO_BREAK,
    SPLIT,
    TAG,
    WORD,
    UserDecision,
)
from agts.corpus.edited_files import EditedRow, ListedRow, rows_of
from agts.corpus.history import GivenWords
from agts.corpus.marks import first_given, other_tags
from agts.corpus.passages import Alignment, Passage, letters_of
from agts.corpus.tagging import TagsAsWritten
from agts.errors import error_at
from agts.formats.tagged.as_tagged import opens_text
from agts.formats.tagged.gold import GoldSentence
from agts.model.written_tags import WrittenTags

_USERS_LIST = "user wordlist"


class Versions(NamedTuple):
    """The same letters as they now stand, and as the tagger alone left them."""

    current: Passage
    tagged: Passage


class Original(Protocol):
    """The text that an edited file is compared with: a corpus file, or a loose tagged file."""

    written: WrittenTags | None
    takes_any_tag: bool
    """Whether a tag that `written` lacks is taken all the same, with a warning."""

    def versions(self, text_id: str) -> Versions:
        """Return the texts that a file's id can mean; all of them, if it means none."""

    def once_given(self, letters: str) -> GivenWords | None:
        """Return what the tagger once made of a sentence, if that is on record."""

    def is_outdated(self, row: EditedRow, now: EditedRow, decision: UserDecision) -> bool:
        """Say whether anything else shows that a row only differs by being older."""


@dataclass
class Edits:
    """What one file holds."""

    original: Original
    path: str
    tags: TagsAsWritten | None = None
    """The file's tagset, if it is not the original's. Then only its marked rows count."""
    decisions: list[UserDecision] = field(default_factory=list)
    placeless: list[UserDecision] = field(default_factory=list)
    """Rows that are surely decisions, but whose words the original lacks."""
    problems: list[str] = field(default_factory=list)
    """A line for each row that may be a decision and could not be taken."""
    mistyped: int = 0
    outdated: int = 0
    """Rows that differ only by repeating an earlier tag."""
    placed: int = 0
    strangers: int = 0
    """How many of its words the original has, and lacks."""

    def take_whole(self, sentences: Iterable[GoldSentence]) -> None:
        """Take the decisions of a whole text, in which words and sentences may be divided anew."""
        texts: list[list[GoldSentence]] = []
        for sentence in sentences:
            if not texts or opens_text(texts[-1][-1], sentence) or sentence.number == 1:
                texts.append([])
            texts[-1].append(sentence)
        uses, seen = Counter(some[0].text_id for some in texts), Counter[str]()
        for some in texts:
            edited, text_id = Passage(some), some[0].text_id
            versions = self.original.versions(text_id)
            names, seen[text_id] = list(versions.current.texts), seen[text_id] + 1
            if len(names) == uses[text_id] > 1:  # Texts that share an id are in the same order.
                versions = Versions(*(v.of_texts([names[seen[text_id] - 1]]) for v in versions))
            elif len(versions.current.texts_by_letters.get(edited.letters, ())) > 1:
                problem = f"several texts have the words of {text_id}; give it the id of its own"
                self.problems.append(str(error_at(self.path, rows_of(some[0])[0].line, problem)))
                continue
            alignment = Alignment(edited, versions.current)
            made, placed, strangers = len(self.decisions), self.placed, self.strangers
            for number in range(len(edited.sentences)):
                self._take_sentence(edited, number, alignment, versions)
            found, lost = self.placed - placed, self.strangers - strangers
            if lost > found and text_id not in versions.current.texts:
                # It is some other text, which has a few phrases in common with the original.
                del self.decisions[made:]
                self.placed, self.strangers = placed, self.strangers + found

    def _take_sentence(
        self, edited: Passage, number: int, alignment: Alignment, versions: Versions
    ) -> None:
        sentence, current = edited.sentences[number], versions.current
        first, last = edited.starts[number : number + 2]
        at = alignment.moved(first, last)
        if at is not None and _is_untouched(sentence, current, at):
            self.placed += len(sentence.words)
            return
        once = self.original.once_given(edited.lines[number])
        for place, (row, (start, end)) in enumerate(
            zip(rows_of(sentence), pairwise(edited.edges(number)), strict=True)
        ):
            given = {tag for a, b, tag in once or () if (a, b) == (start - first, end - first)}
            if (new := alignment.moved(start, end)) is None:
                before, after = edited.context(start, end)
                is_edit = bool(given) and row.tag not in given
                if is_edit or _shows_a_decision(row):
                    new = current.find(sentence.text_id, before, row.word, after)
                if new is None:
                    self._without_place(row, sentence.text_id, before, after, is_edit)
                    continue
            elif (
                once is None
                and not self.tags
                and start
                and alignment.moved(start - 1, end) == new - 1
            ):
                self._take_break(row, new, place == 0, versions)
            self._take_word(row, new, versions, given, may_divide=True)

    def _take_break(self, row: EditedRow, start: int, opens: bool, versions: Versions) -> None:
        """A file that only repeats the tagger's division undoes no break that was made since."""
        now, tagged = (each.starts[each.sentence_at(start)] == start for each in versions)
        if opens != now and opens != tagged and versions.current.in_text(start)[1]:
            self.decisions.append(_at(versions.current, start, BREAK if opens else NO_BREAK, row))

    def take_listed(self, rows: Iterable[ListedRow]) -> None:
        """Take the decisions of a list of doubtful words, or of a table of decisions."""
        for listed in rows:
            row, versions = listed.row, self.original.versions(listed.text)
            if listed.kind and listed.kind not in KINDS:
                self._mistyped(row, f"`{listed.kind}` is no decision; write {', '.join(KINDS)}")
            elif (start := _place_of(listed, versions.current)) is None:
                self._without_place(row, listed.text, listed.before, listed.after, False, listed)
            elif listed.kind:
                self._take_stated(listed, start, versions.current)
            else:
                sentence = versions.tagged.sentence_at(start)
                once = self.original.once_given(versions.tagged.lines[sentence]) or ()
                first = start - versions.tagged.starts[sentence]
                self._take_word(row, start, versions, {tag for at, _, tag in once if at == first})

    def _take_stated(self, listed: ListedRow, start: int, current: Passage) -> None:
        self.placed += 1
        decision = _at(current, start, listed.kind, listed.row)
        if listed.kind != TAG:
            self.decisions.append(decision)
        elif listed.tags or self._is_a_tag(listed.row):
            self.decisions.append(decision._replace(was=listed.was, tags=listed.tags))

    def _take_word(
        self,
        row: EditedRow,
        start: int,
        versions: Versions,
        given: set[str],
        may_divide: bool = False,
    ) -> None:
        """`given` are the tags that the tagger once gave to this word."""
        self.placed += 1
        decision = _at(versions.current, start, TAG, row)._replace(tags=self.tags)
        now, tagged = (_row_at(each, start, row) for each in versions)
        is_marked, is_new = row.by in DECIDED, row.by in (SPLIT, JOINED)
        is_typed = row.tag in other_tags(row.others)
        if self.tags:
            was = first_given(row.tag, row.by, row.others)
            self.decisions += [decision._replace(was=was)] * (is_marked or is_typed)
        elif now is None:
            if not may_divide or ((tagged or given) and not (is_marked or is_new)):
                self.outdated += 1
                return
            self.decisions.append(decision._replace(kind=WORD, tag=""))
            self.decisions += [decision] if not is_new and self._is_a_tag(row) else []
        elif row.tag == now.tag:
            if is_marked and now.by not in DECIDED:
                self.decisions.append(decision._replace(was=first_given(*row[1:4])))
        elif self._is_from_elsewhere(row, now, tagged, given) or self.original.is_outdated(
            row, now, decision
        ):
            self.outdated += 1
            if row.tag not in given and (not row.by or now.by not in DECIDED or is_typed):
                problem = f"`{row.word[:40]}` stays {now.tag}, since {row.tag} seems an older tag"
                remedy = "to insist, write it in a table with the column `decision`, as `tag`"
                self.problems.append(str(error_at(self.path, row.line, f"{problem}; {remedy}")))
        elif self._is_a_tag(row):
            self.decisions.append(decision)

    def _is_from_elsewhere(
        self, row: EditedRow, now: EditedRow, tagged: EditedRow | None, given: set[str]
    ) -> bool:
        """Say whether a tag that differs from the present one is only some tagging's own."""
        others = other_tags(row.others)
        if row.by in DECIDED or row.tag in others:
            return False
        if row.by in (SPLIT, JOINED) or tagged is None:
            return row.by in (SPLIT, JOINED) and now.by != row.by
        if given or row.tag == tagged.tag:
            return row.tag in {*given, tagged.tag}
        # No tagging lists its own tag among the others, so this row is of one not on record.
        has_other_list = bool(row.by) and (row.by == _USERS_LIST) != (tagged.by == _USERS_LIST)
        return has_other_list or tagged.tag in others

    def _is_a_tag(self, row: EditedRow) -> bool:
        """Say whether a row's tag can be a decision, and note it if it seems mistyped."""
        written = self.original.written
        if written is None or row.tag in written.names():
            return True
        if not written.meanings(row.tag):
            self._mistyped(row, written.slip(row.tag))
            return self.original.takes_any_tag
        return not set("-/") & set(row.tag)  # A pair from --ambiguous decides nothing.

    def _mistyped(self, row: EditedRow, problem: str) -> None:
        self.mistyped += not self.original.takes_any_tag
        self.problems.append(str(error_at(self.path, row.line, problem)))

    def _without_place(
        self,
        row: EditedRow,
        text: str,
        before: str,
        after: str,
        is_edit: bool,
        listed: ListedRow | None = None,
    ) -> None:
        self.strangers += 1
        kind = listed.kind if listed else ""
        if is_edit or kind or _shows_a_decision(row):
            was = listed.was if listed and kind else first_given(*row[1:4])
            tags = listed.tags if listed and kind else self.tags
            tag, size = row.tag * (kind in ("", TAG)), len(letters_of(row.word))
            lost = UserDecision(text, 0, size, kind or TAG, row.word, tag, was, before, after, tags)
            self.placeless.append(lost)
        elif listed is None:
            return
        problem = f"`{row.word[:40]}` ({row.tag}) is not in {text} as it now is, or not just once"
        self.problems.append(str(error_at(self.path, row.line, problem)))


def _shows_a_decision(row: EditedRow) -> bool:
    return row.by in DECIDED or row.tag in other_tags(row.others)


def _is_untouched(sentence: GoldSentence, current: Passage, start: int) -> bool:
    """Say whether a sentence of a file is just the one that begins at `start`, marks and all."""
    own = current.sentences[number := current.sentence_at(start)]
    if (current.starts[number], own.words, own.tags) != (start, sentence.words, sentence.tags):
        return False
    return not any(by in DECIDED for by in sentence.fields.get("by", ()))


def _row_at(passage: Passage, start: int, like: EditedRow) -> EditedRow | None:
    """Return the word of a passage that has just the letters of a row, from `start`."""
    place = passage.word_at(start, start + len(letters_of(like.word)))
    return place and rows_of(passage.sentences[place.sentence])[place.word]


def _at(passage: Passage, start: int, kind: str, row: EditedRow) -> UserDecision:
    text, start = passage.in_text(start)
    end = start + len(letters_of(row.word))
    return UserDecision(text, start, end, kind, row.word, row.tag * (kind == TAG))


def _place_of(listed: ListedRow, passage: Passage) -> int | None:
    """Return where a listed word is: where its row says, if its context agrees, or else by that."""
    before, word, after = map(letters_of, (listed.before, listed.row.word, listed.after))
    stated = list(_stated_places(listed, passage))
    whole = before + word + after
    fitting = {at for at in stated if passage.letters.startswith(whole, at - len(before))}
    if len(fitting) == 1 or not (before or after):
        return fitting.pop() if len(fitting) == 1 else None
    found = passage.find(listed.text, before, word, after)
    if found is None:  # A short sentence that has been edited still has its number.
        sides = [(before + word, len(before))] * bool(before) + [(word + after, 0)] * bool(after)
        starts = passage.letters.startswith
        near = [at for at in stated if any(starts(side, at - back) for side, back in sides)]
        return near[0] if len(near) == 1 else None
    return found


def _stated_places(listed: ListedRow, passage: Passage) -> Iterator[int]:
    if listed.start is not None and listed.text in passage.texts:
        yield passage.texts[listed.text].start + listed.start
        return
    for number in passage.numbered.get(listed.sentence, ()):
        if 0 < listed.number <= len(passage.sentences[number].words):
            yield passage.edges(number)[listed.number - 1]
