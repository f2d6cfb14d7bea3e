"""Tables as spreadsheets save them."""

import datetime
import re
from pathlib import Path

import openpyxl
import pytest

from gearcad import InputError, solve
from gearcad.batch import table_files
from gearcad.batch.rows import read_rows

PLAIN = "name,teeth,module,face_width,keyway\nRad ä,21,1.5,20,true\nb,34,1.125,12.5,\n"
GERMAN = "name;teeth;module;face_width;keyway\r\nRad ä;21;1,5;20;WAHR\r\nb;34,0;1,125;12,5;\r\n"
DESIGNS = [
    {"name": "Rad ä", "gear": {"teeth": 21, "module": 1.5, "face_width": 20, "keyway": True}},
    {"name": "b", "gear": {"teeth": 34, "module": 1.125, "face_width": 12.5}},
]


@pytest.fixture
def rows(tmp_path):
    def read(content, decimal=None, **options):
        path = tmp_path / "table"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_rows(table_files.read_table(path, **options), decimal)[1]

    return read


def workbook(*records):
    book = openpyxl.Workbook()
    for record in records:
        book.active.append(record)
    return book


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", " , ").replace("\n", "\r"),
        PLAIN.replace("face_width", "Face Width").replace("teeth", "gear.TEETH"),
        "Spur gears, module 1 to 2\n\n" + PLAIN.replace("\nb", "\n,,,,\n\n# by hand\nb"),
        "".join(f",{line},\n" for line in PLAIN.splitlines()),
        PLAIN.replace("keyway", "keyway,Notes,# price").replace("true", 'true,"a,\nb",3')
        + ",,,,,x",
        GERMAN.encode("cp1252"),
        "sep=;\nKatalog;;;;\n;;;;\n" + GERMAN,
        workbook(
            ["Catalog"],
            [],
            ["name", "teeth", "module", "face_width", "keyway"],
            ["Rad ä", 21.0, 1.5, " 20 ", True],
            [],
            ["b", "34", 1.125, 12.5],
        ),
    ],
    ids=range(11),
)
def test_every_form_of_a_table_gives_the_same_designs(rows, content):
    assert [row.design for row in rows(content)] == DESIGNS


def test_the_manuals_table_solves(rows):
    page = (Path(__file__).parents[2] / "docs/batch.md").read_text(encoding="utf-8")
    results = [solve(row.design) for row in rows(re.search(r"```csv\n(.*?)```", page, re.S)[1])]
    assert [result["gears"][0]["face_width"] for result in results] == [20, 25.4, 40]


def test_another_code_page_must_be_named(rows):
    raw = PLAIN.replace("Rad ä", "Шестерня").encode("cp1251")
    with pytest.raises(InputError, match=r"line 2.*--encoding"):
        rows(raw)
    assert rows(raw, encoding="cp1251")[0].name == "Шестерня"


@pytest.mark.parametrize(
    "header", ["teeth,module [mm],face_width (in)", "teeth,module,face_width\n-,[mm],in"]
)
def test_a_columns_unit_goes_to_its_bare_numbers(rows, header):
    found = rows(f"{header}\n21,2,1.125\n21,2,30 mm\n21,2,1 1/4\n")
    widths = [row.design["gear"]["face_width"] for row in found]
    assert widths == ["1.1250 in", "30 mm", "1 1/4 in"]


@pytest.mark.parametrize("teeth", ['"21, 51"', "21/51", "21;51", '"[21,51]"'])
def test_two_tooth_counts_make_a_pair(rows, teeth):
    header = (
        "teeth,module,pinion_shift,power,K_v,limits.contact_ratio,rating.material,vary.addendum"
    )
    [row] = rows(f"{header}\n{teeth},4,0.2,10 hp,1.1,1.3,42CrMo4,1; 1.5")
    assert row.design == {
        "name": row.name,
        "pair": {"teeth": [21, 51], "module": 4, "shift": [0.2, "auto"]},
        "load": {"power": "10 hp"},
        "rating": {"factors": {"K_v": 1.1}, "material": "42CrMo4"},
        "limits": {"contact_ratio": 1.3},
        "optimize": {"vary": {"addendum": [1, 1.5]}},
    }


def test_the_kind_follows_from_the_keys_unless_it_is_stated(rows):
    found = rows(
        "kind,teeth,pinion_teeth,wheel_teeth,input_speed,speeds\n"
        ",21\nPair,21\n,,21,51\n,,,,1400,250; 500"
    )
    assert [{key: row.design[key] for key in row.design if key != "name"} for row in found] == [
        {"gear": {"teeth": 21}},
        {"pair": {"teeth": 21}},
        {"pair": {"teeth": [21, 51]}},
        {"gearbox": {"input_speed": 1400, "speeds": [250, 500]}},
    ]


@pytest.mark.parametrize(
    ("teeth", "kind"), [("21,0", "gear"), ("21, 100", "pair"), ("[24, 18, 60]", "planetary")]
)
def test_the_number_of_tooth_counts_tells_the_kind(rows, teeth, kind):
    assert kind in rows(f"teeth;module\n{teeth};2")[0].design


def test_default_names_come_from_the_values_and_are_distinct(rows):
    found = rows("teeth;module;face_width\n21;1,5;20\n21;1,5;20\n")
    assert [row.name for row in found] == ["gear-21-1.5-20", "gear-21-1.5-20(2)"]


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("../up,21,2,20,,", "names the output folder"),
        ("summary.csv,21,2,20,,", "the batch's summary"),
        ("GOOD,21,2,20,,", "row 2 has that name already"),
        ('a,21/51,2,20,"1,440",', "comma may mark thousands"),
        ("a,21/51,2,20,1.440,", "point may mark thousands"),
        ('a,21/51,2,"40,38",,', "write 40.38 for one number, or 40; 38 for two"),
        ("a,21,2,5,20,,", "more cells than the header"),
        ("a,21,2,20,1440,", "speed is a key of a pair.*this row is a gear"),
        ("a,,2,20,,21", "wheel_teeth is missing"),
        ("a,21/51,2,20,,21", "given in two columns"),
        ('a,"[21, 51",2,20,,', "must be a list"),
    ],
)
def test_a_bad_row_fails_alone(rows, line, fault):
    header = "name,teeth,module,face_width,speed,pinion_teeth"
    good, bad = rows(f"{header}\ngood,21,2.5,20,,\n{line}\n")
    assert (good.fault, bad.number, bad.design) == ("", 3, None)
    assert re.search(fault, bad.fault)


def test_the_decimal_mark_can_be_stated(rows):
    table = "teeth;speed\n21/51;1,440"
    speeds = [rows(table, mark)[0].design["load"]["speed"] for mark in ("point", "comma")]
    assert speeds == [1440, 1.44]


def test_cells_that_a_spreadsheet_spoiled_fail_their_rows(rows):
    spoiled = (datetime.date(2024, 5, 1), "=1+1", "#DIV/0!")
    found = rows(workbook(["teeth", "module"], *([21, cell] for cell in spoiled)))
    for row, cause in zip(found, ("a date", "no stored value", "an error"), strict=True):
        assert cause in row.fault


def test_merged_cells_count_in_every_row_that_they_cover(rows):
    book = workbook(["Helical"], ["teeth", "module", "face_width", "helix_angle"], [21, 2, 20, 15])
    for record in ([34, None, 12], [], [40, 3, 30]):
        book.active.append(record)
    for area in ("A1:D1", "B3:B4", "D3:D5"):
        book.active.merge_cells(area)
    assert [list(row.design["gear"].values()) for row in rows(book)] == [
        [21, 2, 20, 15],
        [34, 2, 12, 15],
        [40, 3, 30],
    ]


@pytest.mark.parametrize(
    ("shown", "width"),
    [('0.000" in"', 28.575), ('0.0\\"', 28.575), ('0.0\\ "cm";-0', 11.25), ('0" wide"', 1.125)],
)
def test_a_unit_in_a_cells_format_counts(rows, shown, width):
    book = workbook(["teeth", "module", "face_width"], [21, 2, 1.125])
    book.active["C2"].number_format = shown
    assert solve(rows(book)[0].design)["gears"][0]["face_width"] == width


def test_units_may_stand_above_the_header_and_be_repeated(rows):
    header = "teeth,module,face_width\n"
    found = rows(f"-,mm,in\n{header}21,2,1\n-,-,-\n-,mm,in\n{header.upper()}34,2,2\n")
    assert [row.design["gear"]["face_width"] for row in found] == ["1 in", "2 in"]


@pytest.mark.parametrize(
    ("more", "sign"),
    [
        ("Helical\nteeth,module,face_width,bore,helix_angle\n21,2,20,8,15", "rows 4 and 1 are"),
        ("teeth,module,bore,face_width\n21,2,8,20", "rows 1 and 3 are"),
        (",mm,in\n21,2,1,8", "row 3 changes the units"),
    ],
)
def test_two_tables_in_one_are_refused(rows, more, sign):
    with pytest.raises(InputError, match=f"more than one table, as {sign}"):
        rows(f"teeth,module,face_width,bore\n21,2,20,8\n{more}\n")


@pytest.mark.parametrize("cells", ['3,"32,30",20,', '2.5,30,"0,45",', "4,40,20,1.200"])
def test_a_doubtful_cell_is_no_proof_of_its_own_reading(rows, cells):
    (row,) = rows(f"teeth,module,face_width,bore,torque\n21/51,{cells}\n")
    assert "is ambiguous" in row.fault


def test_other_numbers_settle_a_doubtful_cell(rows):
    header = "teeth,module,face_width,torque\n"
    assert rows(header + '21/51,"2,5","32,5",\n')[0].design["pair"]["face_width"] == 32.5
    assert rows(header + "21/51,0.5,5,1.200\n")[0].design["load"]["torque"] == 1.2


def test_a_racks_pinion_has_the_columns_of_a_pairs(rows):
    (row,) = rows("kind,teeth,module,face_width,pinion_teeth\nrack,30,2,20,18\n")
    assert row.design["rack"]["pinion"] == {"teeth": 18}


def test_a_percentage_is_read_as_it_is_shown(rows):
    book = workbook(["input_speed", "speed_error"], [1400, 0.014])
    book.active["B2"].number_format = "0.0%"
    assert rows(book)[0].design["limits"] == {"speed_error": "1.4 %"}


def test_one_of_several_sheets_must_be_chosen(rows):
    book = workbook(["About this catalog"])
    for teeth in (21, 22):
        sheet = book.create_sheet(f"z{teeth}")
        sheet.append(["teeth", "module"])
        sheet.append([teeth, 2])
    with pytest.raises(InputError, match='"z21", "z22"; choose with --sheet'):
        rows(book)
    assert rows(book, sheet="z22")[0].design["gear"]["teeth"] == 22


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header"),
        ("teeth,module\n", "no rows"),
        ("teeth,module,face_widht\n1,2,3", '"face_widht"; did you mean face_width'),
        ("teeth,module,Teeth\n1,2,3", "are one key"),
        ('name,teeth\n"a,21\nb,22\n', "line 2: check the quotes"),
        ("teeth,module\n" + "21,2\n" * 100_001, "the limit is 100,000 rows"),
        ("teeth,module\n" + "1," * 501, "the limit is 500 columns"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx or CSV"),
    ],
    ids=range(9),
)
def test_a_bad_table_is_refused(rows, content, message):
    with pytest.raises(InputError, match=message):
        rows(content)
