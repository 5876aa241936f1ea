#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Logical links and nodes, and calls across them.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/groups.sh
. "$(dirname "$0")/lib/groups.sh"

test_a_priority_and_a_parent_level_are_enough()
{
	lab 0 "$(switches a1 a2 b1 b2);$(links a1-a2 a2-b2 b2-b1);$settle
		a2: show hierarchy;expect result.levels.1.local false
		expect result.levels.1.node 5860${top//./}0a00020000000a0100
		a1: show hierarchy;expect result.links.0.state 2-way;expect result.links.0.neighbor full
		a1: show rccs;expect result.length 1
		a2: show calls;expect result.length 1;expect result.0.traffic.category nrt-vbr
		spvc a1 b1 cbr pcr 1000 as v;expect path a1 a2 b2 b1
		send v count 10;expect received 10"
}

test_ten_levels_with_lowest_nodes_as_peers_of_logical_ones()
{
	lab 0 "generate star 11;hierarchy auto size 2;expect levels 10;$settle
		n1: show hierarchy;expect result.levels.length 10
		n10: show hierarchy;expect result.levels.length 1;expect result.links.0.state 2-way
		calls all;expect connected 110;expect crankbacks 0"
}

test_five_full_levels()
{
	lab 0 "generate line 32;hierarchy auto size 2;expect levels 5;$settle
		calls 200 cbr pcr 100;expect connected 200;expect crankbacks 0"
}

test_tokens_keep_links_apart()
{
	lab 0 "$(switches a1 a2 b1);link a1 a2;link a2 b1;link a2 b1;link a1 b1
		link a2 b1 token 7;link a2 b1;b1: port set to-a2.4 token 7;$settle
		a1: show hierarchy;expect result.warnings.length 0" -j
	holds 'map(select(.switch))[-1].result.links | map(select(.kind == "horizontal") |
		[.token, .links, .state]) | sort == [[0, 3, "2-way"], [7, 2, "2-way"]]'
}

test_a_full_link_does_not_hide_one_with_another_token()
{
	lab 0 "$(switches a1 a2 b1);$(links a1-a2 'a2-b1 token '{1,2}' rate 10000')
		all: set avcr-pm 99;$settle
		call a1 b1 cbr pcr 6000;wait 5s;call a1 b1 cbr pcr 6000;expect state active
		call a1 b1 cbr pcr 6000;expect cause 37"
}

test_tokens_that_differ_are_reported()
{
	lab 0 "$(switches a1 b1);link a1 b1 token 1;b1: port set to-a1 token 2;$settle
		call a1 b1;expect state active;a1: show hierarchy"
	grep 'port to-b1 has aggregation token 1, and the far end another' out
}

# The lab refuses two switches with one address, so a3 is given it later.
test_a_duplicate_node_id_is_reported()
{
	local net device
	net="$(switches a1 a2 a3);$(links a1-a2 a1-a3)"

	lab 0 "$net;a3: show ports" -j
	device=$(jq '.result[1].device' out)
	lab 0 "$net;a3: port del host;a3: port del to-a1;a3: set address $(address a2)
		a3: port add to-a1 device $device weight 7
		wait 2min;a2: show hierarchy;expect result.warnings.length 1
		stop a3;wait 2h;a2: show hierarchy;expect result.warnings.length 0"
	grep 'another switch has our node ID' out
}

# From c, a's two links to b are one: the better, or the worse.
test_aggregation()
{
	local explain='c1: explain b1 cbr pcr 5000'

	lab 0 "$(switches a1 b1 c1);$(links c1-a1 'a1-b1 weight 100 rate 3000' 'a1-b1 weight 900')
		$settle;$explain;expect result.weight 5140
		a1: set node 1 aggregation pessimistic;$settle
		$explain;expect result.cause 37;c1: explain b1;expect result.weight 5940"
}

# Group b is long from b1 to b5, and short from b1 to b2. Group c is a point with heavier links.
test_a_complex_node_tells_what_a_crossing_costs()
{
	lab 0 "$(switches a1 b{1..5} c1 d1 e1);$(links a1-b1 b1-b2 b2-b3 b3-b4 b4-b5 b5-d1 b2-e1)
		$(links {a,d,e}'1-c1 weight 9000');$settle
		b1: show hierarchy;expect result.levels.1.representation complex
		expect result.levels.1.exceptions > 0;expect result.levels.1.bypasses > 0
		call a1 d1;expect path a1 c1 d1;call a1 e1;expect path a1 b1 b2 e1
		a1: explain e1;expect result.weight 15120
		b1: set node 1 representation simple;$settle
		call a1 d1;expect path a1 b1 b2 b3 b4 b5 d1"
}

test_delay_bounds_hold_across_groups()
{
	lab 0 "$(switches a1 b1 b2 c1 d1);$(links a1-b1 'b1-b2 delay 20ms' b2-d1)
		$(links {a,d}'1-c1 weight 20000');$settle
		call a1 d1 cbr pcr 100;expect path a1 b1 b2 d1
		call a1 d1 cbr pcr 100 max-ctd 5ms;expect path a1 c1 d1;expect crankbacks 0
		call a1 b2 cbr pcr 100 max-ctd 5ms;expect path a1 c1 d1 b2"
}

# IBM's guide, 13.3.2. Only from b2 is there room to b3. The other link is found by the exit border
# node, by the source, or by the entry border node of a group on the way.
test_another_outside_link_is_tried()
{
	local case b
	b="$(switches a1 a2 b1 b2 b3 c1);$(links c1-a1 a1-a2 b2-b3 b1-b{2,3}' rate 2000')"

	for case in 'a2-b1,a2-b2' 'a2-b1,a2-b2 weight 6000' 'a1-b1,a2-b2' 'a1-b1 token 1,a2-b2'; do
		lab 0 "$b;$(links "${case%,*}" "${case#*,}");$settle
			call a1 b3 cbr pcr 5000;expect path a1 a2 b2 b3
			call c1 b3 cbr pcr 5000;expect path c1 a1 a2 b2 b3
			call c1 b3 cbr pcr oc3;expect cause 37"
	done
	lab 0 "$b;$(links a1-b1 a2-b2);all: set alternate-link off;$settle
		call a1 b3 cbr pcr 5000;expect cause 37"
}

test_a_soft_pvc_heals_through_another_group()
{
	lab 0 "$(switches a1 a2 b1 b2 c1);$(links a1-a2 a2-b2 b1-b2 a1-c1 'c1-b1 weight 9000');$settle
		spvc a2 b2 cbr pcr 1000 as v;link down a2 b2;wait 3s
		status v;expect path a2 a1 c1 b1 b2;send v count 5;expect received 5"
}

# By itself, the call to b3 would take the link from a1.
test_a_tree_is_known_under_a_new_leader()
{
	local leaf='port host vc 0/100 peer-port host multipoint to'

	lab 0 "$(switches a1 b1 b2:5 b3 c1);$(links a1-c1 c1-b2 b1-b2 b2-b3);link a1 b3;link down a1 b3
		$settle;a1: spvc add one $leaf $(address b2);$settle;link up a1 b3;stop b1;$settle
		a1: spvc add two $leaf $(address b3);$settle;a1: show spvcs;expect result.*.state active
		a1: show connections;expect result.length 1"
}

# IBM's guide, chapter 14.
test_a_gateway_serves_a_switch_that_knows_no_hierarchy()
{
	lab 0 "$(switches a1 a2 a3 b1);$(links a3-a1 a1-a2 a2-b1);a3: set hierarchy off;$settle
		call a3 b1;expect cause 3;call b1 a3;expect path b1 a2 a1 a3
		a2: gateway add $top;$settle;call a3 b1 as c;expect path a3 a1 a2 b1
		send c count 5;expect received 5
		a3: spvc add v port host vc 0/99 to $(address a9) once;$settle
		a3: show spvc v;expect result.cause 3
		a2: gateway del $top;a3: set hierarchy on;$settle;call a3 b1;expect state active"
}

test_the_hierarchy_can_be_turned_off_at_a_border()
{
	lab 0 "$(switches a1 a2 b1);$(links a1-a2 a2-b1);$settle;a2: set hierarchy off;wait 5min
		a2: show hierarchy;expect result.links.length 0;call a1 b1;expect cause 3
		a2: set hierarchy on;$settle;call a1 b1;expect state active"
}

test_restricted_transit_binds_an_entry_border_node()
{
	lab 0 "$(switches a1 b1 c1 d1);$(links a1-b1 b1-c1 {a,c}'1-d1 weight 9000')
		b1: set restricted-transit on;$settle
		call a1 c1;expect path a1 d1 c1;call a1 b1;expect path a1 b1;call b1 c1;expect path b1 c1"
	lab 0 "$(switches a1 b1 b2);$(links a1-b2 b2-b1);b2: set restricted-transit on;$settle
		call b2 a1;expect state active;call a1 b2;expect state active;call a1 b1;expect cause 3"
}

test_scope_comes_before_the_longest_match()
{
	local to='to 39.1122.0000.0000.0000.0000.0000.0000.0000.0000.00 peer-vc any'

	lab 0 "$(switches a1 b1 b2);$(links a1-b1 b1-b2);b2: address add 39.11 port host
		b1: address add 39.1122 port host scope 96;$settle
		a1: spvc add v port host vc 0/99 $to;b2: spvc add v port host vc 0/99 $to;$settle
		b1: show calls;b2: show calls;all: show spvcs" -j
	holds 'map(select(.switch == "b1"))[0].result | map(select(.rcc | not) | [.in.port, .out.port])
		| sort == [["to-a1", "to-b2"], ["to-b2", "host"]]'
}

test_a_default_route_does_not_take_what_our_group_lacks()
{
	lab 0 "$(switches a1 a2 b1);$(links a1-a2 a2-b1);a2: address add 47 port host exterior;$settle
		a1: spvc add v port host vc 0/99 to $(address a9) once;$settle
		a1: show spvc v;expect result.cause 3"
}

test_bad_settings()
{
	local a1
	a1=$(switches a1)

	lab 2 "$a1;a1: set parent-level 96"
	grep "parent-level 96 is not above node 0's level, 96" err
	lab 2 "$a1;a1: set node 1 parent-level 90"
	grep "parent-level 90 is not above node 1's level, 88" err
	lab 2 "$a1;a1: set node 9 parent-level 0"
	grep 'at most 10 levels' err
	lab 2 "$a1;a1: set node 1 peer-group 58${top//./}0a00"
	grep 'is of level 88, and has bits set past the first 88' err
	lab 2 "$a1;a1: set node 1 peer-group 50${top//./}0000"
	grep 'node 1 is at level 88, but its peer-group is of level 80' err
}

run_tests
