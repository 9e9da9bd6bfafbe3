import pypdfium2
import pytest

from agts.errors import AgtsError
from agts.formats.read.account import count_words
from agts.formats.read.pdf import reader
from tests.formats.read.inputs import read

SCAN = "q 600 0 0 800 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q\n"


def pdf(*pages, trailer="", annotations=()):
    """Each page is its content stream. The font is Courier, whose code 1 is the ligature fi."""
    kids = " ".join(f"{4 + 2 * n} 0 R" for n in range(len(pages)))
    typed = " ".join(f"{4 + 2 * len(pages) + n} 0 R" for n in range(len(annotations)))
    form = f"/AcroForm << /Fields [{typed}] >>" if annotations else ""
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {form} >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier"
        " /Encoding << /BaseEncoding /WinAnsiEncoding /Differences [1 /fi] >> >>",
    ]
    for n, content in enumerate(pages):
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Contents {5 + 2 * n} 0 R"
            f" /Resources << /Font << /F 3 0 R >> >> /Annots [{'' if n else typed}] >>",
            f"<< /Length {len(content)} >>\nstream\n{content}\nendstream",
        ]
    objects += [f"<< /Type /Annot {entries} >>" for entries in annotations]
    data, places = "%PDF-1.4\n", []
    for number, content in enumerate(objects, 1):
        places.append(f"{len(data):010} 00000 n \n")
        data += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    table = f"xref\n0 {size}\n0000000000 65535 f \n{''.join(places)}"
    end = f"trailer\n<< /Size {size} /Root 1 0 R {trailer} >>\nstartxref\n{len(data)}\n%%EOF\n"
    return (data + table + end).encode("cp1252")


def lines(text, x=70, y=100, size=10):
    """A content stream for each line, from `y` points below the top of the page."""
    return [
        f"BT /F {size} Tf {x} {800 - y - 1.2 * size * n} Td ({line}) Tj ET\n"
        for n, line in enumerate(text.split("\n"))
    ]


def page(*blocks):
    return "".join(line for block in blocks for line in block)


def test_a_pdf_reads_as_its_text_does():
    drawn = "The \x01rst boat isn't in, so Mr.\nOakes waits. He has come from\nLeith.\n  It rains."
    text = "The first boat isn't in, so Mr. Oakes waits. He has come from Leith.\n\nIt rains."
    assert read("a.pdf", pdf(page(lines(drawn)))) == read("a.txt", text)


def test_words_are_mended_at_the_ends_of_lines():
    drawn = (
        "The sea-wall and the har-\nbour are both very well-\nknown. So is the old sea-\n"
        "wall, to all the Anglo-\nSaxons, in both the pre-\nand post-war years."
    )
    assert read("a.pdf", pdf(page(lines(drawn)))).texts == [
        "The sea-wall and the harbour are both very well-known .",
        "So is the old sea-wall , to all the Anglo-Saxons , in both the pre - and post-war years .",
    ]


def test_a_sentence_crosses_notes_feet_and_heads():
    first = page(
        lines("Harbour Studies", y=40),
        lines("The Tides", size=16),
        lines("The boats go out at dawn, and", y=130),
        lines("1", x=244, y=126, size=7),
        lines("they do not come back until the\nlamps are lit on the quay at", y=142),
        lines("1", y=697, size=6),
        lines("Not on Sundays.", x=75, y=700, size=8),
        lines("Page 1 of 3", y=760),
    )
    later = [
        page(lines("Harbour Studies", y=40), lines(text), lines(f"Page {n} of 3", y=760))
        for n, text in [(2, "Leith, where we wait for the pi-"), (3, "lot to bring them in.")]
    ]
    found = read("a.pdf", pdf(first, *later))
    assert found.texts == [
        "The Tides",
        "The boats go out at dawn , and they do not come back until the lamps are lit on the quay"
        " at Leith , where we wait for the pilot to bring them in .",
        "Not on Sundays .",
    ]
    assert found.each("is_title") == [True, False, False]


def test_a_sentence_crosses_a_figure_and_notes_may_recur():
    note = lines("1", y=697, size=6) + lines("See the log of\nthe harbour.", 75, 700, 8)
    first = page(lines("The boats go out at dawn, and\nthey are not seen again in"), note)
    figure = lines("Knots", 200) + lines("Figure 1: The speed of a boat", y=160)
    second = page(figure, lines("Leith until the lamps are lit.", y=200), note)
    assert read("a.pdf", pdf(first, second)).texts == [
        "The boats go out at dawn , and they are not seen again in Leith until the lamps are lit .",
        "Knots",
        "Figure 1 : The speed of a boat",
        *["See the log of the harbour ."] * 2,
    ]


def test_heads_that_change_are_known_by_their_page_numbers():
    heads = [("Boats", "the boats go out at dawn and"), ("Nets", "the nets are hauled at noon.")]
    pages = [
        page(lines(head, y=90), lines(str(n), x=500, y=90), lines(text, y=130))
        for n, (head, text) in enumerate(heads, 41)
    ]
    assert read("a.pdf", pdf(*pages)).texts == [
        "the boats go out at dawn and the nets are hauled at noon ."
    ]


def test_text_that_merely_recurs_is_kept():
    pages = [
        page(lines(f"Boat {n} left the port.\nIt came back.\nSo it goes.\nAh.")) for n in "123"
    ]
    assert len(read("a.pdf", pdf(*pages)).texts) == 12


LEFT = lines(
    "The boats go out at dawn and\nthey do not come back until\nthe lamps are lit along the", y=140
)
RIGHT = lines(
    "Quay, where we wait for the\npilot to bring them in to the\nsafety of the port.", 260, 140
)


@pytest.mark.parametrize(
    "drawn",
    [LEFT + RIGHT, RIGHT + LEFT, [*map(str.__add__, LEFT, RIGHT)], (LEFT + RIGHT)[::-1]],
    ids=["in order", "right first", "across", "backwards"],
)
def test_columns_are_read_down_however_they_were_drawn(drawn):
    title = lines("A Title That Spans Both Columns", size=16)
    assert read("a.pdf", pdf(page(title, drawn))).texts == [
        "A Title That Spans Both Columns",
        "The boats go out at dawn and they do not come back until the lamps are lit along the"
        " Quay , where we wait for the pilot to bring them in to the safety of the port .",
    ]


def test_a_turned_page_is_read_and_a_stamp_is_not():
    stamp = "BT /F 30 Tf 0.7 0.7 -0.7 0.7 200 300 Tm (DRAFT) Tj ET\n"
    content = "0 1 -1 0 800 0 cm\n" + page(lines("The boats go out\nat dawn.", y=300)) + stamp
    assert read("a.pdf", pdf(content)).texts == ["The boats go out at dawn ."]


def test_line_numbers_are_left_out():
    rows = [
        lines(str(n), 30, 12 * n + 100) + lines("and so it goes on", y=12 * n + 100)
        for n in range(12)
    ]
    assert read("a.pdf", pdf(page(*rows))).texts == [" ".join(["and so it goes on"] * 12)]


def test_a_scanned_page_among_others_is_reported():
    found = read("a.pdf", pdf(page(lines("It rains.")), SCAN))
    assert found.texts == ["It rains ."]
    assert found.warnings[0].startswith("a.pdf: no text was found on page 2;")


KEYS = f"/O <{'1' * 64}> /U <{'2' * 64}>"
PASSWORD = f"/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 {KEYS} >>"


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (pdf(SCAN), "may be a scan"),
        (pdf(SCAN + page(lines("Scanned by Us"))), "may be a scan"),
        (pdf("", trailer=PASSWORD), "is locked"),
        (pdf("")[:60], "is damaged"),
        (pdf("", "", "", ""), "has over 3 pages"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_in_one_line(content, problem, monkeypatch):
    monkeypatch.setattr(reader, "MOST_PAGES", 3)
    with pytest.raises(AgtsError, match=rf"\Aa.pdf: .*{problem}.*\Z"):
        read("a.pdf", content)


@pytest.mark.parametrize(
    "drawn",
    [
        "BT /F 10 Tf 70 700 Td [(a fa\xb8) 600 (cade, cr`) 600 (eme, \xa8) 600 (Oland)] TJ ET\n",
        "BT /F 10 Tf 70 700 Td [(a fac) 600 (\xb8ade, cre) 600 (`me, O) 600 (\xa8land)] TJ ET\n",
        page(
            lines("a facade, creme, Oland"),
            *(lines(accent, 70 + 6 * at) for accent, at in [("\xb8", 4), ("`", 12), ("\xa8", 17)]),
        ),
    ],
    ids=["accent first", "letter first", "accents last"],
)
def test_an_accent_joins_the_letter_that_it_is_drawn_on(drawn):
    assert read("a.pdf", pdf(drawn)).texts == ["a façade , crème , Öland"]


def test_a_grave_accent_on_no_letter_is_left_alone():
    assert "".join(read("a.pdf", pdf(page(lines("an `eel\neeeeeee")))).texts).count("`") == 1


@pytest.mark.parametrize(
    ("wrapped", "words"),
    [
        ("https://www.\nTide-Tables.org/ now", "https://www.Tide-Tables.org/ now"),
        ("http://tides.ac.\nuk/neap now", "http://tides.ac.uk/neap now"),
        ("https://tides.org/sea-\nwall now", "https://tides.org/sea-wall now"),
        ("https://tides.org/ne\nap/2020.html now", "https://tides.org/neap/2020.html now"),
        ("https://tides.org\n/neap now", "https://tides.org/neap now"),
        ("https://doi.org/10.1234/tl.\n2020.17 now", "https://doi.org/10.1234/tl.2020.17 now"),
        ("https://tides.org/?q=\nneap now", "https://tides.org/?q=neap now"),
        ("ann.lee@\ntides.org now", "ann.lee@tides.org now"),
        ("https://tides.org/\nand elsewhere", "https://tides.org/ and elsewhere"),
        ("https://tides.org\nevery day", "https://tides.org every day"),
        ("https://tides.org.\nWe go", "https://tides.org . We go"),
    ],
)
def test_an_address_is_joined_across_lines_and_to_nothing_else(wrapped, words):
    found = read("a.pdf", pdf(page(lines(f"The tables are all at {wrapped}"))))
    assert " ".join(found.texts) == f"The tables are all at {words}"


def widget(y, entries):
    return f"/Subtype /Widget /T (f{y}) /Rect [70 {780 - y} 300 {800 - y}] {entries}"


def test_a_forms_answers_follow_their_questions():
    questions = page(lines("Where do you sail?"), lines("How often?", y=200))
    typed = [
        widget(205, "/FT /Ch /Ff 131072 /Opt [[(1) (Never)] [(2) (Daily)]] /V (2)"),
        widget(105, "/FT /Tx /V (To Leith.)"),
        widget(240, "/FT /Btn /V /Yes"),
        widget(270, "/FT /Tx /F 2 /V (For the office)"),
        "/Subtype /FreeText /Rect [70 400 300 420] /Contents (Thank you.)",
        "/Subtype /Text /Rect [0 0 9 9] /Contents (Ask again)",
    ]
    found = read("a.pdf", pdf(questions, annotations=typed))
    assert found.texts == [
        "Where do you sail ?",
        "To Leith .",
        "How often ?",
        "Daily",
        "Thank you .",
    ]
    assert found.left_out == {"hidden text": 3, "comments": 2}


@pytest.mark.parametrize("y", [40, 100])
@pytest.mark.parametrize("answer", ["Nothing to add.", "No idea"])
def test_an_answer_that_several_pages_have_is_no_running_head(answer, y):
    answers = [answer, answer, "The quay is too short.", answer]
    found = read("a.pdf", pdf(*(page(lines(each, y=y)) for each in answers)))
    assert " ".join(found.texts).count(answer[:7]) == 3


def test_a_first_sentence_that_recurs_is_kept_and_the_head_above_it_is_not():
    pages = [
        page(lines("Harbour Survey", y=40), lines("I agree."), lines(f"Boat {n} is late.", y=400))
        for n in (7, 3, 9)
    ]
    found = read("a.pdf", pdf(*pages))
    assert found.texts.count("I agree .") == 3
    assert found.left_out == {"running heads": 6}


def test_a_line_in_small_capitals_stays_in_its_column():
    left = lines("Write to the office named in", y=140) + lines(
        "THE LIST OF PORTS AND QUAYS AT LEITH", y=152, size=8
    )
    left += lines("if you need any help from us.", y=164)
    right = lines("The boats go out at dawn and", 260, 140) + lines(
        "in THE FIRST WEEK OF EACH NEW MONTH", 260, 152, 8
    )
    right += lines("they come back before night.", 260, 164)
    assert read("a.pdf", pdf(page(left, right))).texts == [
        "Write to the office named in THE LIST OF PORTS AND QUAYS AT LEITH"
        " if you need any help from us .",
        "The boats go out at dawn and in THE FIRST WEEK OF EACH NEW MONTH"
        " they come back before night .",
    ]


def test_a_table_below_columns_is_read_after_them():
    head = lines("Boat", y=200) + lines("Crew", 160, 200) + lines("Catch", 300, 200)
    across = [*map(str.__add__, LEFT, RIGHT)]
    assert read("a.pdf", pdf(page(across, head))).texts[1:] == ["Boat", "Crew", "Catch"]


def test_every_word_is_tagged_or_accounted_for():
    stamp = "BT /F 30 Tf 0.7 0.7 -0.7 0.7 200 300 Tm (ROUGH DRAFT) Tj ET\n"
    texts = ["Boats and nets ........ 2", "The boats go out"]
    pages = [
        page(lines("Harbour Studies", y=40), lines(text, y=300), lines(str(n), y=760)) + stamp
        for n, text in enumerate(texts, 1)
    ]
    data = pdf(*pages)
    found = read("a.pdf", data)
    assert found.left_out == {
        "running heads": 4,
        "page numbers": 2,
        "text at an angle": 4,
        "contents and indexes": 4,
    }
    document = pypdfium2.PdfDocument(data)
    every_word = " ".join(each.get_textpage().get_text_range() for each in document)
    document.close()
    tagged = count_words(" ".join(found.texts))
    assert tagged + sum(found.left_out.values()) == count_words(every_word)
