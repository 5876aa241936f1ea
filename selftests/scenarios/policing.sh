#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A call is held to its contract where it enters. The counts follow from the GCRA: in T seconds,
# a bucket of rate R and tolerance L passes 1 + (T + L) * R cells. The default CDVT is 20 ms.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

line='generate line 3;wait converged'
vbr='nrt-vbr pcr 10000 scr 1000 mbs 100'

test_twice_the_contract_is_held_to_it_and_harms_nobody()
{
	lab 0 "$line;call n0 n2 cbr pcr 1000 as greedy;call n0 n2 cbr pcr 1000 as good
		send greedy count 20000 rate 2000 and good count 10000
		expect each.greedy.received 10020;expect each.good.received 10000
		expect sent 30000;expect received 20020
		n0: show connections;expect result.0.a.policed 9980;expect result.1.a.policed 0
		n1: show connections;expect result.*.a.policed 0"
}

test_long_frames_are_held_to_it_whole()
{
	lab 0 "$line;call n0 n2 cbr pcr 10000 as greedy;call n0 n2 cbr pcr 10000 as good
		send greedy count 1000 size 9180 rate 20000 and good count 500 size 9180
		expect each.greedy.received >= 500;expect each.greedy.received <= 503
		expect each.good.received 500"
}

test_sends_overlap()
{
	lab 0 "$line;call n0 n2 cbr pcr 100 as a;call n2 n1 cbr pcr 50 as b
		send a count 100 and b count 50;expect received 150" --pcap pcap
	# In one second, and not in two.
	tshark -r pcap/n1-n2.pcap -Y 'atm.vci >= 32' -T fields -e frame.time_epoch >out 2>err
	holds 'length == 150 and max - min < 1'
}

# None of these rates divides a second into whole microseconds.
test_a_source_at_its_contract_loses_nothing()
{
	lab 0 "$line;n0: port set host cdvt 2us
		call n0 n2 cbr pcr 150001 as fast;send fast count 30000;expect received 30000
		call n0 n2 cbr pcr 7 as slow;send slow count 3 size 65535;expect received 3
		send slow count 1 size 65535;expect received 1;send slow count 9;expect received 9
		call n0 n2 rt-vbr pcr 9001 scr 3001 mbs 1 as v;send v count 2000 size 100
		expect received 2000"
}

test_vbr_may_burst_up_to_its_mbs()
{
	lab 0 "$line;n0: port set host cdvt 2us;call n0 n2 $vbr as v
		send v count 100 rate 10000;expect received 100;wait 1s
		send v count 101 rate 10000;expect received 100;wait 1s
		send v count 1100 rate 10000;expect received 200;wait 1s
		send v count 100 rate 20000;expect received 50"
}

test_tagging_passes_what_exceeds_only_the_scr()
{
	lab 0 "$line;n0: port set host police tag cdvt 2us;call n0 n2 $vbr as v
		send v count 1100 rate 10000;expect received 1100
		n0: show connections;expect result.0.a.tagged 900;expect result.0.a.policed 0;wait 1s
		send v count 100 rate 20000;expect received 50"
}

test_policing_can_be_turned_off()
{
	lab 0 "$line;n0: port set host police off;call n0 n2 cbr pcr 1000 as c
		send c count 2000 rate 2000;expect received 2000"
}

test_a_tree_is_policed_once_at_its_root()
{
	lab 0 "$line;multicast n0 n1 n2 cbr pcr 1000 as m
		send m count 2000 rate 2000;expect received 2040;expect duplicates 0"
}

test_bad_lines()
{
	local start="generate line 2;call n0 n1 as a;call n0 n1 as b"

	refused 4 'named twice' "$start;send a count 1 and a count 1"
	refused 4 'count N' "$start;send a and b count 1"
	refused 4 'ID of a call is missing' "$start;send a count 1 and"
}

run_tests
