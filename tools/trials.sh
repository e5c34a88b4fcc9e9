# What the test scripts share: counting trials, and skipping those that lack a tool.
passed=0 failed=0

trial() {
    if "$@"; then passed=$((passed + 1)); else failed=$((failed + 1)) && echo "FAILED: $*"; fi
}
# Whether the program $1 exists; if not, says that $2 is skipped.
have() { command -v "${1%% *}" >/dev/null || { echo "SKIPPED $2: no $1" && false; }; }
prints() {
    local output
    output=$("${@:2}") && diff <(echo "$1") <(echo "$output")
}
summary() {
    echo "$1: $passed passed, $failed failed"
    [[ $failed == 0 ]]
}
