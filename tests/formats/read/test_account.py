"""What readers leave out is counted, and the run says so."""

from agts.formats.read.account import count_words, described
from agts.jobs.report import Report


def test_marks_alone_are_not_words():
    assert count_words("(Smith, 2020) — don't ___ stop.") == 4


def test_the_largest_kind_comes_first():
    account = {"running heads": 40, "references": 1212}
    assert described(account) == "1,212 words of references, 40 of running heads"
    assert described({"comments": 1}) == "1 word of comments"


def test_a_run_gives_one_total_for_all_its_inputs(capsys):
    report = Report()
    report.leave_out({"comments": 2, "metadata": 1})
    report.leave_out({"comments": 3})
    report.close()
    assert capsys.readouterr().err == "agts: left out: 5 words of comments, 1 of metadata\n"


def test_what_nobody_takes_for_text_is_not_worth_a_message(capsys):
    report = Report()
    report.leave_out({"metadata": 9, "page numbers": 2})
    report.close()
    assert capsys.readouterr().err == ""
