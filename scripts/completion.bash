# shellcheck shell=bash
# Bash completion for apoly. It reads the commands and options from the program's own help.

# Prints the candidates for a word, given the program, the command and the word before.
_apoly_candidates() {
    local program=$1 command=$2 previous=$3 word=$4
    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        "$program" --help | sed -n '/^Commands/,/^$/s/^  \([a-z]\{1,\}\) .*/\1/p'
        [[ $word != -* ]] || printf '%s\n' --help --version
    elif [[ $word == -* ]]; then
        "$program" "$command" --help | sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p'
    elif [[ $previous =~ ^--[a-z-]+$ ]]; then
        # Values are written as a|b|c, where capitals stand for something of the user's.
        "$program" "$command" --help | sed -n "s/^      $previous \([^ ]*|[^ ]*\).*/\1/p" | tr '|' '\n' |
            grep -v '[[:upper:]]'
    fi
}

_apoly() {
    local program=${1/#\~\//$HOME/} word=$2 candidates
    candidates=$(_apoly_candidates "$program" "${COMP_WORDS[1]}" "$3" "$word" 2>/dev/null)
    mapfile -t COMPREPLY < <(compgen -W "$candidates" -- "$word")
}

# Without candidates, file names are completed.
complete -o default -F _apoly apoly
