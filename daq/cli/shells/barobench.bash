_barobench() {
    local paths word
    COMPREPLY=()
    {
        read -r paths
        while IFS=$'\t' read -r word _; do COMPREPLY+=("$word"); done
    } < <(BAROBENCH_COMPLETE=${COMP_LINE:0:COMP_POINT} "${1/#\~/$HOME}" completion bash 2>/dev/null)
    if [[ $paths == folders ]]; then
        compopt -o dirnames
    elif [[ $paths == files && ${#COMPREPLY[@]} == 0 ]]; then
        compopt -o default
    elif [[ $paths == files ]]; then
        compopt -o filenames
        while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$2")
    elif [[ ${COMPREPLY[0]-} == *= ]]; then
        compopt -o nospace
    fi 2>/dev/null
    return 0
}
complete -F _barobench barobench
