; Installs for one user, so it needs no administrator. build.py defines VERSION, FROZEN, ICON and OUTPUT.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include MUI2.nsh
!include WinMessages.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Qdesk"
!define WINDOW "$INSTDIR\qdesk-window.exe"

Name "Qdesk ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Qdesk"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro ChangePath FLAGS
  nsExec::Exec '"$SYSDIR\WindowsPowerShell\v1.0\powershell.exe" -NoProfile -ExecutionPolicy Bypass -File "$INSTDIR\path.ps1" ${FLAGS}'
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=3000
!macroend

!macro AnnounceFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  ; An older version's modules must not be found beside the new ones.
  IfFileExists "$INSTDIR\qdesk.exe" 0 +2
    RMDir /r "$INSTDIR\_internal"
  SetOutPath "$INSTDIR"
  File /r "${FROZEN}\*"
  File "path.ps1"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Qdesk.lnk" "${WINDOW}"

  WriteRegStr HKCU "Software\Classes\.qdesk" "" "Qdesk.Project"
  WriteRegStr HKCU "Software\Classes\Qdesk.Project" "" "Qdesk project"
  WriteRegStr HKCU "Software\Classes\Qdesk.Project\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "Software\Classes\Qdesk.Project\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Qdesk"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  !insertmacro ChangePath ""
SectionEnd

Section Uninstall
  !insertmacro ChangePath "-Remove"
  DeleteRegKey HKCU "Software\Classes\.qdesk"
  DeleteRegKey HKCU "Software\Classes\Qdesk.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro AnnounceFileTypes
  Delete "$SMPROGRAMS\Qdesk.lnk"

  ; Only what was installed goes: the user may keep their own files in this folder.
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\qdesk.exe"
  Delete "${WINDOW}"
  Delete "$INSTDIR\path.ps1"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
SectionEnd
