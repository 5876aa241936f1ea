#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Hierarchies from "hierarchy auto": a large real network, and random ones that random faults
# break. PNNI_SEEDS lists other seeds to try.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

test_kdl()
{
	[[ -d $zoo/gml ]] || skip "no Topology Zoo: set PNNI_ZOO"
	lab 0 'hierarchy auto size 32;wait converged;expect converged true
		all: show status;expect result.nodes <= 120
		calls 1000;expect connected 1000;expect loops 0;expect broken 0
		expect stretch <= 1.25' -j "$zoo/gml/Kdl.gml"
	jq -rs '"\(.[-1].stretch) times the fewest hops, \(map(.result.nodes) | max) nodes known"' out
}

# draw N: sets $drawn below N. Bash's own numbers differ between its versions.
draw()
{
	state=$(((state * 1103515245 + 12345) % 2147483648))
	drawn=$((state / 65536 % $1))
}

# A tree with a third as many links again. Sets $ends.
random_network()
{
	local i first

	ends=()
	for ((i = 1; i < count; i++)); do
		draw $((i < 6 ? i : 6))
		ends+=("n$i n$((i - 1 - drawn))")
	done
	for ((i = 0; i < count / 3; i++)); do
		draw "$count" && first=$drawn
		draw $((count - 1))
		ends+=("n$first n$(((first + 1 + drawn) % count))")
	done
	seq -f 'switch n%g' 0 $((count - 1))
	printf 'link %s\n' "${ends[@]}"
}

stop_one_of()
{
	draw $#
	shift "$drawn"
	[[ ${repairs[start $1]-} ]] || echo "stop $1"
	repairs[start $1]=1
}

# A leader, any switch and two links fail, each while the network may still be healing.
faults()
{
	local kind

	for kind in leader switch link link; do
		case $kind in
		leader) stop_one_of "${leaders[@]}" ;;
		switch) stop_one_of "${names[@]}" ;;
		link)
			draw ${#ends[@]}
			echo "link down ${ends[drawn]}"
			repairs[link up ${ends[drawn]}]=1
			;;
		esac
		draw 20000
		echo "wait $((drawn + 1))ms"
	done
}

survives()
{
	local state=$1 count=30 sizes=(20 3 6 10) drawn ends leaders names
	local heals='wait converged;expect converged true
		calls all;expect failed 0;expect loops 0;expect broken 0;expect connected > 50'
	local -A repairs=()

	{
		random_network
		echo "hierarchy auto size ${sizes[$1 % 4]}"
	} >net.lab
	lab 0 'wait converged;all: show election' -j net.lab
	mapfile -t leaders < <(jq -r 'select(.result[0].state == "leader").switch' out)
	mapfile -t names < <(seq -f n%g 0 $((count - 1)))
	{
		echo 'wait converged'
		faults && echo "$heals"
		faults && echo "$heals"
		faults && echo "$heals"
		printf '%s\n' "${!repairs[@]}" | sort
		echo "$heals;expect unreachable 0"
	} >script
	lab 0 "$(<script)" --seed "$1" net.lab
}

test_calls_succeed_after_random_faults()
{
	local seed

	for seed in ${PNNI_SEEDS:-1 2 3 4}; do
		echo "seed $seed"
		survives "$seed"
	done
}

run_tests
