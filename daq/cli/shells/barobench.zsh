_barobench() {
    local -a lines described
    local line begun="${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX"
    lines=("${(@f)$(BAROBENCH_COMPLETE=$begun ${~${(Q)words[1]}} completion zsh 2>/dev/null)}")
    compset -P 1 '--*='
    for line in $lines[2,-1]; do described+=("${${line%$'\t'}/$'\t'/:}"); done
    if [[ $described[1] == *= ]]; then
        _describe setting described -S ''
    else
        _describe name described
    fi
    case $lines[1] in
        files) _files ;;
        folders) _files -/ ;;
    esac
    (( compstate[nmatches] ))
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _barobench barobench
