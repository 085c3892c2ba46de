name: Windows installer

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  installer:
    runs-on: windows-latest
    defaults:
      run:
        shell: pwsh
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python packaging/build.py windows
      - name: Install, use and uninstall
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          Start-Process (Get-Item dist\*-setup.exe) /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\Qdesk"
          if ([Environment]::GetEnvironmentVariable('Path', 'User') -notlike "*$folder*") { throw 'Not on the path' }
          & $folder\qdesk.exe demo --pictures pictures
          & $folder\qdesk.exe demo --save survey
          & $folder\qdesk.exe compensate survey\line.sgy --q 80 -o compensated.sgy
          & $folder\qdesk.exe migrate survey\gas_gathers.sgy --velocity survey\gas_velocity.csv -o image.sgy
          & $folder\qdesk.exe report survey\demo.qdesk -o report.pdf
          $window = Start-Process $folder\qdesk-window.exe survey\demo.qdesk -PassThru
          Start-Sleep 30
          if ($window.HasExited) { throw 'The window closed by itself' }
          Stop-Process -Id $window.Id
          $window.WaitForExit()
          Start-Process $folder\uninstall.exe /S -Wait
          Start-Sleep 10
          if (Test-Path $folder) { throw 'The uninstaller left files' }
      - uses: actions/upload-artifact@v4
        with:
          name: qdesk-windows
          path: |
            dist/*.exe
            pictures
            report.pdf
