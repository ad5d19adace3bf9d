"""XLS, XLSB and ODS open, within the limits that XLSX has."""

import io
import struct
import zipfile

import pytest

import engine
from engine import limits
from tests.questions.kinds import CASES
from tests.tables.files import lives, refusal, said


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def ods_with(old, new):
    with zipfile.ZipFile(CASES / "workbook.ods") as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def xlsb(rows):
    def record(kind, data=b""):
        number = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*number, len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        cells += record(0, struct.pack("<I", number) + bytes(13))
        for column, value in enumerate(row):
            kind, data = (
                (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
            )
            cells += record(kind, struct.pack("<II", column, 0) + data)
    sheet = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Parts"))
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
    parts = {
        "xl/workbook.bin": record(131) + record(143) + sheet + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        "xl/worksheets/sheet1.bin": record(129) + cells + record(146) + record(130),
    }
    return zipped(parts)


def test_xls_with_a_hidden_sheet_and_dates():
    assert lives(engine.load(CASES / "older.xls")) == {"Вентилятор": 18000.5, "Belt": 10000}
    assert engine.fit(CASES / "older.xls", sheet="Orders").fits[0].mean_life.value == pytest.approx(
        360
    )


def test_xlsb():
    assert lives(engine.load(xlsb([["Tag", "MTBF"], ["Fan", 1234.5]]))) == {"Fan": 1234.5}


def test_an_error_value_gets_a_warning():
    flawed = ods_with(b'office:value="4"', b'office:value="0" calcext:value-type="error"')
    assert "error values" in said(engine.load(flawed))
    assert "error values" not in said(engine.load(CASES / "older.xls"))


def test_a_damaged_one_is_refused():
    assert "damaged" in str(refusal((CASES / "older.xls").read_bytes()[:1500]))
    assert "damaged" in str(refusal(ods_with(b"</table:table-row>", b"<")))


def test_the_limits_hold(monkeypatch):
    repeated = b'<table:table-row table:number-rows-repeated="400000"'
    assert "limit" in str(refusal(ods_with(b"<table:table-row", repeated)))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    assert "unpacks to more" in str(refusal(CASES / "workbook.ods"))
