"""Files as other programs write them. All are synthetic."""

import base64
import re
import struct
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from hangar_planner import FileError
from hangar_planner.files.cells import Unreadable
from hangar_planner.files.sources import blind_spots, load_book
from tests.helpers import HEADER, changed, workbook

FIXTURES = Path(__file__).parent / "fixtures"
TABLE = [[*HEADER, "Not before"], ["a", "A", "G", 60, datetime(2027, 3, 1, 6)]]
SHEET, BOOK, STYLES = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"
LOST_PRINT_TITLES = '<definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A</definedName>'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tasks.xls"


def table_of(sheet):
    return [[cells.get(column) for column in range(1, max(cells) + 1)] for cells in sheet.rows.values()]


def rewritten(path, change):
    """`change` gets the parts by name, as text, and alters them."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    change(parts)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def replacing(part, pattern, new):
    def change(parts):
        parts[part], count = re.subn(pattern, new, parts[part], count=1, flags=re.DOTALL)
        assert count

    return change


def after_the_cells(xml):
    return replacing(SHEET, "</sheetData>", f"</sheetData>{xml}")


@pytest.mark.parametrize(
    "change",
    [
        replacing(STYLES, "<fill>.*?</fill>", "<fill/>"),
        replacing(STYLES, "<font>", '<font><family val="99"/><color rgb="red"/>'),
        replacing(STYLES, "<cellStyleXfs.*?</cellStyleXfs>", ""),
        replacing(BOOK, "</sheets>", f"</sheets><definedNames>{LOST_PRINT_TITLES}</definedNames>"),
        replacing(BOOK, "<workbookView ", '<workbookView invented="1" '),
        replacing(SHEET, "<sheetView ", '<sheetView view="unheard of" '),
        replacing(SHEET, "<pageMargins .*?>", '<pageMargins left=""/>'),
        after_the_cells('<autoFilter ref="all"><filterColumn colId="x"/></autoFilter>'),
        after_the_cells('<dataValidations><dataValidation type="odd" sqref=""/></dataValidations>'),
        after_the_cells('<mergeCells><mergeCell ref=""/></mergeCells>'),
        lambda parts: parts.update({"docProps/core.xml": "<cut", "docProps/custom.xml": "", "xl/theme/theme1.xml": ""}),
        lambda parts: parts.pop("[Content_Types].xml"),
        lambda parts: parts.update({"XL\\Styles.xml": parts.pop(STYLES)}),
    ],
)
def test_a_part_that_holds_no_values_cannot_make_a_workbook_damaged(path, change):
    assert table_of(load_book(rewritten(workbook(path, Tasks=TABLE), change)).sheets[0]) == TABLE


def test_lost_values_are_never_passed_over(path):
    workbook(path, Tasks=TABLE, Shifts=[["From", "To"]])
    notes = load_book(rewritten(path, lambda parts: parts.pop("xl/worksheets/sheet2.xml"))).notes
    assert [note.sheet for note in notes if "lost its cells" in note.message] == ["Shifts"]
    with pytest.raises(FileError, match="damaged"):
        load_book(rewritten(path, replacing(SHEET, "</row>.*", "")))


def xlsb_record(code, body=b""):
    head = bytes([code]) if code < 0x80 else bytes([code & 0x7F | 0x80, code >> 7])
    return head + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def test_an_xlsb_with_a_chart_sheet_hidden_parts_and_midnight(path):
    kinds = {"Chart": "chartsheet", "Tasks": "worksheet"}
    relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "".join(
        f'<Relationship Id="{n}" Type="{relationships}/{k}" Target="{k}s/1.bin"/>' for n, k in kinds.items()
    )
    entries = b"".join(xlsb_record(156, bytes(8) + wide(name) * 2) for name in kinds)
    cells = xlsb_record(148, struct.pack("<4I", 0, 1, 0, 1)) + xlsb_record(60, struct.pack("<4IH", 1, 1, 9, 0, 1))
    cells += xlsb_record(145)
    for row in (0, 1):
        cells += xlsb_record(0, struct.pack("<IIHBB", row, 0, 300, 0, 0x10 * row) + bytes(5))
        cells += b"".join(xlsb_record(5, struct.pack("<IId", column, 0, 10 * row + column)) for column in (0, 1))
    cells += xlsb_record(0, struct.pack("<IIHBB", 2, 0, 300, 0, 0) + bytes(5))
    cells += b"".join(xlsb_record(5, struct.pack("<IId", column, column + 1, 46448)) for column in (0, 1))
    styles = xlsb_record(617, struct.pack("<I", 3))
    styles += b"".join(xlsb_record(47, struct.pack("<HH", 0, number) + bytes(12)) for number in (0, 14, 22))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/styles.bin", styles + xlsb_record(618))
        main = f'<Relationship Id="m" Type="{relationships}/officeDocument" Target="xl/workbook.bin"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{main}</Relationships>")
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        archive.writestr("xl/workbook.bin", entries + xlsb_record(144) + xlsb_record(157, bytes(26)))
        archive.writestr("xl/chartsheets/1.bin", xlsb_record(129) + xlsb_record(130))
        archive.writestr("xl/worksheets/1.bin", cells + xlsb_record(146))
    (sheet,) = load_book(path).sheets
    assert table_of(sheet) == [[0, 1], [10, 11], [date(2027, 3, 2), datetime(2027, 3, 2)]]
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({2}, {2})


def test_an_xls_with_a_password_says_so(path):
    data = bytearray((FIXTURES / "synthetic.xls").read_bytes())
    first = data.index(b"\x09\x08\x10\x00\x00\x06\x05\x00")
    data[first + 20 : first + 22] = b"\x2f\x00"  # the second record becomes the one that states a password
    path.write_bytes(data)
    with pytest.raises(FileError, match=r"^tasks\.xls is protected by a password"):
        load_book(path)


def test_a_chart_on_an_xls_sheet_does_not_hide_the_merges_after_it(monkeypatch):
    def record(code, body=b""):
        return struct.pack("<HH", code, len(body)) + body

    begin, end = record(0x809), record(0x0A)
    stream = begin + record(0x85, struct.pack("<IBB", 18, 0, 0)) + end
    stream += begin + begin + end + record(0xE5, struct.pack("<5H", 1, 1, 2, 0, 0)) + end
    monkeypatch.setattr(blind_spots, "_xls_stream", bytes)
    assert blind_spots.find(stream, "xls")[0].merged == [(2, 1, 3, 1)]


def test_hidden_rows_columns_and_sheets_of_an_xlsx(path):
    def hide(book):
        sheet = book["Tasks"]
        sheet.column_dimensions.group("D", "XFD", hidden=True)
        sheet.row_dimensions[2].hidden = sheet.row_dimensions[9].hidden = True
        book["Rates"].sheet_state = "veryHidden"

    tasks, rates = load_book(changed(workbook(path.with_suffix(".xlsx"), Tasks=TABLE, Rates=[[1]]), hide)).sheets
    assert (tasks.hidden, tasks.hidden_rows, tasks.hidden_columns) == (False, {2}, {4, 5})
    assert rates.hidden_parts("Rates").state == "veryHidden"


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_hidden_rows_columns_and_sheets_of_the_older_formats(ending):
    tasks, *others = load_book(FIXTURES / f"hidden.{ending}").sheets
    assert (tasks.hidden, tasks.hidden_rows, tasks.hidden_columns) == (False, {3}, {5})
    assert [sheet.hidden for sheet in others] == [True, True, False]


PAGE = """<html><head><meta charset="windows-1250"><style>td {color: red}</style></head><body>
<table><tr><th>Task<th>Aircraft<th colspan=2>Group<th style="display: none">Rate
<tr><td>0520<td rowspan="2">OK-Č<td><b>Gear</b> &amp;
   brakes<td>one<br>two<td style="display:none">95
<tr hidden><td>0521</td><td>Cabin</td><td>&nbsp;</td></tr></table>
<table><tr><td>Task<td>Aircraft<td colspan=2>Group<td>Rate<tr><td>0522<td>#REF!</table>
<h1>Sheet 2: <em>Notes</em></h1><table><tr><td>Printed by the stores</table></body></html>"""


def web_archive(page):
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="next"\n\n--next\n'
    head += "Content-Type: text/html\nContent-Transfer-Encoding: base64\n\n"
    return head.encode() + base64.encodebytes(page.encode("cp1250")) + b"--next--\n"


@pytest.mark.parametrize(
    "content", [PAGE.encode("cp1250"), PAGE.encode("utf-16"), PAGE.encode("utf-8-sig"), web_archive(PAGE)], ids=range(4)
)
def test_a_web_page_gives_its_tables(path, content):
    path.write_bytes(content)
    book = load_book(path)
    tasks, footer = book.sheets
    assert table_of(tasks) == [
        ["Task", "Aircraft", "Group", None, "Rate"],
        ["0520", "OK-Č", "Gear & brakes", "one\ntwo", "95"],
        ["0521", "OK-Č", "Cabin"],
        ["0522", Unreadable.error("#REF!")],
    ]
    assert (tasks.hidden_rows, tasks.hidden_columns, footer.name) == ({3}, {5}, "Notes")
    assert "Despite its name, tasks.xls is a web" in book.notes[-1].message


SPREADSHEET_2003 = """<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="day"><NumberFormat ss:Format="Short Date"/></Style>
<Style ss:ID="moment"><NumberFormat ss:Format="General Date"/></Style>
<Style ss:ID="long"><NumberFormat ss:Format="[h]:mm"/></Style><Style ss:ID="id"><NumberFormat ss:Format="0000"/></Style>
</Styles><Worksheet ss:Name="Tasks"><Table><Column ss:StyleID="id"/><Column ss:Index="3" ss:Hidden="1"/>
<Row ss:Index="2"><Cell ss:MergeDown="1"><Data ss:Type="Number">520</Data></Cell>
<Cell ss:Index="3" ss:StyleID="day"><Data ss:Type="DateTime">2027-03-01T00:00:00.000</Data></Cell>
<Cell ss:StyleID="moment"><Data ss:Type="DateTime">2027-03-01T00:00:00.000</Data></Cell></Row>
<Row ss:Hidden="1"><Cell ss:Index="2"><Data ss:Type="DateTime">1899-12-31T06:30:00.000</Data></Cell>
<Cell ss:StyleID="long"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell>
<Cell><Data ss:Type="Error">#N/A</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Rates"><Table/><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">
<Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_xml_spreadsheet_2003(path, encoding):
    path.write_text(SPREADSHEET_2003, encoding=encoding)
    tasks, rates = load_book(path).sheets
    assert table_of(tasks) == [
        [520, None, date(2027, 3, 1), datetime(2027, 3, 1)],
        [520, time(6, 30), timedelta(hours=30), Unreadable.error("#N/A")],
    ]
    assert (str(tasks.rows[2][1]), tasks.hidden_rows, tasks.hidden_columns, rates.hidden) == ("0520", {3}, {3}, True)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("<html><p>Please log in</p>".encode("utf-16"), "web page without a table"),
        ("<html><table>\n<tr><td>Task</td></tr></table>".encode("utf-16"), "web page"),
        (b"<table><tr><td>Task<tr><td>a", "cut short"),
        (b"<html><x:WorksheetSource HRef='1.htm'/><frameset></frameset>", "kept in other files"),
        (b"MIME-Version: 1.0\nContent-Type: text/plain\n\nDear all", "web archive"),
        (b'<?xml version="1.0"?><Project xmlns="http://schemas.microsoft.com/developer/msbuild"/>', "XML document"),
        (b"ID;PWXL;N;E\r\nP;PGeneral\r\n", "SYLK"),
        (b'TABLE\r\n0,1\r\n"EXCEL"\r\n', "DIF"),
        (SPREADSHEET_2003[:900].encode(), "XML Spreadsheet 2003 file that is damaged"),
    ],
    ids=range(9),
)
def test_what_only_pretends_to_be_a_workbook_is_named(path, content, words):
    path.write_bytes(content)
    with pytest.raises(FileError, match=words):
        load_book(path)


@pytest.mark.parametrize("header", ["ID;Priority", "PKG;Task"])
def test_a_csv_is_not_mistaken_for_another_format_by_its_first_letters(path, header):
    path.write_text(f"{header}\n1;2\n", encoding="ascii")
    assert table_of(load_book(path).sheets[0])[0] == header.split(";")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("mac_roman", "Révision générale"),
        ("mac_roman", "Fahrwerk prüfen und Öl ablassen"),
        ("mac_roman", "Inspección de la válvula"),
        ("mac_roman", "Byte av bränslefilter på vänster motor"),
        ("cp850", "Révision générale"),
        ("cp850", "Tür prüfen und schließen"),
        ("cp1252", "Contrôle à 20 °C – aile droite"),
        ("cp1252", "Inspeção do trem; revisión Müller"),
        ("cp1250", "Wymiana łożyska koła"),
        ("cp1250", "Futómű ellenőrzése"),
        ("cp852", "Výměna těsnění křídla"),
        ("cp1254", "İniş takımı bakımı"),  # noqa: RUF001
        ("cp1253", "Έλεγχος κινητήρα"),
        ("cp1257", "Važiuoklės apžiūra"),
        ("cp866", "Осмотр двигателя"),
        ("cp1255", "בדיקת מנוע והחלפת גלגל ימין"),
        ("cp1256", "فحص المحرك وتغيير العجلات"),
        ("cp874", "ตรวจสอบเครื่องยนต์ และ ซ่อมปีก"),
        ("cp932", "主脚の点検と交換"),
        ("gbk", "检查发动机 更换起落架轮胎 液压系统测试"),
        ("cp950", "檢查發動機 更換起落架輪胎"),
        ("cp949", "엔진 점검 착륙장치 타이어 교체 유압 계통 시험"),
    ],
)
def test_a_code_page_is_worked_out_from_a_few_words_and_noted(path, encoding, text):
    path.write_bytes(f"Task,Description\na,{text}\n".encode(encoding))
    book = load_book(path)
    assert book.sheets[0].rows[2][2] == text and book.notes[0].asks == "Encoding"


def test_a_close_second_reading_is_named(path):
    path.write_bytes("Task,Group\na,Pièce\n".encode("cp1252"))
    assert re.search('read as Western.*"Pièce". It could also be', load_book(path).notes[0].message)


@pytest.mark.parametrize(("encoding", "text"), [("mac_roman", "Qualità"), ("gbk", "机身"), ("cp949", "엔진 점검")])
def test_an_unclear_code_page_is_asked_for(path, encoding, text):
    path.write_bytes(f"Task,Group\na,{text}\n".encode(encoding))
    with pytest.raises(FileError) as caught:
        load_book(path)
    assert caught.value.findings[0].asks == "Encoding"
    assert load_book(path, encoding).sheets[0].rows[2][2] == text


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_midnight_is_told_from_a_date_alone_by_the_format(ending):
    day, midnight = date(2027, 3, 2), datetime(2027, 3, 2)
    rows = table_of(load_book(FIXTURES / f"midnight-formats.{ending}").sheets[1])
    assert [row[1:] for row in rows[1:]] == [[day, day], [midnight, midnight], [day, midnight], [midnight, day]]


def test_an_xml_entity_in_a_sheet_is_not_expanded(path):
    declare = replacing(SHEET, "<worksheet", '<!DOCTYPE worksheet [<!ENTITY e "text">]><worksheet')
    with pytest.raises(FileError, match="damaged"):
        load_book(rewritten(workbook(path, Tasks=TABLE), declare))
