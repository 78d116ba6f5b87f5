#!/bin/sh
# Drive a running server, which has the examples loaded, with curl alone: sh tests/curl.sh URL
set -eu
url=${1:?usage: curl.sh URL}
example=$(cd "$(dirname "$0")/../rules/en-fr" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# expect STATUS TEXT PATH [CURL ARGUMENTS]: the reply has that status and contains that text.
expect() {
    status=$1 text=$2 path=$3
    shift 3
    got=$(curl --silent --show-error --noproxy '*' --output reply --write-out '%{http_code}' "$@" "$url$path")
    if [ "$got" != "$status" ] || ! grep -qF -- "$text" reply; then
        echo "FAILED $path: expected $status with $text, got $got:" >&2
        cat reply >&2
        exit 1
    fi
    echo "ok $status $path"
}
json='Content-Type: application/json'

expect 200 '"ok"' /healthz
expect 200 '"ok"' /readyz

# Files as they are.
expect 200 '"name":"curl_fr"' '/load?name=curl_fr' --data-binary "@$example/en-fr.prs"
expect 200 "semform('voir'" '/transfer?ruleset=curl_fr' --data-binary "@$example/tests/telescope.in.pl"
expect 200 'dormir' '/transfer?ruleset=curl_fr&to=xfr' --data-binary "@$example/tests/sleeps.in.facts"
expect 200 '"outcome":"applied"' '/trace?ruleset=curl_fr' --data-binary "@$example/tests/misses.in.facts"

# Several files, the entry first.
printf '" PRS (1.0) "\nruleset = curl_pets.\ninclude(nouns.prs).\n' >main.prs
printf '" PRS (1.0) "\nPRED(%%X, chat) ?=> PRED(%%X, matou).\n' >nouns.prs
expect 200 '"rules":1' /load -F file=@main.prs -F file=@nouns.prs

# A request object, and a chain.
expect 200 '"solutions":2' /transfer -H "$json" -d '{"ruleset": "curl_pets", "facts": ["PRED(var(1),chat)"]}'
expect 200 'matou' '/transfer?ruleset=curl_fr,curl_pets' -d 'PRED(var(1),cat), NTYPE(var(1),count)'

# Mistakes.
printf '" PRS (1.0) "\na ==> ==> b.\n' >broken.prs
expect 422 '"line":2,"column":7' '/load?name=curl_pets' --data-binary @broken.prs
expect 200 'matou' '/transfer?ruleset=curl_pets' -d 'PRED(var(1),chat)'
expect 422 '"bad_input"' '/transfer?ruleset=curl_pets' -d 'PRED(var(1),'

expect 200 '"curl_pets"' /rulesets
expect 200 '"deleted"' /rulesets/curl_pets -X DELETE
expect 200 '"deleted"' /rulesets/curl_fr -X DELETE
expect 404 '"unknown_ruleset"' '/transfer?ruleset=curl_pets' -d 'PRED(var(1),chat)'
