# shellcheck shell=bash
# The one assertion of the test scripts.

# Takes what is checked, the expected text and the text that was found.
expect() {
  if [[ $2 != "$3" ]]; then
    printf 'FAILED: %s\n  expected: %s\n  but got:  %s\n' "$1" "$2" "$3" >&2
    exit 1
  fi
  echo "ok: $1"
}
