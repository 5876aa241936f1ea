#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What "hierarchy auto" plans, and the files that "write" makes.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

# judge SIZE
judge()
{
	awk -v size="$1" -f "$checkout/selftests/scenarios/lib/hierarchy.awk" conf/*.conf
}

# planned SIZE SCRIPT [FILE]: the files make a sound hierarchy, which is the one reported.
planned()
{
	local figures

	rm -rf conf
	lab 0 "$2;hierarchy auto size $1;write conf" --plan -j "${@:3}"
	[[ -s err ]] || holds ".[0].size == $1"
	figures=$(judge "$(jq -s '.[0].size' out)")
	holds ".[0] | [.levels, (.by_level | map(.groups) | add), .largest_group, .widest_diameter,
		.most_known] == [${figures// /,}]"
	# shellcheck disable=SC2016 # a variable of jq's
	holds '.[0].switches | all((.address | gsub("\\."; "")) as $address | .groups |
		.[-1].priority == 0 and all(.id[2:2 + .level / 4] == $address[:.level / 4]))'
}

# tree COUNT CHILDREN
tree()
{
	local i

	echo 'switch t0'
	for ((i = 1; i < $1; i++)); do
		echo "switch t$i;link t$i t$(((i - 1) / $2))"
	done
}

test_grids()
{
	planned 16 'generate grid 16 16'
	holds '.[0] | .levels == 2 and .most_known == 32 and .by_level[0].cut_links == 96'
	planned 20 'generate grid 23 11'
	holds '.[0].levels == 2'
	planned 3 'generate grid 9 9'
	planned 255 'generate grid 15 15'
	[[ ! -s err ]]
}

test_lines_and_rings_are_cut_for_their_width()
{
	planned 32 'generate line 21'
	holds '.[0] | .levels == 2 and .by_level[0].groups == 2'
	planned 255 'generate line 300'
	holds '.[0].levels == 3'
	planned 2 'generate ring 41'
	planned 64 'generate ring 40'
	[[ ! -s err ]]
}

test_trees_and_meshes()
{
	planned 8 "$(tree 255 2)"
	planned 5 "$(tree 150 7)"
	planned 6 'generate mesh 30;link n0 n29;link n0 n29'
	holds '.[0].levels == 2'
}

test_a_star_has_branches_of_unequal_depth()
{
	planned 8 'generate star 20'
	holds '.[0].switches | map(.groups | length) | unique == [1, 2, 3]'
	[[ ! -s err ]]
}

test_the_size_gives_way_to_ten_levels()
{
	planned 2 'generate star 11'
	holds '.[0] | .levels == 10 and .size == 2'
	planned 2 'generate star 12'
	grep '^t.lab:2: warning: groups of 2 .* 10 levels; using size 3$' err
}

test_parts_that_are_not_connected()
{
	planned 6 "generate grid 7 7;$(tree 20 3);switch a;switch b;link a b;$(seq -f 'switch s%g' 300)"
	holds '.[0].switches | map(.groups[-1].id) | unique | length == 303'
}

test_a_small_network_stays_flat_and_runs()
{
	planned 32 'generate line 20'
	lab 0 'generate line 20;write flat' --plan
	diff -r conf flat
	lab 0 'generate grid 3 3;hierarchy auto;expect levels 1;expect size 32;wait converged
		calls 20;expect connected 20'
	grep '^  level 96: 1 group, largest 9, widest 5, cut links 0$' out
}

test_the_judge_finds_faults()
{
	planned 4 'generate line 16'
	judge 3 2>&1 | grep 'has 4 members'
	sed -i '/ of n0$/d' conf/n1.conf
	judge 4 2>&1 | grep 'is not connected'
}

test_the_most_switches_and_the_same_plan_each_time()
{
	lab 0 'generate grid 128 128;hierarchy auto' --plan
	grep '^hierarchy: 3 levels' out
	lab 0 "$(tree 99 3);hierarchy auto size 7" --plan -j
	mv out first
	lab 0 "$(tree 99 3);hierarchy auto size 7" --plan -j --seed 2
	cmp out first
}

test_the_topology_zoo()
{
	local name

	[[ -d $zoo/gml ]] || skip "no Topology Zoo: set PNNI_ZOO"
	planned 32 '' "$zoo/gml/Kdl.gml"
	holds '.[0] | .levels == 2 and .most_known <= 120 and (.switches | length) == 754'
	for name in Kdl Cogentco Pern DialtelecomCz; do
		planned 8 '' "$zoo/gml/$name.gml"
	done
}

test_bad_lines()
{
	local net='generate line 3' option

	refused 2 'size must be .*2 to 255' "$net;hierarchy auto size 1"
	refused 2 'size must be .*2 to 255' "$net;hierarchy auto size 256"
	refused 2 "takes auto, not 'on'" "$net;hierarchy on"
	refused 2 "takes size, not '8'" "$net;hierarchy auto 8"
	refused 1 'after the switches' 'hierarchy auto'
	refused 3 "before the first 'wait'" "$net;wait 1s;hierarchy auto"
	refused 3 'already' "$net;hierarchy auto;hierarchy auto"
	refused 3 'every switch must come before' "$net;hierarchy auto;switch a"
	refused 3 'every link must come before' "$net;hierarchy auto;link n0 n2"
	for option in "address $(printf %040d 1)" 'level 80' 'priority 0' 'parent-level 8'; do
		refused 2 "switch a has its own ${option%%[ -]*}" "switch a $option;hierarchy auto"
	done
	refused 1 'priority must be .*205' 'switch a priority 206'
	refused 1 'not above level 80' 'switch a parent-level 80 level 80'
	refused 2 'token must be' "$net;link n0 n2 token -1"
	refused 2 'needs a directory' "$net;write"
	refused 1 'after the switches' 'write conf'
	refused 3 "before any 'del'" "$net;n0: port del to-n1;write conf"
}

test_settings_are_written_only_if_given()
{
	lab 0 'switch a priority 7 parent-level 50;switch b level 72 priority 0;switch c
		link a b token 9;link c a weight 3;write conf' --plan
	diff <(grep -hv '^#\|address' conf/*) - <<-EOF
		set priority 7 parent-level 50
		port add to-b device 0 weight 5040 delay 10us token 9 # to device 0 of b
		port add to-c device 1 weight 3 delay 10us # to device 0 of c
		set level 72
		set priority 0
		port add to-a device 0 weight 5040 delay 10us token 9 # to device 0 of a
		port add to-a device 0 weight 3 delay 10us # to device 1 of a
	EOF
}

test_pnnid_accepts_the_files()
{
	local file script='all: set hello-interval 5s;n1: address add 39.01 port host;switch late
		wait converged;n1: show ports;write conf;link late n1;n1: set hello-interval 6s'

	printf 'graph [ node [ id 0 label "a &quot;b\nset level 200" ] node [ id 1 ]
		edge [ source 0 target 1 ] ]' >n.gml
	lab 0 "$script" n.gml --plan
	mv conf planned
	lab 0 "$script" n.gml
	diff -r conf planned
	[[ $(grep -c 'hello-interval\|^port' conf/* | xargs) == *late.conf:0*n0.conf:2*n1.conf:3 ]]
	for file in conf/*; do
		"${pnnilab%lab}d" --check -c "$file"
	done
}

test_a_failed_write_leaves_the_old_files()
{
	lab 0 'generate star 60;write conf' --plan
	cp -r conf old
	(
		trap '' XFSZ
		ulimit -f 1
		lab 2 "generate line 2 weight 7;$(printf 'link n1 n0;%.0s' {1..30})write conf" --plan
	)
	grep '^t.lab:32: cannot write conf/n0.conf: File too large' err
	diff -r conf old
	lab 0 'generate line 2 weight 7;write conf' --plan
	grep 'weight 7' conf/n1.conf
	lab 2 'switch a;write t.lab' --plan
	grep 'cannot write t.lab/a.conf: Not a directory' err
}

run_tests
