#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Point-to-multipoint calls: they form trees, deliver each frame once, heal and leave nothing.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

# Every switch but the root is entered once, from one that is in the tree, and no branch is bare.
# shellcheck disable=SC2016 # the variables are jq's
is_tree='def is_tree(root): (.links | map(.[1])) as $entered | (.links | map(.[0])) as $left |
	($entered | length == (unique | length) and index(root) == null) and
	$left - $entered - [root] == [] and .leaves - $entered == [] and
	$entered - $left - .leaves == [];'

inventory='all: show calls;all: show connections;all: show spvcs;all: show bandwidth;all: show ports'

# tree_across_groups SETUP LEAVES [NETWORK]: the root is n0, and there are 25 leaves.
tree_across_groups()
{
	lab 0 "$1;wait converged;expect converged true;$inventory
		multicast n0 $2 cbr pcr 1000 as m;expect leaves $2;expect failed.length 0
		send m count 200 size 500;expect received 5000;expect duplicates 0
		ping m;expect replies 25;release m;wait converged;$inventory" -j "${@:3}"
	holds "$is_tree"'map(select(.command == "multicast"))[0] | is_tree("n0")'
	holds "(.[0].switches | map({ (.name): .groups[0].id }) | add) as \$group |
		map(select(.command == \"multicast\"))[0].leaves | map(\$group[.]) | unique | length >= 4"
	# What the RCCs hold was there before.
	jq -c 'select(.command == "show") | .result |= map(
		if has("hello") or has("channels") then { name, port, channels, booked_out_cps,
		booked_in_cps } else . end)' out >shown
	grep -q '"channels":[0-9]' shown
	grep -q '"booked_out_cps":[0-9]' shown
	diff <(head -n $(($(wc -l <shown) / 2)) shown) <(tail -n $(($(wc -l <shown) / 2)) shown)
}

test_25_leaves_across_a_grid()
{
	tree_across_groups 'generate grid 8 8;hierarchy auto size 6' "$(echo n{15..63..2})"
}

test_25_leaves_across_cogentco()
{
	[[ -d $zoo/gml ]] || skip "no Topology Zoo: set PNNI_ZOO"
	tree_across_groups 'hierarchy auto' "$(echo n{4..196..8})" "$zoo/gml/Cogentco.gml"
}

test_leaves_share_a_link_and_its_booking()
{
	lab 0 'generate line 4 rate 1500;wait converged;multicast n0 n1 n2 n3 cbr pcr 1000 as m
		expect leaves n1 n2 n3;call n0 n1 cbr pcr 1000;expect state failed
		call n3 n0 cbr pcr 400;expect state active' -j
	holds '.[1].links == [["n0", "n1"], ["n1", "n2"], ["n2", "n3"]]'
}

test_a_leaf_that_fails_has_its_cause()
{
	lab 0 'generate line 2;switch thin;switch alone;link n1 thin rate 500;wait converged
		multicast n0 thin n1 alone cbr pcr 1000 as m;expect state active;expect leaves n1
		expect failed.0.leaf thin;expect failed.0.cause 37
		expect failed.1.leaf alone;expect failed.1.cause 3
		send m count 10;expect received 10
		multicast n0 alone as none;expect state failed;expect links.length 0'
	grep '^  thin: failed, cause 37' out
}

test_leaves_come_and_go()
{
	lab 0 'generate line 4;wait converged;multicast n0 n2 as m
		leaf add m n3 n1;expect leaves n2 n3 n1;send m count 10;expect received 30
		leaf drop m n2;expect leaves n3 n1;expect links.length 3;send m count 10;expect received 20
		leaf drop m n3;expect links.length 1;leaf drop m n1;expect state failed
		send m count 10;expect received 0;all: show calls;expect result.length 0
		leaf add m n2 n0;expect leaves n2 n0;send m count 10;expect received 20
		release m;all: show connections;expect result.length 0;multicast n1 n0 as m'
}

# heals SETUP: the first link of the tree is cut, and then a switch within it stops.
heals()
{
	local start leaves='n5 n14 n21 n30 n33 n35' link hub
	local check="wait converged;expect converged true;status m;expect leaves $leaves
		send m count 20;expect received 120;expect duplicates 0"

	start="generate grid 6 6;$1;wait converged;multicast n0 $leaves cbr pcr 1000 as m"
	lab 0 "$start" -j
	link=$(jq -r 'select(.links).links[0] | join(" ")' out)
	lab 0 "$start;link down $link;$check" -j
	hub=$(jq -r 'select(.command == "status") | (.links[6:] | map(.[1])) - .leaves | .[0]' out)
	lab 0 "$start;link down $link;$check;link up $link;stop $hub;$check
		release m;wait converged;all: show connections;expect result.length 0" -j
	holds "$is_tree"'map(select(.command == "status") | is_tree("n0")) == [true, true]'
}

test_a_tree_heals()
{
	heals 'echo flat'
}

test_a_tree_heals_across_groups()
{
	heals 'hierarchy auto size 9'
}

test_a_tree_outlives_its_controller()
{
	lab 0 'generate star 4;wait converged;multicast n1 n2 n3 as m;leaf drop m n3
		controller kill n1;status m;expect leaves n2;send m count 5;expect received 5
		controller start n1;wait converged;status m;expect leaves n2
		n3: show connections;expect result.length 0
		stop n1;status m;expect state failed;expect failed.0.cause 27'
}

test_the_example()
{
	"$pnnilab" "$checkout/Documentation/examples/multicast.lab"
}

test_bad_lines()
{
	local start='generate line 3;multicast n0 n1 as m;call n0 n1 as c'

	refused 4 'at least one leaf' "$start;multicast n0 as x"
	refused 4 'as ID' "$start;multicast n0 n1"
	refused 4 "no switch named 'x'" "$start;multicast n0 n1 x as t"
	refused 4 'already' "$start;multicast n0 n1 n1 as t"
	refused 4 'no route' "$start;multicast n0 n1 route n1 as t"
	refused 4 'not been released' "$start;multicast n0 n2 as m"
	refused 4 'add or drop' "$start;leaf m n2"
	refused 4 'already' "$start;leaf add m n1"
	refused 4 'missing' "$start;leaf add m"
	refused 4 'no leaf' "$start;leaf drop m n2"
	refused 4 'not a multicast' "$start;leaf add c n2"
	refused 4 'no call' "$start;status _2"
}

run_tests
