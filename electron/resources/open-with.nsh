; Lists Tutti under "Open with" for patches and TSV takes, without becoming the program for every such file.
!macro customInstall
  WriteRegStr SHCTX "Software\Classes\Tutti.File\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  WriteRegStr SHCTX "Software\Classes\.json\OpenWithProgids" "Tutti.File" ""
  WriteRegStr SHCTX "Software\Classes\.tsv\OpenWithProgids" "Tutti.File" ""
!macroend

!macro customUnInstall
  DeleteRegKey SHCTX "Software\Classes\Tutti.File"
  DeleteRegValue SHCTX "Software\Classes\.json\OpenWithProgids" "Tutti.File"
  DeleteRegValue SHCTX "Software\Classes\.tsv\OpenWithProgids" "Tutti.File"
!macroend
