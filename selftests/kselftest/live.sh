#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pnnilab --live: it agrees with virtual time, and leaves nothing behind.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/kselftest/lib.sh
. "$(dirname "$0")/lib.sh"

a=${prefix}a b=${prefix}b c=${prefix}c d=${prefix}d

pair=("switch $a" "switch $b" "link $a $b" 'all: set min-hello-interval 100ms')

script()
{
	printf '%s\n' "$@" >"$dir/t.lab"
}

# All that a lab makes. A process that has ended and is not yet reaped has no command line.
inventory()
{
	pnnictl show switches
	compgen -G '/sys/class/atm/*' || true
	compgen -G "/run/pnni/$prefix*" || true
	pnnids
}

pnnids()
{
	grep -las -- "--name.${prefix/k/[k]}" /proc/[0-9]*/cmdline || true
}

set_up()
{
	before=$(inventory)
}

nothing_is_left()
{
	diff <(echo "$before") <(inventory)
}

test_same_paths_and_data_as_in_virtual_time()
{
	# Whether a new SETUP or the news of a cut comes first is a matter of real time.
	local timeless='s/"seconds".*//; s/"crankbacks": [0-9]*//'

	script "switch $a" "switch $b" "switch $c" "switch $d" \
		"link $a $b" "link $b $d rate 20000" "link $a $c delay 1ms" \
		"link $c $d weight 5041" "link $a $d weight 50000" 'wait converged' \
		"spvc $a $d cbr pcr 15000 as v" "expect path $a $b $d" \
		'send v count 100 size 1000' 'expect received 100' \
		"call $a $d cbr pcr 15000 as c" "expect path $a $c $d" \
		'send c count 3 size 65535' 'expect received 3' 'release c' \
		"call $a $d cbr pcr oc12" 'expect cause 37' \
		"link down $b $d" 'wait converged' 'status v' "expect path $a $c $d" \
		"controller kill $c" 'send v count 100' 'expect received 100' \
		"controller start $c" 'wait converged' \
		"stop $c" 'wait converged' 'status v' "expect path $a $d" \
		"stop $a" "link up $b $d" "start $c" 'wait converged' \
		"link down $a $d" "link down $a $c" "start $a" 'wait converged' \
		'status v' "expect path $a $b $d" 'send v count 1000' 'expect received 1000'
	pnnilab -j "$dir/t.lab" >"$dir/virtual"
	pnnilab -j --live "$dir/t.lab" >"$dir/live"
	diff <(sed "$timeless" "$dir/virtual") <(sed "$timeless" "$dir/live")
	nothing_is_left
}

test_captures_come_from_the_kernel()
{
	local octets

	script "${pair[@]}" 'wait converged' "call $a $b as c" 'release c'
	pnnilab --live --pcap "$dir/pcap" "$dir/t.lab"
	octets=$(od -An -v -w1000000 -tx1 "$dir/pcap/$a-$b.pcap")

	# After the pseudo-header: a Hello each way, a SETUP from a, and a CONNECT from b.
	[[ $octets == *'80 00 00 12 00 01 00 64'* && $octets == *'00 00 00 12 00 01 00 64'* ]]
	[[ $octets == *'86 00 00 05 f0 03 '??' '??' '??' 05'* ]]
	[[ $octets == *'06 00 00 05 f0 03 '??' '??' '??' 07'* ]]
	# An SNMP message on ILMI's channel.
	[[ $octets == *'85 00 00 10 30'* ]]
}

test_captures_have_the_rcc_between_leaders()
{
	script "switch $a" "switch $b" "switch $c" "switch $d" "link $a $b" "link $b $c" \
		"link $c $d" 'hierarchy auto size 2' 'wait converged' 'expect converged true'
	pnnilab --live --pcap "$dir/pcap" "$dir/t.lab"
	# A Hello on an assigned VCI.
	od -An -v -w1000000 -tx1 "$dir"/pcap/* | grep -E '80 00 00 2. 00 01 00 .. 01 01 01' >/dev/null
}

# However slow the machine is, "greedy" outruns its contract, for it never waits.
test_multicast_policing_and_ping()
{
	script "${pair[@]}" "switch $c" "switch $d" "link $b $c" "link $b $d" 'wait converged' \
		"multicast $a $c $d cbr pcr 2000 as m" "expect leaves $c $d" 'expect links.length 3' \
		"call $a $d cbr pcr 100 as greedy" 'ping m' 'expect replies 2' \
		'send m count 200 size 400 and greedy count 50 size 400 rate oc3' \
		'expect each.m.received 400' 'expect duplicates 0' \
		'expect each.greedy.received > 0' 'expect each.greedy.received < 25' \
		"leaf drop m $c" "leaf add m $b" 'send m count 20' 'expect received 40' \
		'release m' 'release greedy' 'all: show connections' 'expect result.length 0'
	pnnilab --live "$dir/t.lab"
	nothing_is_left
}

test_a_stalled_source_keeps_to_its_contract()
{
	script "${pair[@]}" 'wait converged' "call $a $b cbr pcr 200 as c" 'echo ready' \
		'send c count 600' 'wait 1h'
	spawn pnnilab --live "$dir/t.lab" >"$dir/said"
	wait_for file_has "$dir/said" ready
	wait_for prints '"frames":[1-9]' ctl a -j show connections
	kill -STOP "$pid"
	sleep 0.5
	kill -CONT "$pid"
	wait_for file_has "$dir/said" received
	file_has "$dir/said" '600 sent, 600 received'
	reap "$pid" TERM
	nothing_is_left
}

test_an_error_leaves_nothing()
{
	script "${pair[@]}" "$a: port del absent"
	expect 2 "t.lab:5: $a: " pnnilab --live "$dir/t.lab"
	nothing_is_left
}

start_waiting_lab()
{
	script "${pair[@]}" 'echo ready' 'wait 1h'
	: >"$dir/said"
	spawn pnnilab --live "$dir/t.lab" >"$dir/said"
	wait_for file_has "$dir/said" ready
	[[ $(pnnids) == */proc/*/proc/* ]]
}

test_a_signal_leaves_nothing()
{
	local signal

	for signal in INT TERM; do
		start_waiting_lab
		reap "$pid" "$signal"
		[[ $(kill -l "$status") == "$signal" ]]
		nothing_is_left
	done
}

test_a_closed_pipe_leaves_nothing()
{
	local pipe

	script "${pair[@]}" 'echo unread' 'wait 1h'
	exec {pipe}> >(:)
	wait $!
	pnnilab --live "$dir/t.lab" >&"$pipe" || status=$?
	[[ $(kill -l "$status") == PIPE ]]
	nothing_is_left
}

no_pnnid_runs()
{
	[[ ! $(pnnids) ]]
}

test_pnnids_die_with_the_lab()
{
	start_waiting_lab
	made_switches=(a b)
	mapfile -t made_devices < <(ctl a -j show ports | jq '.[].device'
		ctl b -j show ports | jq '.[0].device')
	reap "$pid" KILL
	wait_for no_pnnid_runs
}

test_another_switch_of_that_name_is_left_alone()
{
	configure b 9
	start_pnnid b
	stop_pnnid b
	script "${pair[@]}"
	expect 2 "t.lab:2: the kernel has a switch named $b" pnnilab --live "$dir/t.lab"
	expect 0 "$(address 9)" ctl b show switch
	ctl b switch del
	nothing_is_left
}

run_tests test_same_paths_and_data_as_in_virtual_time test_captures_come_from_the_kernel \
	test_captures_have_the_rcc_between_leaders test_multicast_policing_and_ping \
	test_a_stalled_source_keeps_to_its_contract \
	test_an_error_leaves_nothing test_a_signal_leaves_nothing \
	test_a_closed_pipe_leaves_nothing test_pnnids_die_with_the_lab \
	test_another_switch_of_that_name_is_left_alone
