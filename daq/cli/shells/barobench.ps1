Register-ArgumentCompleter -Native -CommandName barobench, barobench.exe -ScriptBlock {
    param($begun, $command, $cursor)
    $length = $cursor - $command.Extent.StartOffset
    $start = $command.CommandElements[0].Extent.StartOffset - $command.Extent.StartOffset
    $line = $command.Extent.Text.PadRight($length).Substring($start, $length - $start)
    $env:BAROBENCH_COMPLETE = $line
    try { $paths, $lines = & $command.GetCommandName() completion powershell 2>$null }
    finally { Remove-Item Env:BAROBENCH_COMPLETE }
    $option = if ($begun -match '^--[^=]+=') { $Matches[0] } else { '' }
    foreach ($each in $lines) {
        $word, $meaning = $each -split "`t"
        if (-not $meaning) { $meaning = $word }
        [Management.Automation.CompletionResult]::new("$option$word", $word, 'ParameterValue', $meaning)
    }
    if ($paths -ne 'none' -and -not $option) {
        [Management.Automation.CompletionCompleters]::CompleteFilename($begun) |
            Where-Object { $paths -eq 'files' -or $_.ResultType -eq 'ProviderContainer' }
    }
}
