# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests of pnnilab as a program. Each function named test_* runs in a directory of its own.

set -u
checkout=$(realpath "$(dirname "$0")/../..")
pnnilab=$(realpath "${PNNILAB:-$checkout/build/sanitized/pnnilab}")
# shellcheck disable=SC2034 # for the tests
zoo=$(realpath -m "${PNNI_ZOO:-$checkout/../shared/topologies/zoo}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# lab STATUS SCRIPT [OPTION...]: the script's lines are separated by semicolons.
lab()
{
	local status=0

	tr ';' '\n' <<<"$2" >t.lab
	"$pnnilab" "${@:3}" t.lab >out 2>err || status=$?
	((status == $1)) || { echo "status $status, not $1, from: $2"; cat err; false; }
}

# refused LINE WORDS SCRIPT: nothing ran, and the message has the place and WORDS.
refused()
{
	lab 2 "$3"
	grep "^t.lab:$1: .*$2" err || { echo "no '$2' at line $1 in: $(<err)"; false; }
	[[ ! -s out ]]
}

holds()
{
	jq -se "$1" out || { echo "not true: $1"; cut -c -300 out; false; }
}

# skip REASON
skip()
{
	echo "$1"
	exit 77
}

run_tests()
{
	local test tests number=0 status=0

	mapfile -t tests < <(compgen -A function test_)
	echo "KTAP version 1"
	echo "1..${#tests[@]}"
	for test in "${tests[@]}"; do
		mkdir "$test"
		# In a condition, the shell would ignore -e.
		(
			set -eE
			trap 'echo "line $LINENO: $BASH_COMMAND"' ERR
			cd "$test"
			"$test"
		) >log 2>&1
		case $? in
		0) echo "ok $((++number)) ${test#test_}" ;;
		77) echo "ok $((++number)) ${test#test_} # SKIP $(tail -n 1 log)" ;;
		*) sed 's/^/# /' log; echo "not ok $((++number)) ${test#test_}"; status=1 ;;
		esac
	done
	exit $status
}
