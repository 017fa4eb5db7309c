#!/usr/bin/env bash
# Writes the man page from the program's own help, so the two cannot differ.
# Usage: man-page.sh PROGRAM OUTPUT
set -euo pipefail
program=$1 output=$2

# The build may run inside a job, whose launcher is not there for the program.
help() {
    env -u OMPI_COMM_WORLD_SIZE -u PMI_SIZE -u PMI_RANK -u PMIX_RANK "$program" "$@" --help |
        sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/\^/\\(ha/g' -e 's/^\./\\\&./'
}

describe_command() {
    echo ".SS $1"
    help "$1" | awk '
        sub(/^Usage: /, "") { print "\\fB" $0 "\\fR"; next }
        /^$/                { next }
        /^Options:$/        { part = "options"; next }
        /^Example:$/        { part = "example"; print ".PP\nExample:\n.RS\n.EX"; next }
        part == ""          { print ".PP"; part = "about" }
        part == "options" && match($0, /^  (\\-., |    )\\-\\-[^ ]+( [^ ]+)?/) {
            name = substr($0, 1, RLENGTH)
            $0 = substr($0, RLENGTH + 1)
            sub(/^ +/, "", name)
            print ".TP\n\\fB" name "\\fR"
        }
        { sub(/^ +/, ""); print }
        END { if (part == "example") print ".EE\n.RE" }'
}

page() {
    cat <<EOF
.TH APOLY 1 "" "$("$program" --version)"
.ad l
.nh
.SH NAME
apoly \\- exact free space of a polyhedral robot that translates and turns
.SH SYNOPSIS
.B apoly
.IR COMMAND " [" ARGUMENTS ]
.SH DESCRIPTION
$(help | sed -e '1,2d' -e '/^$/,$d')
.PP
Results go to standard output, and progress and errors to standard error.
.SH COMMANDS
EOF
    for command in $(help | sed -n '/^Commands/,/^$/s/^  \([a-z]\{1,\}\) .*/\1/p'); do
        describe_command "$command"
    done
    cat <<'EOF'
.SH EXIT STATUS
.IP 0
Done.
.IP 1
The answer is no: a check failed, or no path exists.
.IP 2
Bad arguments, bad input, or a file that cannot be read or written.
.IP 3
A passage exists, but is too tight for a certified path.
.IP 70
An internal fault. The message gives a command that replays it.
.IP 75
Stopped early with the work saved. The same command resumes.
.SH FILES
Under the prefix of the installation:
.TP
.I share/apoly/
The shipped table, job scripts and example meshes.
.TP
.I share/doc/apoly/
The manual.
EOF
}

page >"$output.tmp"
mv "$output.tmp" "$output"
