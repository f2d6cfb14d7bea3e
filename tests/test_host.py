"""gearcad in another program's Python: it works whatever is set there, and changes nothing."""

import numpy as np
import pytest
from OCP.BRepLib import BRepLib
from OCP.Interface import Interface_Static
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Controller
from OCP.UnitsMethods import UnitsMethods

import gearcad
from gearcad.kernel import STEP_SETTINGS, default_precision, step_settings
from gearcad.measure.api import measure_file

DESIGN = {"rack": {"teeth": 7, "module": 2, "face_width": 5, "pinion": {"teeth": 18}}}

HOST = {
    "write.step.schema": "AP203",
    "write.step.unit": "INCH",
    "write.step.assembly": "On",
    "write.step.nonmanifold": "On",
    "write.step.product.name": "the host's",
    "write.surfacecurve.mode": "Off",
    "write.precision.mode": "User",
    "xstep.cascade.unit": "M",
    "read.step.product.mode": "OFF",
    "read.step.shape.repr": "GBWSR",
}


def state():
    names = [name.ToCString() for name in Interface_Static.Items_s(0, "")]
    return (
        {name: Interface_Static.CVal_s(name) for name in names},
        UnitsMethods.GetCasCadeLengthUnit_s(),
        BRepLib.Precision_s(),
        len(list(Message.DefaultMessenger_s().Printers())),
    )


@pytest.fixture
def set_like_a_host():
    STEPCAFControl_Controller.Init_s()
    before = state()

    def apply(settings, unit, precision):
        for name, value in settings.items():
            Interface_Static.SetCVal_s(name, value)
        UnitsMethods.SetCasCadeLengthUnit_s(unit)
        BRepLib.Precision_s(precision)

    yield lambda: apply(HOST, 1000.0, 0.01)
    apply({name: before[0][name] for name in HOST}, *before[1:3])


def test_the_kernel_takes_each_setting():
    with step_settings():
        assert {name: Interface_Static.CVal_s(name) for name in STEP_SETTINGS} == STEP_SETTINGS


def test_a_hosts_settings_change_no_byte_and_stay(set_like_a_host, tmp_path, capfd):
    plain = gearcad.build(DESIGN, tmp_path / "plain")
    set_like_a_host()
    before = state()
    assert HOST.items() <= before[0].items()
    with np.errstate(all="raise"):
        assert gearcad.build(DESIGN, tmp_path / "guest") == plain
    gearcad.check(tmp_path / "guest")
    assert measure_file(tmp_path / "guest/parts/pinion.step").module == pytest.approx(2)
    (tmp_path / "guest/assembly.step").write_text("ISO-10303-21; damaged")
    with pytest.raises(gearcad.CheckError):
        gearcad.check(tmp_path / "guest")
    with pytest.raises(KeyboardInterrupt), step_settings(), default_precision():
        raise KeyboardInterrupt
    assert state() == before
    assert capfd.readouterr() == ("", "")
