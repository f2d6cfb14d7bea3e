"""Any file gives rows or a refusal, and a table's meaning does not depend on how it is saved."""

import csv
import datetime
import io
import os
import pickle
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gearcad import InputError
from gearcad.batch import table_files, workbooks
from gearcad.batch.jobs import Job
from gearcad.batch.rows import read_rows
from gearcad.batch.tables import MOST_ROWS
from properties import seeded

HEADINGS = [
    *("name", "kind", "teeth", "module", "face_width (in)", "pinion_shift", "wheel_shift", "shift"),
    *(
        "keyway",
        "power [hp]",
        "speed",
        "stages",
        "rating.material",
        "material.name",
        "note",
        "#",
        "",
    ),
    *("pinion_teeth", "limits.teeth", "rack", "units", "input_speed", "vary.teeth"),
]
PIECES = [
    *("21", "1,5", "1.125", "1,440", "-", "1e999", "1/2", "0/0", "9" * 400, "²", "٣", "mm", " in"),
    *(
        "[",
        "]",
        "{",
        "}",
        "a=",
        "a.",
        ";",
        ", ",
        '"',
        "'",
        "#",
        "\n",
        "yes",
        "auto",
        "pair",
        "rack",
    ),
    *("nan", "inf", "2020-01-01", "=", "%", "°", "(", ")", "..", "con", "summary.csv", "teeth"),
]
texts = st.lists(st.sampled_from(PIECES), max_size=5).map("".join) | st.text(max_size=6)
headers = st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=6, unique=True)


def tables(cells):
    rows = st.lists(st.lists(cells, max_size=7), max_size=4)
    return st.builds(lambda header, rows: [header, *rows], headers, rows)


def as_csv(table, delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(table)
    return text.getvalue().encode(encoding, "replace")


def as_xlsx(table, change=lambda sheet: sheet):
    """`change` gets the sheet's XML."""
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in table:
        with suppress(openpyxl.utils.exceptions.IllegalCharacterError):
            book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return changed.getvalue()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table"

    def read(content, decimal=None):
        path.write_bytes(content)
        return read_rows(table_files.read_table(path), decimal)[1]

    return read


def assert_rows_or_refusal(read, content, decimal=None):
    try:
        rows = read(content, decimal)
    except InputError as error:
        rows, message = [], str(error)
        assert 0 < len(message) < 1000
    names = [row.name.casefold() for row in rows if row.design]
    assert len(set(names)) == len(names)
    for row in rows:
        assert bool(row.design) != bool(row.fault)
        if row.design:
            assert row.name.strip(". ") == os.path.basename(row.name) != ""  # noqa: PTH119
            job = Job(row.design, True, None)
            assert pickle.loads(pickle.dumps(job)).fingerprint == job.fingerprint


@seeded
@given(st.binary(max_size=60), st.sampled_from([b"", b"teeth,module\n", b"\xff\xfe", b"sep="]))
@example(b'"\nteeth"module\n1"2', b"sep=")
def test_any_bytes(read, tail, head):
    assert_rows_or_refusal(read, head + tail)


@seeded
@given(
    tables(texts),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-16", "cp1252", "gbk"]),
    st.sampled_from([None, "point", "comma"]),
)
@example([["stages"], ["[" * 400 + "]" * 400]], ",", "utf-8", None)
@example([["stages"], ["{" + "a." * 40_000 + "a=1}"]], ",", "utf-8", None)
@example([["face_width (in)"], ["[" + "9" * 400 + "]"]], ",", "utf-8", None)
def test_any_text_table(read, table, delimiter, encoding, decimal):
    assert_rows_or_refusal(read, as_csv(table, delimiter, encoding), decimal)


@seeded
@given(
    tables(
        texts | st.floats() | st.integers() | st.booleans() | st.just(datetime.date(2020, 1, 2))
    ),
    st.sampled_from([b"<v>", b"</sheetData>", b'<row r="2', b't="n"', b'r="A2"']),
    st.sampled_from(
        [
            *(b"%s", b"", b"%s" + b"9" * 400, b"%s-", b't="e"', b't="s"', b'r="XFD2"'),
            b'%s<mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells>',
        ]
    ),
)
@example([["teeth"], [21]], b"<v>", b"%s" + b"9" * 400)
@example([["teeth"], [21]], b'<row r="2', b"%s000000000")
def test_any_workbook(read, table, old, new):
    content = as_xlsx(table, lambda sheet: sheet.replace(old, new.replace(b"%s", old)))
    assert_rows_or_refusal(read, content)


@seeded
@given(
    st.lists(st.tuples(st.integers(3, 2000), st.integers(5, 9999)), min_size=1, max_size=4),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), None]),
)
def test_numbers_read_back_in_any_dialect(read, gears, dialect):
    table = [["teeth", "module"], *([teeth, hundredths / 100] for teeth, hundredths in gears)]
    if dialect:
        written = [[str(cell).replace(".", dialect[1]) for cell in row] for row in table]
    rows = read(as_csv(written, dialect[0]) if dialect else as_xlsx(table))
    assert [list(row.design["gear"].values()) for row in rows] == table[1:]


def test_a_table_that_is_too_long_is_refused_before_its_rows_are_read(read, monkeypatch):
    row = b'<row><c t="n"><v>21</v></c></row>'
    long = as_xlsx([["teeth"]], lambda s: s.replace(b"</row>", b"</row>" + row * (MOST_ROWS + 1)))
    monkeypatch.setattr(table_files, "find_table", None)
    monkeypatch.setattr(workbooks.openpyxl, "load_workbook", None)
    for content in (b"teeth\n" + b"21\n" * (MOST_ROWS + 1), b"teeth" + b"\n" * 2_000_000, long):
        with pytest.raises(InputError, match="the limit is 100,000 rows"):
            read(content)
