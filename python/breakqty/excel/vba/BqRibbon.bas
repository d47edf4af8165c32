' The ribbon's buttons.
Option Explicit
Option Private Module

Private Const Title As String = "breakqty"
Private lastAnswers(1 To 6) As String

Public Sub BqPlanSelection(ByVal control As Object)
    Dim values(0 To 6) As Variant, orders As Object, i As Long, answer As String
    On Error GoTo failed
    If TypeName(Selection) <> "Range" Then Err.Raise 1000, , "First select the order lines, with their headers."
    Set orders = Selection
    If orders.Rows.Count = 1 Then Set orders = orders.CurrentRegion
    BqPut values, 0, orders
    For i = 1 To 6
        answer = InputBox(BqQuestion(i), Title & " (" & i & " of 6)", lastAnswers(i))
        If answer = "" Then Exit Sub
        lastAnswers(i) = answer
        values(i) = answer
    Next
    Workbooks.Add Ask("plan_workbook", values)
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, Title
End Sub

Public Sub BqOpenExample(ByVal control As Object)
    On Error GoTo failed
    Workbooks.Add Ask("example_workbook", Array())
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, Title
End Sub

Public Sub BqCheckSetup(ByVal control As Object)
    On Error GoTo failed
    MsgBox Ask("check_setup", Array()), vbInformation, Title
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, Title
End Sub

' A workbook stores the add-in's path on its author's PC.
Public Sub BqRelink(ByVal control As Object)
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then Err.Raise 1000, , "First open the workbook."
    MsgBox BqRelinked(ActiveWorkbook, ThisWorkbook.FullName) & " link(s) to the add-in changed.", vbInformation, Title
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, Title
End Sub

Public Function BqRelinked(ByVal book As Object, ByVal addIn As String) As Long
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If LCase("\" & Replace(link, "/", "\")) Like "*\breakqty.xlam" And LCase(link) <> LCase(addIn) Then
            book.ChangeLink link, addIn, xlExcelLinks
            BqRelinked = BqRelinked + 1
        End If
    Next
End Function

Private Function Ask(ByVal name As String, ByVal values As Variant) As String
    Dim answer As String
    answer = XLPy.CallUDF("breakqty.excel._ribbon", name, values)
    If Left(answer, 1) = "#" Then Err.Raise 1000, , Mid(answer, InStr(answer, " ") + 1)
    Ask = answer
End Function
