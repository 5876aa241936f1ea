#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The conformance page names only tests that exist.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

test_each_row_has_a_test()
{
	local number file name count=0

	while read -r number file name; do
		((number == ++count))
		[[ $file == *.sh ]] && file=scenarios/$file || file=unit/$file.c
		grep -E "^(static void )?(test_)?$name\(" "$checkout/selftests/$file"
	done < <(tr -d '`' <"$checkout/Documentation/conformance.md" |
		awk -F '|' '$2 + 0 { print $2, $4, $5 }')
	((count == 43))
}

run_tests
