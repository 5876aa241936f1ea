#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Loading and unloading. That would remove every switch and virtual adapter on
# the machine, so these tests are skipped where there is one.

# shellcheck source=selftests/kselftest/lib.sh disable=SC2317,SC2119 # tests are called by name
. "$(dirname "$0")/lib.sh"

require_idle_modules()
{
	[[ $(pnnictl -j show switches)$(pnnictl -j show vatm) == '[][]' ]] ||
		skip 'the modules are in use'
}

# What the ATM core holds: adapters, sockets, and references to itself.
atm_state()
{
	cat /proc/net/atm/{devices,pvc,vc} /sys/module/atm/refcnt
}

# Two switches, with a port in each mode, and a soft PVC between their hosts.
start_pair()
{
	local a=() b=()

	new_pair
	a+=("port add host device $device type pvc mode whole")
	new_pair
	b+=("port add host device $device type pvc mode vcc")
	new_pair
	configure a 1 "${a[@]}" "port add b device $device mode vcc" \
		"spvc add v port host vc 0/100 to $(address 2) peer-port host"
	configure b 2 "${b[@]}" "port add a device $peer mode whole"
	launch_pnnid a
	launch_pnnid b
	await_pnnid a b
	wait_for prints '"state":"active"' ctl a -j show spvc v
}

test_pnni_needs_only_atm()
{
	local file

	require_idle_modules
	file=$(modinfo -n pnni)
	expect 0 '' modinfo -F depends pnni
	[[ $output == atm ]] || fail "pnni.ko depends on: $output"
	rmmod pnni vatm
	insmod "$file"
	configure a 1
	start_pnnid a
	expect 0 "$(address 1)" ctl a show switch
	[[ ! -d /sys/module/vatm ]] || fail 'vatm.ko has been loaded'
	modprobe vatm
}

test_unload_and_reload_leave_nothing()
{
	local before

	require_idle_modules
	rmmod pnni vatm
	before=$(atm_state)
	for _ in 1 2; do
		modprobe -a pnni vatm
		require_idle_modules
		start_pair
		expect 1 'in use' rmmod pnni
		stop_pnnid a
		stop_pnnid b
		expect 0 soft-pvc ctl a show connections

		# With switches, cross-connects and adapters still there.
		rmmod pnni vatm
		[[ $(atm_state) == "$before" ]] || fail "left behind:"$'\n'"$(atm_state)"
		! compgen -G '/sys/class/atm/vatm*' || fail 'adapters are left in sysfs'
	done
	modprobe -a pnni vatm
}

run_tests test_pnni_needs_only_atm test_unload_and_reload_leave_nothing
