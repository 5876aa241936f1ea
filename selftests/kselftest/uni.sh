#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Stock atmsigd and ilmid, on each UNI version, across three real switches:
#
#	a30, a31, a40 --- a --- b --- c --- c30, c31, c40
#
# The hosts at a run ilmid, and their ports have no setting. Those at c run none,
# so their ports are given a version and an address. Multipoint calls start at a.

# shellcheck source=selftests/kselftest/lib.sh disable=SC2317,SC2119 # tests are called by name
. "$(dirname "$0")/lib.sh"

declare -A adapter=() address_of=() commands=()
root=

# start_host HOST: its adapter has an address by now.
start_host()
{
	local fd

	: >>"$dir/$1.out" 2>>"$dir/$1.log"
	mkfifo "$dir/$1.in"
	exec {fd}<>"$dir/$1.in"
	commands[$1]=$fd
	end_system "${adapter[$1]}" "uni${1#?}" <&"$fd" >>"$dir/$1.out" 2>>"$dir/$1.log" &
	# shellcheck disable=SC2031 # as in spawn, which would take away its input
	made_processes+=($!)
}

# registered SWITCH PORT: sets $BASH_REMATCH.
registered()
{
	run ctl "$1" -j show ilmi
	echo "$output"
	output=${output#*\"port\":\""$2"\"}
	[[ ${output%%\"port\":*} =~ \"address\":\"([0-9a-f.]+)\" ]]
}

# signals SWITCH: each of its ports but a pvc port has a signalling link.
signals()
{
	run ctl "$1" -j show status
	echo "$output"
	[[ $output == *'"signalling_ports":4'* ]]
}

set_up()
{
	local a=() b=() c=() version host

	new_pair
	a+=("port add b device $device") b+=("port add a device $peer")
	new_pair
	b+=("port add c device $device") c+=("port add b device $peer")
	new_pair
	root=$peer a+=("port add root device $device type pvc")
	for version in 3.0 3.1 4.0; do
		host=a${version/./}
		new_pair
		adapter[$host]=$peer a+=("port add $host device $device")
		spawn ilmid -l stderr -u $version "$peer" 2>>"$dir/$host.log"

		host=c${version/./}
		new_pair
		adapter[$host]=$peer
		address_of[$host]=39.0000.0000.0000.0000.0000.0000.0200.0000.00${host#c}.00
		c+=("port add $host device $device type uni version $version"
			"address add ${address_of[$host]%.00} port $host")
		atmaddr -a "$peer" "${address_of[$host]}"
	done
	configure a 1 "${a[@]}"
	configure b 2 "${b[@]}"
	configure c 3 "${c[@]}"
	for host in a b c; do
		launch_pnnid $host
	done
	await_pnnid a b c

	for version in 30 31 40; do
		start_host c$version
	done
	for host in a30 a31 a40; do
		wait_for registered a $host
		address_of[$host]=${BASH_REMATCH[1]}
		start_host $host
	done
	for host in "${!commands[@]}"; do
		hears "$host" ready
	done
	wait_for signals a
	wait_for signals c
	wait_for prints '"hops":2' ctl c -j explain "${address_of[a40]}"
	wait_for prints '"hops":2' ctl a -j explain "${address_of[c40]}"
}

tell()
{
	echo "${*:2}" >&"${commands[$1]}"
}

has_printed()
{
	local lines

	mapfile -t lines <"$dir/$1.out"
	echo "$1 printed: ${lines[*]}"$'\n'"$(<"$dir/$1.log")"
	((${#lines[@]}))
}

# hears HOST PATTERN: the one line that it has printed since the last look.
hears()
{
	wait_for has_printed "$1"
	# shellcheck disable=SC2053 # it is a pattern
	[[ $(<"$dir/$1.out") == $2 ]] || fail "expected '$2', but $(has_printed "$1")"
	: >"$dir/$1.out"
}

# converse CALLER CALLED RELEASER [PCR]
converse()
{
	local class=${4:+cbr}

	tell "$1" call "${address_of[$2]}" "${@:4}"
	hears "$1" "connected ${class:=ubr} to ${address_of[$2]}"
	hears "$2" "connected $class from ${address_of[$1]}"
	tell "$1" send question
	hears "$2" 'received question'
	tell "$2" send answer
	hears "$1" 'received answer'
	tell "$3" release
	hears "$1" released
	hears "$2" released
}

nothing_is_left()
{
	local name host

	for name in a b c; do
		wait_for prints '\[\]' ctl "$name" -j show connections
	done
	for host; do
		[[ ! -s $dir/$host.log ]] || fail "$host complains: $(<"$dir/$host.log")"
	done
}

calls_both_ways()
{
	converse "$1" "$2" "$1"
	converse "$2" "$1" "$1" 1000
	nothing_is_left "$1" "$2"
}

test_ilmid_configures_its_port()
{
	local version ours

	ours=$(address 1)
	for version in 3.0 3.1 4.0; do
		[[ ${address_of[a${version/./}]} == "${ours:0:32}".* ]]
		expect 0 "a${version/./} +( )up +( )end-system +( )$version " ctl a show ilmi
	done
	expect 0 'b +( )up +( )pnni-switch' ctl a show ilmi
	expect 0 'c31 +( )probing +( )unknown +( )3.1' ctl c show ilmi
}

test_calls_on_uni_3_0()
{
	calls_both_ways a30 c30
}

test_calls_on_uni_3_1()
{
	calls_both_ways a31 c31
}

test_calls_on_uni_4_0()
{
	calls_both_ways a40 c40
}

test_calls_between_versions()
{
	calls_both_ways a30 c40
	calls_both_ways c31 a40
}

# As when ILMI finds that the host has changed.
test_restart_clears_calls()
{
	local version

	for version in 30 31 40; do
		tell "a$version" call "${address_of[c$version]}"
		hears "a$version" 'connected *'
		hears "c$version" 'connected *'
		ctl a port restart "a$version"
		hears "a$version" 'released*'
		hears "c$version" released
		converse "c$version" "a$version" "c$version"
	done
	nothing_is_left
}

test_a_call_to_nobody_fails()
{
	tell c31 call "${address_of[a31]:0:32}.0200.0000.0001.00"
	hears c31 'failed *'
	nothing_is_left c31
}

test_all_join_a_multipoint_call()
{
	local hosts=(c30 a30 c31 a31 c40 a40) host

	for host in "${hosts[@]}"; do
		ctl a spvc add "$host" port root vc 0/100 to "${address_of[$host]}" multipoint \
			cbr pcr 1000
		hears "$host" 'connected cbr from *'
	done
	wait_for prints '"name":"c40","state":"active"' ctl a -j show spvcs
	wait_for prints '"name":"a40","state":"active"' ctl a -j show spvcs
	awrite "$root.0.100" first
	for host in "${hosts[@]}"; do
		hears "$host" 'received first'
	done

	ctl a spvc del c30
	hears c30 released
	awrite "$root.0.100" second
	for host in "${hosts[@]:1}"; do
		hears "$host" 'received second'
		ctl a spvc del "$host"
		hears "$host" released
	done
	[[ ! -s $dir/c30.out ]]
	nothing_is_left "${hosts[@]}"
}

test_a_switch_takes_the_place_of_a_host()
{
	local host

	new_pair
	ctl c port add spare device "$device"
	spawn ilmid -l stderr "$peer"
	wait_for registered c spare
	host=${BASH_REMATCH[1]}
	expect 0 "${host%.00}" ctl c show addresses

	reap "$pid" TERM
	ctl b port add spare device "$peer"
	wait_for prints '"adjacent_ports":2' ctl c -j show status
	expect 0 'spare +( )up +( )pnni-switch +( )- +( )- ' ctl c show ilmi
	run ctl c show addresses
	[[ $output != *"${host%.00}"* ]]
}

run_tests test_ilmid_configures_its_port test_calls_on_uni_{3_0,3_1,4_0} \
	test_calls_between_versions test_a_call_to_nobody_fails test_all_join_a_multipoint_call \
	test_restart_clears_calls test_a_switch_takes_the_place_of_a_host
