#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Soft PVCs that have a route, a priority or a better path, and those that are paths or trees.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

settle='wait converged;expect converged true'

# at N: the address of switch nN.
at()
{
	printf '47.0091.8100.0000.0000.0000.%04x.0200.0000.%04x.00' $(($1 + 1)) $(($1 + 1))
}

to()
{
	echo "port host to $(at "$1") peer-port host"
}

# route N...
route()
{
	local n list

	for n; do
		list+=${list:+,}$(at "$n")
	done
	echo "route $list"
}

# hops NAME N: of that soft PVC of n0.
hops()
{
	echo "n0: show spvc $1;expect result.state active;expect result.hops $2"
}

test_a_route_is_kept_to_unless_it_may_fall_back()
{
	lab 0 "generate ring 5;$settle;n0: spvc add v vc 0/100 $(to 1) $(route 4 3 2 1)
		n0: spvc add w vc 0/101 $(to 1) $(route 0 4 3 2 1) fallback;$settle
		$(hops v 4);$(hops w 4);expect result.route explicit
		link down n3 n2;$settle;$(hops w 1);expect result.route fallback
		n0: show spvc v;expect result.state waiting;expect result.cause 3
		link up n3 n2;$settle;$(hops v 4);n0: spvc restart w;$settle;$(hops w 4)"
}

test_a_route_names_ports_and_outgrows_a_dtl()
{
	lab 0 "generate line 22;link n0 n1 weight 9000;$settle
		n0: spvc add v vc 0/100 $(to 21) $(route {0..21} | sed 's/,/:3,/; s/[.]//g');$settle;$(hops v 21)
		n0: show connections;expect result.0.b.port to-n1.2
		n21: show connections;expect result.length 1
		n0: trace host 0/100;expect result.0.transits.length 22
		n21: trace host 0/100;expect result.0.transits.length 2
		expect result.0.transits.1.here true"
}

test_bad_routes()
{
	lab 2 "generate line 2;n0: spvc add v vc 0/100 $(to 1) $(route 1 0)"
	grep 'the route comes to .* twice' err
	refused 2 'route must be node IDs' "generate line 2;n0: spvc add v vc 0/100 $(to 1) $(route 1),"
	lab 2 "generate line 2;n0: spvc add v vc 0/100 $(to 1) fallback"
	grep 'fallback needs a route' err
}

test_a_soft_pvc_moves_only_to_a_better_path()
{
	local detour
	detour="link down n0 n1;$settle;link up n0 n1;$settle;$(hops v 3)"

	lab 0 "generate ring 4 rate 1000;$settle;n0: spvc add v vc 0/100 $(to 1) cbr pcr 900
		n0: spvc add tie vc 0/101 $(to 2) cbr pcr 50;$settle;$detour
		n0: spvc optimise;$settle;$(hops v 1);expect result.moves 1
		n0: spvc optimise v;$settle;$(hops v 1);expect result.moves 1
		$detour;n0: set spvc-optimise-interval 1min;wait 76s;$(hops v 1);expect result.moves 2
		wait 1h;n0: show spvcs;expect result.0.moves 0;expect result.1.moves 2"
}

# The way round has room for two of the five.
test_soft_pvcs_come_back_by_priority_and_in_turn()
{
	local i adds

	for i in 3 9 1 7 5; do
		adds+="n0: spvc add p$i vc 0/10$i $(to 1) cbr pcr 400 priority $i;"
	done
	lab 0 "generate ring 3 rate 1000;link n0 n1 weight 1;$settle;$adds$settle;wait 2s
		n0: port set to-n1 rate 1;n0: set spvc-rate 10;link down n0 n1 2;wait 50ms
		n0: show spvcs;wait 1s;n0: show spvcs" -j
	holds 'map(select(.switch) | .result | map(select(.state == "active").name)) ==
		[["p9"], ["p7", "p9"]]'
}

test_a_soft_permanent_path()
{
	lab 0 "generate ring 4;$settle;n0: spvc add p vp 7 $(to 2) peer-vp 9 cbr pcr 1000
		n0: spvc add q vp 8 $(to 2) peer-vp any;n0: spvc add r vp 9 $(to 2);$settle
		n2: show connections;expect result.*.a.vci 0;expect result.length 2
		n0: show spvcs;expect result.0.peer_vpi 9;expect result.1.peer_vpi 255
		expect result.2.cause 34
		link down n0 n1;link down n0 n3;link up n0 n1;$settle;$(hops p 2)
		n0: trace host 7;expect result.0.vp true;expect result.0.transits.length 3"
	lab 2 "generate line 2;n0: spvc add p vp 7 $(to 1);n0: spvc add v vc 7/100 $(to 1)"
	grep '7/100 is in use' err
}

# Switch x speaks no PNNI, and joins path 5 of a to path 7 of b. That link carries no paths itself.
test_pnni_over_a_path_with_another_vpi_at_each_end()
{
	local net='switch n0;switch n1;switch x;link n0 x;link n1 x' devices

	lab 0 "$net;all: show ports" -j
	mapfile -t devices < <(jq '.result[1:][].device' out)
	lab 0 "$net;n0: port del to-x;n1: port del to-x;x: port del to-n0;x: port del to-n1
		n0: port add v device ${devices[0]} vpi 5;n1: port add v device ${devices[1]} vpi 7
		x: port add a device ${devices[2]} type pvc;x: port add b device ${devices[3]} type pvc
		x: xconnect add a 5 b 7;wait 30s;n0: show links;expect result.1.hello 2-way-inside
		n0: spvc add v vc 0/100 $(to 1);n1: spvc add v vc 0/101 $(to 0)
		n0: spvc add p vp 9 $(to 1);wait 1s
		n0: show connections;n1: show connections;n0: show spvc p;expect result.cause 58" -j
	holds 'map(select(.switch))[1:3] | map([.result[] | .a, .b | select(.port == "v")] |
		sort_by(.vci) | map([.vpi, .vci])) == [[[5, 32], [5, 33]], [[7, 32], [7, 33]]]'
}

leaf()
{
	echo "n0: spvc add l$1 vc 0/100 $(to "$1") multipoint cbr pcr 600"
}

# Each link has room for the call once. A second party to n3 alone would go by n4.
test_a_tree_shares_links_and_avoids_a_node_that_cannot_branch()
{
	lab 0 "generate ring 5 rate 1000;$settle;$(leaf 2);$settle;$(leaf 3);$settle;$(hops l3 3)
		n0: show connections;expect result.length 1
		n0: spvc del l3;n2: set restricted-branching on;$settle;$(leaf 3);$settle;$(hops l3 2)
		n0: show connections;expect result.length 2"
	lab 2 "generate line 3;$(leaf 1);$(leaf 2)1"
	grep 'l1 starts at that channel with other traffic' err
	lab 2 "generate line 3;$(leaf 1);$(leaf 1 | sed 's/l1/again/')"
	grep 'l1 is that leaf already' err
}

# The leaves are all beyond a link that is fuller than n0 knows.
test_a_tree_is_cranked_back_and_heals()
{
	local n leaves

	for n in 2 5 8 7; do
		leaves+="$(leaf "$n");"
	done
	lab 0 "generate grid 3 3 rate 1000;all: set avcr-pm 99;$settle
		call n1 n2 cbr pcr 500;$leaves$settle;n0: show spvcs;expect result.*.state active
		expect result.*.attempts 1
		stop n4;$settle;n0: show spvcs;expect result.*.state active
		n0: spvc del l2;n0: spvc del l5;n0: spvc del l7;n0: spvc del l8;release _1;$settle
		all: show calls;expect result.length 0;all: show connections;expect result.length 0"
}

run_tests
