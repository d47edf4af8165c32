; The installer for one Windows user. package.py defines VERSION, TITLE, PAYLOAD, OUTPUT, KILOBYTES
; and COMPRESSOR.
;
; The new Python is unpacked beside the old one and tried there. Only then do the two change places,
; and they change back if the add-in cannot be installed. So a failed upgrade leaves the old version
; working.

Target amd64-unicode
SetCompressor ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!include LogicLib.nsh
!include MUI2.nsh

!define PYTHON "$INSTDIR\breakqty-python"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\breakqty"
!define SHORTCUT "Plan with breakqty.lnk"
!define LOG "$TEMP\breakqty-setup.log"
!define REFUSED 3 ; as in setup_steps.py
!define EXIT_FAILED 2
!define EXIT_IN_USE 3

Name "${TITLE}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\breakqty"
InstallDirRegKey HKCU "${LISTING}" InstallLocation
BrandingText " "
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "breakqty"
VIAddVersionKey FileDescription "${TITLE} setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The breakqty authors. MIT licence."

Var Outcome ; the exit code of the latest step
Var Report ; what it said
Var VerdictTitle
Var Verdict

!define MUI_WELCOMEPAGE_TITLE "${TITLE}"
!define MUI_WELCOMEPAGE_TEXT "This adds Plan with breakqty to the Start menu and to Send to, the \
    BQ_ functions and a breakqty tab to Excel, and the command breakqty to your terminal.$\n$\nIt installs for you alone, and needs no administrator \
    rights and no network.$\n$\nPlease close Excel first."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "$VerdictTitle"
!define MUI_FINISHPAGE_TEXT "$Verdict"
!define MUI_FINISHPAGE_TEXT_LARGE
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Shows a line among the details, and keeps it in the log for a silent run.
!macro Say text
    DetailPrint "${text}"
    FileOpen $9 "${LOG}" a
    FileSeek $9 0 END
    FileWriteUTF16LE /BOM $9 "${text}$\r$\n"
    FileClose $9
!macroend

!macro Stop code text
    !insertmacro Say "${text}"
    MessageBox MB_OK|MB_ICONSTOP "${text}" /SD IDOK
    SetErrorLevel ${code}
    Quit
!macroend

; Runs a step of setup_steps.py with the Python in a folder, and sets $Outcome and $Report.
!macro Step folder name
    InitPluginsDir
    Delete "$PLUGINSDIR\report"
    StrCpy $Outcome "not started"
    ExecWait '"${folder}\pythonw.exe" -I "${folder}\setup_steps.py" ${name} "$PLUGINSDIR\report"' $Outcome
    StrCpy $Report ""
    FileOpen $8 "$PLUGINSDIR\report" r
    ${Do}
        ClearErrors
        FileReadUTF16LE $8 $7
        ${IfThen} ${Errors} ${|} ${Break} ${|}
        StrCpy $Report "$Report$7"
    ${Loop}
    FileClose $8
    ${If} $Report == ""
        StrCpy $Report "Python did not run ($Outcome). A policy or a virus scanner may have blocked ${folder}."
    ${EndIf}
    !insertmacro Say "$Report"
!macroend

; Sets the error flag if it fails. A virus scanner may hold new files for some seconds.
!macro Move from to
    ${For} $6 1 10
        ClearErrors
        Rename "${from}" "${to}"
        ${IfNotThen} ${Errors} ${|} ${Break} ${|}
        Sleep 1000
        SetErrors
    ${Next}
!macroend

; Windows lets nobody write to a program that is running.
!macro NoteIfRunning program
    ${If} ${FileExists} "${program}"
        ClearErrors
        FileOpen $1 "${program}" a
        ${If} ${Errors}
            StrCpy $0 "breakqty is still at work in a terminal or in Excel. Let it finish, and try again."
        ${EndIf}
        FileClose $1
    ${EndIf}
!macroend

!macro WaitUntilUnused
    ${Do}
        StrCpy $0 ""
        !insertmacro NoteIfRunning "${PYTHON}\python.exe"
        !insertmacro NoteIfRunning "${PYTHON}\pythonw.exe"
        FindWindow $1 XLMAIN
        ${If} $1 <> 0
            StrCpy $0 "Excel is running. Save your work, close all its windows, and try again. If \
                none is open, end Excel in the Task Manager."
        ${EndIf}
        ${IfThen} $0 == "" ${|} ${Break} ${|}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$0" /SD IDCANCEL IDRETRY`
            !insertmacro Say "$0"
            SetErrorLevel ${EXIT_IN_USE}
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro GiveUp reason
    RMDir /r "${PYTHON}.new"
    RMDir "$INSTDIR"
    !insertmacro Stop ${EXIT_FAILED} "breakqty was not installed, and any earlier version is as it was.$\r$\n$\r$\n${reason}"
!macroend

Function RestoreOld
    ${If} ${FileExists} "${PYTHON}.old\*"
    ${AndIfNot} ${FileExists} "${PYTHON}\*"
        !insertmacro Move "${PYTHON}.old" "${PYTHON}"
    ${EndIf}
FunctionEnd

Function Unpack
    Call RestoreOld ; after an upgrade that the power cut short
    RMDir /r "${PYTHON}.old"
    RMDir /r "${PYTHON}.new"
    SetOutPath "${PYTHON}.new"
    File /r "${PAYLOAD}/python/*"
    SetOutPath "$TEMP" ; a folder cannot be renamed while it is the current one
    !insertmacro Say "Trying the new files..."
    !insertmacro Step "${PYTHON}.new" check
    ${If} $Outcome != 0
        !insertmacro GiveUp "$Report"
    ${EndIf}
FunctionEnd

Function ChangePlaces
    ${If} ${FileExists} "${PYTHON}\*"
        !insertmacro Move "${PYTHON}" "${PYTHON}.old"
        ${If} ${Errors}
            !insertmacro GiveUp "A program is using ${PYTHON}. Close it, and try again."
        ${EndIf}
    ${EndIf}
    !insertmacro Move "${PYTHON}.new" "${PYTHON}"
    ${If} ${Errors}
        Call RestoreOld
        !insertmacro GiveUp "A program is using ${PYTHON}.new. Try again in a minute."
    ${EndIf}
    !insertmacro Step "${PYTHON}" activate
    ${If} $Outcome != 0
        !insertmacro Move "${PYTHON}" "${PYTHON}.new"
        Call RestoreOld
        !insertmacro GiveUp "$Report"
    ${EndIf}
    RMDir /r "${PYTHON}.old"
FunctionEnd

; A console window shows the progress, and keeps any error on the screen.
!macro Shortcut folder
    CreateDirectory "${folder}"
    CreateShortcut /NoWorkingDir "${folder}\${SHORTCUT}" "${PYTHON}\python.exe" "-I -m breakqty._cli.guided" \
        "" "" SW_SHOWNORMAL "" "Plan break quantities from an export of order lines"
!macroend

Function Register
    !insertmacro Shortcut "$SMPROGRAMS"
    !insertmacro Shortcut "$SENDTO"
    SetOverwrite try
    SetOutPath "$INSTDIR\bin"
    File "${PAYLOAD}/breakqty.exe"
    SetOutPath "$INSTDIR"
    File "${PAYLOAD}/LICENSE.txt" "${PAYLOAD}/NOTICES.txt"
    SetOverwrite on
    WriteUninstaller "$INSTDIR\uninstall.exe"
    WriteRegStr HKCU "${LISTING}" DisplayName "breakqty"
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" Publisher "The breakqty authors"
    WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
FunctionEnd

Function AskDoctor
    !insertmacro Say "Checking the set-up..."
    !insertmacro Step "${PYTHON}" doctor
    ${If} $Outcome == 0
        StrCpy $VerdictTitle "breakqty is ready"
        StrCpy $Verdict "Every check passed.$\r$\n$\r$\nChoose Plan with breakqty in the Start \
            menu, and pick an export of order lines.$\r$\n$\r$\nOr start Excel, and press Example on the breakqty tab."
    ${Else}
        StrCpy $VerdictTitle "Installed, but the add-in may not run yet"
        StrCpy $Verdict "You can plan without it: choose Plan with breakqty in the Start menu. For all of the \
            following, run 'breakqty excel doctor' in a new terminal.$\r$\n$\r$\n$Report"
    ${EndIf}
    !insertmacro Say "$VerdictTitle"
FunctionEnd

Section
    Delete "${LOG}"
    !insertmacro WaitUntilUnused
    Call Unpack
    !insertmacro WaitUntilUnused ; Excel may have been started meanwhile
    Call ChangePlaces
    Call Register
    Call AskDoctor
SectionEnd

Section Uninstall
    Delete "${LOG}"
    !insertmacro WaitUntilUnused
    SetOutPath "$TEMP"
    !insertmacro Step "${PYTHON}" deactivate
    ${If} $Outcome == ${REFUSED}
        !insertmacro Stop ${EXIT_IN_USE} "$Report"
    ${ElseIf} $Outcome != 0
        ; Python is damaged, so remove its add-in from here.
        Delete "$APPDATA\Microsoft\Excel\XLSTART\breakqty.xlam"
        Delete "$APPDATA\breakqty\excel.conf"
        RMDir "$APPDATA\breakqty"
    ${EndIf}
    Delete "$SMPROGRAMS\${SHORTCUT}"
    Delete "$SENDTO\${SHORTCUT}"
    ; Only what was installed, since the folder may be one that the user keeps files in.
    RMDir /r "${PYTHON}"
    RMDir /r "${PYTHON}.new"
    RMDir /r "${PYTHON}.old"
    Delete "$INSTDIR\bin\breakqty.exe"
    RMDir "$INSTDIR\bin"
    Delete "$INSTDIR\LICENSE.txt"
    Delete "$INSTDIR\NOTICES.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    DeleteRegKey HKCU "${LISTING}"
    Delete "${LOG}"
SectionEnd
