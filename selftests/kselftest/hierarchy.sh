#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Three levels of real switches. Groups a and b, at level 96, make one group at level 88; that and
# c's meet at level 80. At first a1 leads at both levels.
#
#	                a1
#	                |
#	left --- a3 --- a2 --- b1 --- c1 --- right

# shellcheck source=selftests/kselftest/lib.sh disable=SC2317,SC2119 # tests are called by name
. "$(dirname "$0")/lib.sh"

declare -A lines=()
declare -A place=([a1]=01.0a01 [a2]=01.0a02 [a3]=01.0a03 [b1]=01.0b01 [c1]=02.0c01)

address_of()
{
	echo "47.0091.8100.0000.0000.00${place[$1]}.0200.0000.${place[$1]#*.}.00"
}

# add_port SWITCH WORDS
add_port()
{
	lines[$1]+="port add $2 mode $mode"$'\n'
}

join()
{
	new_pair
	add_port "$1" "$2 device $device"
	add_port "$2" "$1 device $peer"
}

# launch SWITCH PRIORITY
launch()
{
	configure "$1" 0 "set address $(address_of "$1")" "set priority $2" "set node 1 priority $2" \
		'set hello-interval 1s' 'set pgl-init-time 500ms' 'set reelection-interval 500ms' \
		'set svcc-initial-timeout 100ms' 'set svcc-retry-timeout 1s' "${lines[$1]}"
	launch_pnnid "$1"
}

start_network()
{
	new_pair
	left=$peer && add_port a3 "host device $device type pvc"
	new_pair
	right=$peer && add_port c1 "host device $device type pvc"
	join a1 a2
	join a2 a3
	join a2 b1
	join b1 c1
	launch a1 200
	launch a2 100
	launch a3 0
	launch b1 10
	launch c1 10
	await_pnnid a1 a2 a3 b1 c1
}

# knows_c SWITCH: c1 has an SVCC to the node that this switch runs at level 80, and a link over it.
knows_c()
{
	prints "\"to\":\"5058*${place[$1]#*.}00\",*\"2-way\",\"svcc\":\"2-way-inside\"" \
		ctl c1 -j show hierarchy
}

# connect NAME VCI
connect()
{
	ctl a3 spvc add "$1" port host vc "0/$2" to "$(address_of c1)" peer-port host cbr pcr 10000
	wait_for prints '"state":"active"' ctl a3 -j show spvc "$1"
}

replies()
{
	grep -o 'icmp_seq=[0-9]*' "$dir/ping" | cut -d = -f 2
}

has_replies()
{
	(($(replies | wc -l) >= $1))
}

leader_dies_under_traffic()
{
	local mode=$1 near ping count

	start_network
	wait_for knows_c a1
	connect v 100
	expect 0 '"level":80*"level":88*"level":96' ctl a3 -j explain "$(address_of c1)"

	modprobe br2684
	bridge "$left" "$left" 192.0.2.1
	near=(nsenter -t "$pid" -n)
	bridge "$right" "$right" 192.0.2.2
	spawn "${near[@]}" ping -i 0.02 -s 1000 192.0.2.2 >"$dir/ping"
	ping=$pid
	wait_for has_replies 10

	stop_pnnid a1 KILL
	ctl a1 switch del
	wait_for knows_c a2
	connect w 101

	wait_for has_replies $(($(replies | wc -l) + 10))
	reap "$ping" INT
	count=$(replies | wc -l)
	diff <(replies) <(seq "$count")
	expect 0 '"connections":1' ctl a3 -j show spvc v
}

test_a_leader_dies_and_no_frame_is_lost_per_vcc()
{
	leader_dies_under_traffic vcc
}

test_a_leader_dies_and_no_frame_is_lost_whole_port()
{
	leader_dies_under_traffic whole
}

run_tests test_a_leader_dies_and_no_frame_is_lost_{per_vcc,whole_port}
