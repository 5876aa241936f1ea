# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Small hierarchies, spelt out. Switch b2 is member 2 of group b at level 96; the groups, a to f,
# meet at level 88.

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "${BASH_SOURCE[0]}")/harness.sh"

top=47.0000.0000.0000.0000.0000

address()
{
	echo "$top.0${1::1}0${1:1}.0200.0000.0${1::1}0${1:1}.00"
}

# switches NAME[:PRIORITY]...: member 1 has priority 10 unless it is given.
switches()
{
	local item name priority

	for item; do
		name=${item%:*} priority=${item#*:}
		[[ $item == *:* ]] || priority=$((${name:1} == 1 ? 10 : 0))
		echo "switch $name address $(address "$name") priority $priority"
	done
}

# links A-B[ OPTIONS]...
links()
{
	printf 'link %s\n' "${@/-/ }"
}

# shellcheck disable=SC2034 # for the tests
settle='wait converged;expect converged true'
