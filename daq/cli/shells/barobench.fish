function __barobench
    set -l begun (commandline --current-token --cut-at-cursor)
    set -l before (commandline --current-process --tokenize --cut-at-cursor)
    set -l option (string match --regex -- '^--[^=]+=' "$begun")
    set -l program (string replace --regex -- '^~' "$HOME" $before[1])
    set -lx BAROBENCH_COMPLETE (string join -- ' ' (string escape -- $before) "$begun")
    set -l lines ($program completion fish 2>/dev/null)
    set -l value (string replace --regex -- '^--[^=]+=' '' "$begun")
    # For a command that it does not know, fish offers the files.
    switch "$lines[1]"
        case files
            set -a lines (complete --do-complete "__barobench_paths $value")
        case folders
            set -a lines (complete --do-complete "__barobench_paths $value" | string match -- '*/')
    end
    for line in $lines[2..-1]
        printf '%s%s\n' "$option" $line
    end
end
complete --command barobench --no-files --arguments '(__barobench)'
