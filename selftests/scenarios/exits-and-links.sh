#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A call takes the very link, and the very way out, that path selection counted on.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

test_the_last_of_many_parallel_links_is_found()
{
	lab 0 "generate line 2;switch z;$(yes 'link n1 z rate 1000' | head -n 20);wait converged
		$(yes 'call n0 z cbr pcr 600;expect state active' | head -n 20)
		call n0 z cbr pcr 600;expect cause 37"
}

test_a_link_whose_far_end_is_slower_is_not_tried()
{
	lab 0 'generate ring 3;n1: port set to-n0 rate 500;wait converged
		call n0 n1 cbr pcr 600;expect path n0 n2 n1;expect crankbacks 0'
}

test_a_category_that_no_path_has()
{
	lab 0 'generate line 3;n1: port set to-n2 for cbr share 0;wait converged
		call n0 n2 cbr pcr 1;expect cause 58;expect crankbacks 0'
}

# Switch x has no port on its link, and so stands for an end system.
test_the_way_out_that_meets_the_bound_is_taken()
{
	local to='to 39.1100.0000.0000.0000.0000.0000.0000.0000.0000.00 peer-vc any cbr pcr 10'

	lab 0 "generate line 2;switch x;link n1 x weight 9000;x: port del to-n1
		n1: port set host delay 20ms;n1: address add 39.11 port host exterior
		n1: address add 39.11 port to-x exterior;wait 2min
		n0: spvc add v port host vc 0/99 $to max-ctd 5ms;n0: spvc add w port host vc 0/98 $to
		wait 5s;n1: show calls;expect result.0.out.port to-x;expect result.1.out.port host"
}

test_ilmi_runs_between_switches()
{
	lab 0 'generate line 2;wait 1min;all: show ilmi;expect result.0.neighbor pnni-switch'
}

# x and y are other networks. Only y has the address, where no end system
# answers: cause 88 shows that the call came that far.
test_a_call_that_iisp_refuses_is_cranked_back()
{
	local net='generate line 3;switch x;switch y;link n1 x;link n2 y' script name far side device
	local to=39.1100.0000.0000.0000.0000.0000.0000.0000.0000.00

	lab 0 "$net;all: show ports" -j
	for name in n1:x:user x:n1:network n2:y:user y:n2:network; do
		IFS=: read -r name far side <<<"$name"
		device=$(jq "select(.switch == \"$name\").result[-1].device" out)
		script+="$name: port del to-$far;$name: port add i device $device type iisp side $side;"
	done
	lab 0 "$net;${script}n1: address add 39 port i exterior;n2: address add 39 port i exterior
		y: address add 39.11 port host;wait 1min
		n0: spvc add v port host vc 0/100 to $to once;wait 1s
		n0: show spvc v;expect result.cause 88;expect result.crankbacks 1"
}

run_tests
