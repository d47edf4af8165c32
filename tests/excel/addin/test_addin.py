"""The built add-in, and its VBA in pyOpenVBA's interpreter."""

import re
import subprocess
import sys
import zipfile
from importlib.metadata import version
from xml.etree import ElementTree

import pytest
from breakqty.excel._addin import xlam
from breakqty.excel._cells.definition import DEFINITIONS

ITEM = "10, 10, 10, 2, 1, 10, 1, 50"


def test_builds_the_same_each_time_and_reads_back(addin, vba):
    assert addin.read_bytes() == xlam.build()
    for name, source in xlam.modules().items():
        assert source in vba[name]
    assert "VB_PredeclaredId = True" in vba["ThisWorkbook"]
    assert f"xlwings64-{version('xlwings')}.dll" in vba["xlwings"]
    assert "BSD 3-clause" in vba["xlwings"]


def test_passes_static_analysis(addin):
    command = [sys.executable, "-Xutf8", "-m", "pyvbaanalysis", "--fail-level", "error", addin]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr


def test_a_workbook_cannot_choose_what_is_started(vba):
    code = "\n".join(
        line for line in "\n".join(vba.values()).splitlines() if not line.startswith("'")
    )
    assert not re.search(
        r"RunPython|GetConfig|cmd\.exe|\bShell\b[ (]|\.Run\b|^\s*(Public )?Declare", code, re.M
    )
    assert re.findall(r"^Public (?:Function|Sub) .*", vba["xlwings"], re.M) == [
        "Public Function XLPy() As Object"
    ]
    assert not re.search(
        r"(Active|This)Workbook", vba["xlwings"] + vba["BqBridge"] + vba["BqCaller"]
    )


def test_every_button_has_its_procedure_and_every_function_its_help(addin, vba):
    ribbon = ElementTree.fromstring(zipfile.ZipFile(addin).read("customUI/customUI.xml"))
    actions = [node.get("onAction") for node in ribbon.iter() if node.get("onAction")]
    assert len(actions) == 8
    assert all(f"Public Sub {action}(ByVal control" in vba["BqRibbon"] for action in actions)
    assert re.findall(r"!(BQ_\w+)", vba["BqTexts"]) == list(DEFINITIONS)
    assert max(len(line) for code in vba.values() for line in code.splitlines()) < 1023


@pytest.mark.parametrize(
    ("code", "number"),
    [("#NULL!", 2000), ("#DIV/0!", 2007), ("#VALUE!", 2015), ("#NUM!", 2036), ("#N/A", 2042)],
)
def test_error_text_becomes_a_real_error_with_its_reason(excel, code, number):
    main = f'x = BQ_OPTIMAL({ITEM})\nMain = IsError(x) & "|" & CStr(x) & "|" & BQ_LASTERROR()'
    assert excel(main, f'CallUDF = "{code} the reason"') == f"True|Error {number}|the reason"


def test_an_error_in_a_table_or_row_spoils_only_its_cell(excel):
    table = 'Dim t(0 To 1, 0 To 0)\nt(0, 0) = "no limit"\nt(1, 0) = "#NUM! bad"\nCallUDF = t'
    main = f'x = BQ_OPTIMAL({ITEM})\nMain = x(0, 0) & "|" & CStr(x(1, 0))'
    assert excel(main, table) == "no limit|Error 2036"
    main = f'x = BQ_OPTIMAL({ITEM})\nMain = CStr(x(0)) & "|" & x(1)'
    assert (
        excel(main, 'CallUDF = Array("#N/A bad", "#102198 is a code")')
        == "Error 2042|#102198 is a code"
    )


def test_a_python_that_does_not_start_is_an_error_with_a_reason(excel):
    main = f'x = BQ_COST(30, {ITEM})\nMain = CStr(x) & "|" & BQ_LASTERROR()'
    assert excel(main, 'Err.Raise 1000, , "no Python"') == "Error 2042|no Python"


def test_cells_are_passed_as_they_are(excel):
    main = """
        Range("A1").Formula = "=1/0"
        Range("A2").Value = 0.123456
        Range("A2").NumberFormat = "$#,##0.00"
        Range("A3").Value = DateSerial(2025, 1, 31)
        Main = BQ_OPTIMAL(Range("A1"), Range("A2"), Range("A3"), Range("A4"), _
            True, 1, 1, 1, , "normal")
    """
    python = 'For Each v In values\nCallUDF = CallUDF & "|" & TypeName(v) & " " & CStr(v)\nNext'
    assert excel(main, python).split("|")[1:] == [
        *("Error Error 2007", "Double 0.123456", "Double 45688", "Empty ", "Boolean True"),
        *("Integer 1", "Integer 1", "Integer 1", "Empty ", "String normal"),
        *["Empty "] * 5,
    ]


def test_whole_columns_are_cut_to_what_is_in_use(excel, vba, monkeypatch):
    # The interpreter cuts every range's values by itself, so look at the range that is asked for.
    monkeypatch.setitem(vba, "BqBridge", vba["BqBridge"].replace("Count).Value2", "Count).Address"))
    main = f'Range("A1:C7").Value = 1\nMain = BQ_OPTIMAL(Range("B:B"), {ITEM[4:]})'
    assert excel(main, "CallUDF = values(0)") == "$B$1:$B$8"


def test_a_range_of_several_blocks_is_refused(excel):
    main = f'x = BQ_OPTIMAL(Range("A1:A2,C1:C2"), {ITEM[4:]})\nMain = BQ_LASTERROR(x)'
    assert excel(main) == "A range must be one block of cells."


def test_each_cell_keeps_its_own_reason(excel):
    main = f"""
        Range("B2:B4").Value = BQ_OPTIMAL({ITEM})
        For Each x In Range("B2:B4")
            Main = Main & "|" & BQ_LASTERROR(x)
        Next
    """
    table = 'Dim t(2, 0)\nt(0, 0) = "#NUM! one"\nt(1, 0) = 5\nt(2, 0) = "#N/A two"\nCallUDF = t'
    assert excel(main, table) == "|one||two"


OLD_CELLS = """
Public Formula, Rows, Columns, Count, HasArray, HasSpill
Function Cells(r, c)
    Set Cells = Me
End Function
Property Get Formula2()
    {formula2}
End Property
"""


@pytest.mark.parametrize(
    ("spills", "formula", "height", "cut"),
    [
        (False, "=BQ_OPTIMAL(T[rate],1)", 1, True),
        (False, "=IFERROR(ROUND(bq_optimal(A:A,1),0),0)", 1, True),
        (False, '=SUM(A1)&"INDEX("&BQ_OPTIMAL(A:A,1)', 1, True),
        (False, "=SUM(BQ_OPTIMAL(A:A,1))+BQ_OPTIMAL(A:A,1)", 1, True),
        (False, "=BQ_OPTIMAL(A1:A3,1)", 2, True),
        (False, "=BQ_OPTIMAL(A1:A3,1)", 3, False),
        (False, "=INDEX(BQ_OPTIMAL(A1:A3,1),2)", 1, False),
        (False, "=SUM(BQ_COST(BQ_OPTIMAL(A1:A3,1),1))", 1, False),
        (True, "=BQ_OPTIMAL(T[rate],[@x])", 1, False),
        (True, "=@BQ_OPTIMAL(T[rate],1)", 1, True),
        (True, "{=BQ_OPTIMAL(A1:A3,1)}", 2, True),
        (True, "{=BQ_OPTIMAL(A1:A3,1)}", 3, False),
        (True, "{=SUM(BQ_OPTIMAL(A1:A3,1))}", 1, False),
        (False, "=VLOOKUP(BQ_OPTIMAL(T[rate],1),A:B,2)", 1, True),
        (False, "=SUM(VLOOKUP(BQ_OPTIMAL(T[rate],1),A:B,2))", 1, True),
        (False, "=INDEX(A:A,BQ_OPTIMAL(A1:A3,1))", 1, True),
        (False, "=VLOOKUP(T[[#This Row],[a]],BQ_OPTIMAL(A1:A3,1),1)", 1, False),
        (False, "=MATCH(IF('a,(b'!A1,{1,2}),ROUND(BQ_OPTIMAL(A1:A3,1),0))", 1, False),
    ],
)
@pytest.mark.parametrize("refusal", [438, 1004])
def test_a_result_that_excel_would_cut_short_is_an_error(
    excel, refusal, spills, formula, height, cut
):
    cells = OLD_CELLS.format(formula2="Formula2 = Formula" if spills else f"Err.Raise {refusal}")
    is_fixed, formula = formula.startswith("{"), formula.strip("{}")
    main = f"""
        Set Calling = New Block
        Set Calling.Rows = New Block
        Set Calling.Columns = New Block
        Calling.Rows.Count = {height}
        Calling.Columns.Count = 1
        Calling.HasArray = {is_fixed}
        Calling.HasSpill = False
        Calling.Formula = "{formula.replace('"', '""')}"
        x = BQ_OPTIMAL({ITEM})
        If IsError(x) Then Main = CStr(x) & BQ_LASTERROR() Else Main = UBound(x)
    """
    found = excel(main, "Dim t(2, 0)\nCallUDF = t", Block=cells)
    if cut:
        assert re.match(r"Error 2015The result has 3 by 1 cells.*Ctrl\+Shift\+Enter", found)
    else:
        assert found == 2


@pytest.mark.parametrize(("is_1904", "expected"), [(True, "1904|7"), (False, "7")])
def test_the_date_system_travels_with_the_orders(excel, vba, monkeypatch, is_1904, expected):
    # The interpreter's workbooks have no Date1904, so their sheet's name stands for it.
    stand_in = vba["BqCaller"].replace("Parent.Date1904", 'Name = "Old"')
    monkeypatch.setitem(vba, "BqCaller", stand_in)
    main = f"""
        If {is_1904} Then ActiveSheet.Name = "Old"
        Range("A1:B2").Value = 7
        Main = BQ_PLAN(Range("A1:B2"), "week")
    """
    python = 'x = values(0)\nIf UBound(x) = 1 Then CallUDF = x(0) & "|" & x(1)(1, 1)'
    assert excel(main, f"{python} Else CallUDF = CStr(x(1, 1))") == expected


def test_hidden_rows_are_told_of(excel):
    main = 'Range("A1:B3").Value = 7\nRows(2).Hidden = True\nMain = BQ_PLAN(Range("A1:B3"))'
    assert excel(main, "CallUDF = values(0)(0)") == "hidden"


@pytest.mark.parametrize(("cells", "expected"), [("A1:C100", "dialog is open"), ("A1", "called")])
def test_the_function_wizard_gets_no_long_work(excel, vba, monkeypatch, cells, expected):
    toolbar = 'Application.CommandBars("Standard").Controls(1).Enabled'
    monkeypatch.setitem(vba, "BqCaller", vba["BqCaller"].replace(toolbar, "False"))
    main = f'x = BQ_PLAN(Range("{cells}"))\nIf IsError(x) Then x = BQ_LASTERROR()\nMain = x'
    assert expected in excel(main, 'CallUDF = "called"')


def test_settings_ignore_blank_lines_and_name_the_cure(excel):
    settings = '"dll_folder=C:\\a=b" & vbCrLf & vbCrLf & "command=" & vbCrLf'
    assert excel(f'Main = BqSetting({settings}, "dll_folder")') == "C:\\a=b"
    main = f'On Error Resume Next\nx = BqSetting({settings}, "command")\nMain = Err.Description'
    assert excel(main) == "The settings have no command. Run 'breakqty excel install' again."


def test_relink_changes_only_other_copies_of_the_add_in(excel):
    book = r"""
Public changed
Function LinkSources(kind)
    LinkSources = Array("C:\a\BreakQty.xlam", "C:\me\breakqty.xlam", _
        "C:\notbreakqty.xlam", "C:\a.xlsx")
End Function
Sub ChangeLink(before, after, kind)
    changed = changed & before & ">" & after
End Sub
"""
    main = 'Set x = New Fake\nMain = BqRelinked(x, "C:\\me\\breakqty.xlam") & x.changed'
    assert excel(main, Fake=book) == r"1C:\a\BreakQty.xlam>C:\me\breakqty.xlam"


OLD_FORMULA = """
Public HasFormula, HasArray, Formula
Property Get Formula2()
    Err.Raise 1004
End Property
"""


def test_excel_2019_gets_its_formulas_entered_anew(excel, vba, monkeypatch):
    monkeypatch.setitem(
        vba, "BqLinks", vba["BqLinks"].replace("Private Function Re", "Function Re")
    )
    main = (
        'Set x = New Old\nx.HasFormula = True\nx.HasArray = False\nx.Formula = "=_xludf.BQ_COST(1)"'
    )
    assert excel(f"{main}\nMain = Reenter(x) & x.Formula", Old=OLD_FORMULA) == "True=BQ_COST(1)"


WINDOWS = r"""
Function FileExists(path)
    FileExists = path = "C:\real\breakqty\excel.conf"
End Function
Function ExpandEnvironmentStrings(text)
    ExpandEnvironmentStrings = "C:\real"
End Function
Function OpenTextFile(path, mode, create, kind)
    Set OpenTextFile = Me
End Function
Property Get ReadAll()
    ReadAll = "the settings"
End Property
"""


@pytest.mark.parametrize("folder", ["real", "r?al", "reaI"])
def test_the_settings_are_found_however_environ_spells_the_folder(excel, vba, monkeypatch, folder):
    reading = "Function Settings" + vba["xlwings"].partition("Private Function ReadSettings")[2]
    reading = reading.replace("ReadSettings", "Settings").replace(
        'Environ("APPDATA")', f'"C:\\{folder}"'
    )
    reading = reading.replace("CreateObject(", "Fake(")
    fake = "Function Fake(name)\nSet Fake = New System\nEnd Function\n"
    monkeypatch.setitem(vba, "BqLinks", f"{reading}\n{fake}")
    assert excel("Main = Settings()", System=WINDOWS) == "the settings"
