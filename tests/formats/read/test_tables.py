"""Delimited text, workbooks and JSON lines."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from agts.errors import AgtsError
from agts.files.sheet_xml import column_letters
from tests.formats.read.inputs import open_document, read, written, zipped

ROWS = [
    ["ID", "Age group", "Answer", "Agree"],
    ["007", "18", 'It leaks, so I said "never". We left', "Do not agree"],
    ["r2", "", "Fine; the café\nis warm.", "Do not agree"],
    ["r3", "40", "", "Do not agree"],
    ["r4", "5", "no lid came with it", "Do not agree"],
]
TEXTS = ['It leaks , so I said " never " .', "We left", "Fine ; the café is warm ."]
TEXTS += ["no lid came with it"]


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def xlsx(**sheets):
    """Each sheet is rows of cells, or else its own XML."""

    def cell(row, column, value):
        place = f'r="{chr(65 + column)}{row}"'
        if isinstance(value, str):
            return f'<c {place} t="inlineStr"><is><t>{value}</t></is></c>' if value else ""
        return f"<c {place}><v>{value}</v></c>"

    def data(rows):
        return "".join(
            f'<row r="{r}">{"".join(cell(r, c, value) for c, value in enumerate(row))}</row>'
            for r, row in enumerate(rows, 1)
        )

    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    listed = "".join(f'<sheet name="{name}" sheetId="1" r:id="{name}"/>' for name in sheets)
    link = '<Relationship Id="{}" Type="{}/{}" Target="{}"/>'.format
    links = "".join(link(name, kind, "worksheet", f"worksheets/{name}.xml") for name in sheets)
    main = link("main", kind, "officeDocument", "xl/workbook.xml")
    return zipped(
        {
            "_rels/.rels": f"<Relationships>{main}</Relationships>",
            "xl/workbook.xml": f'<workbook xmlns:r="{kind}"><sheets>{listed}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
            **{
                f"xl/worksheets/{name}.xml": "<worksheet><sheetData>"
                f"{rows if isinstance(rows, str) else data(rows)}</sheetData></worksheet>"
                for name, rows in sheets.items()
            },
        }
    )


def ods_cell(value):
    lines = "".join(f"<text:p>{line}</text:p>" for line in value.split("\n"))
    return f'<table:table-cell office:value-type="string">{lines}</table:table-cell>'


def ods(rows, more=""):
    body = "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in rows)
    return open_document("spreadsheet", f'<table:table table:name="a">{body}{more}</table:table>')


TITLED = [["Kettle survey"], ["Exported:", "2024-05-01"], [], *ROWS[:2], [""] * 4, *ROWS[2:]]
SAVED = {
    "commas": ("s.csv", delimited(ROWS)),
    "semicolons": ("s.csv", delimited(ROWS, delimiter=";").encode("cp1252")),
    "declared": ("s.csv", "sep=^\n" + delimited(ROWS, delimiter="^")),
    "bars": ("s.csv", delimited(ROWS, delimiter="|", quoting=csv.QUOTE_ALL).encode("utf-8-sig")),
    "tabs": ("s.tsv", delimited(ROWS, delimiter="\t").encode("utf-16")),
    "titled": ("s.csv", delimited(TITLED)),
    "padded": ("s.csv", delimited([[*row, "", "", "", "", ""][:5] for row in TITLED])),
    "xlsx": ("s.xlsx", xlsx(one=TITLED)),
    "ods": ("s.ods", ods(TITLED)),
}


@pytest.mark.parametrize("options", [{}, {"text_columns": ("ANSWER",), "id_column": "id"}])
@pytest.mark.parametrize("form", SAVED)
def test_a_survey_is_a_text_for_each_row_however_it_was_saved(form, options):
    found = read(*SAVED[form], **options)
    assert found.texts == TEXTS
    assert found.each("text_id") == ["007", "007", "r2", "r4"]
    assert found.each("number") == [1, 2, 1, 1]
    assert found.each("meta")[1:3] == [
        {"Age group": "18", "Agree": "Do not agree"},
        {"Agree": "Do not agree"},
    ]
    assert any("from the column 'Answer'" in each for each in found.warnings) == (not options)


@given(
    st.lists(st.text('ab A.,;"\n\t|?', min_size=1).filter(str.strip), min_size=1),
    st.integers(1, 99),
)
def test_each_cell_reads_as_it_would_alone(cells, size):
    content = delimited([["n", "text"], *enumerate(cells)])
    found = read("s.csv", content, size, text_columns=("text",), id_column="n")
    alone = [s for n, cell in enumerate(cells) for s in read(str(n), cell, format="text").sentences]
    assert found.sentences == alone


@pytest.mark.parametrize(
    ("name", "content", "texts"),
    [
        ("s.csv", "id,stars,text\nr1,5,fine lid\nr2,1,it broke\n", ["fine lid", "it broke"]),
        ("s.csv", "text\nWell, it works\nYes, it does\n", ["Well , it works", "Yes , it does"]),
        ("s.csv", 'view\n"Well, it works"\nIt does\n', ["Well , it works", "It does"]),
        ("s.csv", "It works well.\nSo it does.\n", ["It works well .", "So it does ."]),
        ("s.csv", "1,it works well\n2,so it does\n", ["it works well", "so it does"]),
        ("s.csv", 'id, view\n1, "Yes, it is"\n2, it is not\n', ["Yes , it is", "it is not"]),
        (
            "s.tsv",
            'id\tview\n1\t"No," he said\n2\t"so it\n3\tis so"\n',
            ['" No , " he said', '" so it', 'is so "'],
        ),
        ("s.tsv", "n\tview\n1\t3\tit is so\n2\t4\tit is not\n", ["it is so", "it is not"]),
        ("s.csv", ",name,view\n0,Ann May Lee,it is\n1,Bo Li,is it\n", ["it is", "is it"]),
        (
            "s.csv",
            "StartDate,ResponseId,Q1\nStart Date,Response ID,What did you think of it?\n"
            '"{""ImportId"":""a""}","{""ImportId"":""b""}","{""ImportId"":""c""}"\n'
            "2024-05-01 10:00,R_1,it is warm\n",
            ["it is warm"],
        ),
        ("s.csv", "Time,Say what you saw.\n5/1/24 9:00,We saw a seal.\n", ["We saw a seal ."]),
        ("s.csv", "topic,text\nthe lid,it is so\nthe base,it is\n", ["it is so", "it is"]),
        ("s.csv", f"title,body\nOn how it all is,{'so ' * 60}\n", [" ".join(["so"] * 60)]),
        ("s.jsonl", '"it is"\n\n"it is not"\n', ["it is", "it is not"]),
        ("-", '{"body": "it is so"}\n{"body": "it is not"}', ["it is so", "it is not"]),
    ],
)
def test_the_prose_is_found(name, content, texts):
    assert read(name, content).texts == texts


def test_offsets_count_in_the_cell():
    found = read("s.csv", "n,text\n1,a b\n2, It's in.\n")
    assert written(found._replace(sentences=found.sentences[1:]), " It's in.") == [
        "It",
        "'s",
        "in",
        ".",
    ]


def test_json_values_stay_as_they_were_written():
    line = (
        '{"id": 12345678901234567890, "text": "a\u2028b", "v": 1.10, '
        '"u": {"ok": true, "x": null}, "k": [1.0, "é"]}'
    )
    (sentence,) = read("s.jsonl", line).sentences
    assert sentence[:2] == ("a b", "12345678901234567890")
    assert sentence.meta == {"v": "1.10", "u.ok": "true", "k": '[1.0, "é"]'}


def test_several_columns_are_paragraphs_of_one_text():
    found = read("s.csv", "a,b,c\nit is,so it is,1\n,it was,2\n", text_columns=("A", "b"))
    assert found.each("text_id") == ["s-1", "s-1", "s-2"]
    assert found.each("number") == [1, 2, 1]
    assert [meta["column"] for meta in found.each("meta")] == ["a", "b", "b"]


def test_rows_that_share_an_id_stay_apart():
    found = read("s.csv", "who,text\nann,it is\nann,it was\n,so\n", id_column="who")
    assert found.each("text_id") == ["ann", "ann~2", "s-3"]
    assert "the id 'ann' is on several rows" in found.warnings[-1]


def test_every_sheet_with_the_column_is_read():
    rows = [["n", "view"], [1, "it is warm"], [2.5, "it is not"]]
    found = read("s.xlsx", xlsx(notes=[["Do not edit this sheet."]], may=rows, june=rows[:2]))
    assert found.each("meta") == [
        {"sheet": "may", "n": "1"},
        {"sheet": "may", "n": "2.5"},
        {"sheet": "june", "n": "1"},
    ]
    assert "reading 2 of its 3 sheets: 'may', 'june'" in found.warnings[0]


DIAGONAL = "".join(
    f'<row r="{n}"><c r="{column_letters(n)}{n}"><v>1</v></c></row>' for n in range(1, 7200)
)
FAR_ROWS = (
    f'<table:table-row table:number-rows-repeated="999999">{ods_cell("a") * 60}</table:table-row>'
)


@pytest.mark.parametrize(
    ("name", "content", "options", "problem"),
    [
        ("s.csv", "n,a,b\n1,it is a good one,it is a bad one\n", {}, "'a', 'b' could each be.*'n'"),
        ("s.csv", "n,age\n1,20\n", {}, "no column is plainly prose.* from 'n', 'age'"),
        ("s.csv", "n,answer\n1,a\n", {"text_columns": ("anwser",)}, r"\(is it 'answer'\?\)"),
        ("s.csv", "n,text\n1,a\n", {"id_column": "who"}, "no column 'who'.*'n', 'text'"),
        (
            "s.csv",
            'n,text\n1,it is\n2,"it was\n3,so\n',
            {},
            "3: a quotation mark here is not closed",
        ),
        ("s.csv", "n,text\n1,it is\n2,well, it was\n3,so it is\n", {}, "3: this row has 3 cells"),
        ("s.jsonl", '{"text": "a"}\n{"text": \n', {}, "2: this line is not a JSON object"),
        ("s.xlsx", xlsx(a=ROWS)[:-40], {}, "is damaged"),
        ("s.xlsx", b"n,text", {}, "is damaged"),
        ("s.xlsx", xlsx(a=DIAGONAL), {}, "spans over 50,000,000 cells"),
        ("s.ods", ods(ROWS, FAR_ROWS), {}, "spans over 50,000,000 cells"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_table_is_refused_rather_than_misread(name, content, options, problem):
    with pytest.raises(AgtsError, match=f"^{name}:.*{problem}"):
        read(name, content, **options)


def test_a_named_column_makes_a_table_of_any_file_that_has_it():
    assert read("s.txt", "n\tview\n1\tso\n", text_columns=("View",)).texts == ["so"]
    assert read("s.txt", "What a view.", text_columns=("view",)).texts == ["What a view ."]


def cells(row, **contents):
    """A row of a sheet's XML. A content that begins with `<` is an error's formula and value."""
    inner = "".join(
        f'<c r="{column}{row}" t="e">{content}</c>'
        if content.startswith("<")
        else f'<c r="{column}{row}" t="inlineStr"><is><t>{content}</t></is></c>'
        for column, content in contents.items()
    )
    return f'<row r="{row}">{inner}</row>'


@pytest.mark.parametrize("stray", ["", cells(1048576, XFD="x")], ids=["dense", "stray cell"])
def test_an_answer_taken_for_a_formula_is_read_and_any_other_error_is_named(stray):
    sheet = (
        cells(2, B="id", D="answer", E="score")
        + cells(3, B="a", D="<f>+very good &amp; cheap</f><v>#NAME?</v>")
        + cells(5, B="b", D="<f>VLOOKUP(B5,F:G,2)</f><v>#N/A</v>")
        + cells(6, B="c", D="it is warm", E="<f>1/0</f><v>#DIV/0!</v>")
    )
    found = read("s.xlsx", xlsx(a=sheet + stray), text_columns=("answer",))
    assert found.texts == ["+ very good & cheap", "it is warm"]
    assert found.each("meta") == [{}, {}]
    [warning] = found.warnings
    assert "a formula gave no text to tag in cell D5;" in warning


def test_a_far_row_of_an_opendocument_sheet_costs_nothing():
    gap = '<table:table-row table:number-rows-repeated="999999"><table:table-cell/>'
    far = f"{gap}</table:table-row><table:table-row>{ods_cell(' ') * 60}</table:table-row>"
    assert read("s.ods", ods(ROWS, far)).texts == TEXTS


def test_missing_values_and_errors_are_no_text():
    rows = [["id", "view"], *([n, "NA"] for n in range(9)), ["x", "#NAME?"], ["y", "it is so"]]
    found = read("s.csv", delimited([*rows, ["z", "None"]]))
    assert found.texts == ["it is so", "None"]
    assert found.left_out == {"missing values": 9}
    assert "no text to tag in text x;" in found.warnings[-1]


@pytest.mark.parametrize("later", [["Bus", "Train"], ["", ""], ["no", "no"]])
def test_a_row_of_ticked_boxes_is_no_heading(later):
    rows = [["n", "Bus", "Train", "view"], [1, "Bus", "Train", "it is"], [2, *later, "is it"]]
    assert read("s.csv", delimited(rows), text_columns=("view",)).texts == ["it is", "is it"]


def test_titles_further_headings_and_other_sheets_are_accounted_for():
    rows = [["Kettle survey"], ["StartDate", "EndDate", "view"], ["Start Date", "End Date", "Why?"]]
    rows += [["2024-05-01", "2024-05-02", "it is so"]] * 3
    found = read("s.xlsx", xlsx(a=rows, b=[["note"], ["Ask Ann first"]]), text_columns=("view",))
    assert found.texts == ["it is so"] * 3
    assert found.left_out == {"titles and headings": 7, "other sheets": 3}
