# What the test scripts share: counting trials, and skipping those that lack a tool.
passed=0 failed=0

trial() {
    if "$@"; then passed=$((passed + 1)); else failed=$((failed + 1)) && echo "FAILED: $*"; fi
}
# Says that $1 is skipped because $2, and returns false. With KPLEX_NO_SKIP, it is a failed trial.
skip() {
    if [[ -n ${KPLEX_NO_SKIP-} ]]; then trial false "$1: $2"; else echo "SKIPPED $1: $2"; fi
    false
}
# Whether the program $1 exists; if not, $2 is skipped.
have() { command -v "${1%% *}" >/dev/null || skip "$2" "no $1"; }
prints() {
    local output
    output=$("${@:2}") && diff <(echo "$1") <(echo "$output")
}
summary() {
    echo "$1: $passed passed, $failed failed"
    [[ $failed == 0 ]]
}
