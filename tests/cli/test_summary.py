import gearcad
from designs import design_of
from gearcad.cli.summary import print_design

BOX = {"input_speed": 1400, "stages": [[[23, 37], [30, 30]]], "module": 2}


def shaft_rows(result, capsys):
    print_design(design_of(result))
    text = capsys.readouterr().out
    return text, [line.split() for line in text.splitlines() if line.startswith(" shaft")]


def test_a_gearbox_lists_its_speeds_and_shafts_once(capsys):
    result = gearcad.solve({"gearbox": BOX, "load": {"power": 1}})
    text, (titles, *rows) = shaft_rows(result, capsys)
    assert " ".join(titles) == "shaft diameter length safety deflection bearings least life (h)"
    for row, shaft in zip(rows, result["shafts"], strict=True):
        assert row[0] == shaft["name"]
        assert int(row[-1]) == round(min(bearing["least_life"] for bearing in shaft["bearings"]))
    assert "  speeds\n" in text
    assert "positions" not in text
    assert "frequencies" not in text


def test_unloaded_shafts_have_no_rating(capsys):
    _, (titles, *_) = shaft_rows(gearcad.solve({"gearbox": BOX}), capsys)
    assert titles == ["shaft", "diameter", "length", "bearings"]
