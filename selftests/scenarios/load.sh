#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Offered load, against teletraffic theory and against the switches' own books.
# shellcheck disable=SC2317 # the tests are called by name
# shellcheck disable=SC2016 # jq has variables too

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

# erlang_b CIRCUITS ERLANGS
erlang_b()
{
	jq -n "reduce range(1; $1 + 1) as \$n (1; $2 * . / (\$n + $2 * .))"
}

# One interval in twenty misses by design, so two of three seeds must hit. Every interval must be
# narrow enough to rule out one circuit more or less.
test_one_link_blocks_as_erlang_b_predicts()
{
	local case circuits erlangs hold seed b

	for case in '1 0.5 exponential' '5 4 exponential' '10 12 fixed'; do
		read -r circuits erlangs hold <<<"$case"
		b=$(erlang_b "$circuits" "$erlangs")
		for seed in 1 2 3; do
			lab 0 "generate line 2 rate ${circuits}000;wait converged
				load erlangs $erlangs hold 200ms $hold calls 4000 warmup 2s cbr pcr 1000" \
				-j --seed "$seed"
			tail -n 1 out
		done >runs
		mv runs out
		holds "map(select(.blocking_low < $b and $b < .blocking_high)) | length >= 2"
		holds "all(.blocking_low > $(erlang_b $((circuits + 1)) "$erlangs") and
			.blocking_high < $(erlang_b $((circuits - 1)) "$erlangs"))"
		holds 'all(.offered == 4000 and .connected + .blocked == 4000 and .causes["37"] == .blocked)'
		holds "all(.links[0] | .peak == 1 and
			(.mean - $erlangs * (1 - $b) / $circuits | fabs) < 0.03)"
	done
}

test_everything_is_given_back()
{
	local books='all: show bandwidth;all: show connections;all: show calls;all: show spvcs'
	local load='load erlangs 50 hold 2s calls 500'
	local mix='share 4 cbr pcr 700 share 2 rt-vbr pcr 3000 scr 500 mbs 40 max-ctd 70ms
		share 2 nrt-vbr pcr 2000 scr 300 mbs 90 share 1 abr pcr 900 mcr 200 share 1 ubr'

	mix=${mix//$'\n'/}
	lab 0 "generate mesh 5 rate 5000 delay 30ms;link n0 n1 rate 2000 loss 2;wait converged;$books
		$load keep $mix;all: show connections
		link down n0 n1;link down n2 n3;$load keep $mix
		link up n0 n1;link up n2 n3;link down n1 n4;stop n3;$load keep $mix
		link up n1 n4;start n3;$load $mix;load release;$books" -j
	holds '.[22:27] | all(.result | length > 0)'
	holds 'map(select(.command == "load")) | length == 4 and .[2].causes["27"] > 0 and
		all(.blocked > 20 and .connected > 50) and (map(.crankbacks) | add > 50)'
	holds '.[1:21] == .[-20:]'
	holds '.[-20:-15] | all(.[].result[]; .booked_out_cps + .booked_in_cps + .channels == 0)'
}

test_a_load_clears_its_own_calls()
{
	lab 0 'generate line 3 delay 1s;wait converged;load rate 20 hold 1min for 5s cbr pcr 10
		expect connected > 50;expect dropped 0
		all: show bandwidth;expect result.*.channels 0;expect result.*.booked_out_cps 0'
}

test_arrivals_classes_and_times()
{
	local mix='share 3 cbr pcr 1 as voice share 0.5 cbr pcr oc12 share 0.5 cbr pcr 2'

	lab 0 "generate line 3 delay 1ms;wait converged;load rate 100 hold 50ms for 30s warmup 10s $mix
		expect classes.voice.blocked 0;expect classes.cbr.blocking 1;expect causes.37 > 0" -j
	holds '.[1] | .seconds == 30 and (.offered - 3000 | fabs) < 220'
	holds '.[1] | (.classes.voice.offered / .offered - 0.75 | fabs) < 0.04'
	holds '.[1].classes | keys == ["cbr", "cbr-2", "voice"]'
	# Four of the six pairs are neighbours.
	holds '.[1].setup_us == {p50: 2000, p90: 4000, p95: 4000, p99: 4000, max: 4000}'
}

test_no_blocking_is_no_certainty()
{
	lab 0 'generate line 2;wait converged;load n1 n0 rate 10 hold 1s calls 100
		link down n0 n1;wait converged;load rate 10 hold 1s calls 5
		load rate 0.001 hold 1s for 1us' -j
	holds '.[1] | .blocking == 0 and .blocking_low == 0 and (.blocking_high - 0.037 | fabs) < 0.001'
	holds '.[3] | .blocked == 5 and .causes == {"3": 5} and .setup_us == null'
	holds '.[4] | .offered == 0 and .blocking_high == 1'
}

# So much is lost that the signalling link fails now and then.
test_calls_that_the_network_clears_are_dropped()
{
	lab 0 'generate line 2 loss 60;wait converged;load rate 1 hold 2min for 30min
		expect dropped > 0' -j
	holds '.[1] | .dropped < .connected and .connected + .blocked == .offered'
}

test_a_seed_decides_the_calls()
{
	local script='generate ring 4 rate 3000;wait converged;load erlangs 9 hold 1s calls 200 cbr pcr 900'

	lab 0 "$script" --seed 5
	mv out first
	lab 0 "$script" --seed 5
	diff first out
	lab 0 "$script" --seed 6
	[[ $(grep '^load' out) != "$(grep '^load' first)" ]]
}

demands='wait converged;load hold 1s fixed calls 600 cbr pcr 100'

test_demands_are_erlangs_or_shares()
{
	lab 0 "generate star 4 rate 10000;demand n1 n0 7.5;demand n0 n2 2.5;$demands
		load erlangs 40 hold 1s fixed calls 2000 cbr pcr 100
		demand clear;load erlangs 10 hold 1s calls 100 cbr pcr 100" -j
	holds '.[1].links | map(.mean * 100) | (.[0] - 7.5 | fabs) < 1.5 and (.[1] - 2.5 | fabs) < 0.8'
	holds '.[2].links | map(.mean * 100) | (.[0] - 30 | fabs) < 4 and .[2] == 0'
	holds '.[3].links | all(.peak > 0)'
}

test_a_demand_file_is_a_list_or_a_table()
{
	local file script="generate star 3;demand n1 n0 7.5;demand n1 n2 2;${demands/600/50}"

	lab 0 "$script" -j
	mv out expected
	mkdir in
	tr ';' '\n' <<<"generate star 3;demand file d.csv;${demands/600/50}" >in/t.lab
	for file in 'n1,n0,7.5\nn1,n2,2' \
		'\xef\xbb\xbfBusy hour, Monday\r\n\r\nfrom;to;erlangs\r\nn1;n0;7,5\r\n;;\r\nn1;n2;2;\r\n' \
		'# a comment\n"from","to","load"\n"n1", n0 ,"7.5"\nn1,n2,2e0\nn2,n0,0\n' \
		'\tn0\tn1\tn2\nn0\t-\t0\t\nn1\t7.5\t9\t2\n'; do
		printf %b "$file" >in/d.csv
		"$pnnilab" -j in/t.lab | diff expected -
	done
}

test_bad_demands()
{
	local start='generate line 3;demand file d.csv'

	refused 2 'd.csv: No such file' "$start"
	echo 'from,to,erlangs' >d.csv
	refused 2 'd.csv: it has no demand' "$start"
	printf 'n0,n1,1\nn0,x,1\n' >d.csv
	refused 2 "d.csv:2: there is no switch named 'x'" "$start"
	echo 'x,y,1' >d.csv
	refused 2 "d.csv:1: there is no switch named 'x'" "$start"
	echo 'n0,n1,1,5' >d.csv
	refused 2 'd.csv:1: a row has 3 cells' "$start"
	echo 'n0;n1;1,500' >d.csv
	refused 2 'd.csv:1: .*thousands or a fraction' "$start"
	printf ',n0,n1\nn2,1,2,3\n' >d.csv
	refused 2 'd.csv:2: the row has 3 numbers' "$start"
	refused 2 "a demand must be .* not '-1'" 'generate line 2;demand n0 n1 -1'
	refused 2 'two different' 'generate line 2;demand n0 n0 1'
}

test_bad_loads()
{
	local start='generate line 2;load'

	refused 2 "'rate N' or 'erlangs N'" "$start hold 1s calls 1"
	refused 2 'not both' "$start rate 1 erlangs 1 hold 1s calls 1"
	refused 2 "'hold T'" "$start rate 1 calls 1"
	refused 2 "'calls N' or 'for T'" "$start rate 1 hold 1s"
	refused 2 "'calls N' or 'for T'" "$start rate 1 hold 1s calls 1 for 1s"
	refused 2 "rate must be .* not 'nan'" "$start rate nan"
	refused 2 'hold is given twice' "$start hold 1s hold 2s"
	refused 2 "takes rate, .* not 'call'" "$start rate 1 call 1"
	refused 2 "no switch named 'x'" "$start n0 x"
	refused 2 'calls a second' "$start erlangs 1000 hold 1us calls 1"
	refused 2 'lasts at most' "$start rate 0.001 hold 1s calls 1000000"
	refused 2 'at most 1000000000' "$start rate 1000000 hold 1s for 1h"
	refused 2 "starts with 'share N'" "$start cbr pcr 1 share 1 ubr"
	refused 2 'two classes' "$start rate 1 hold 1s calls 1 share 1 as a share 1 as a"
	refused 2 'at most 16 classes' "$start $(printf 'share 1 %.0s' {1..17})"
	refused 2 'has kept' "$start release"
	refused 2 'two switches' 'switch a;load rate 1 hold 1s calls 1'
}

# The load is far too long to end: the test ends it, once it has shown how far it is.
test_progress_is_only_for_a_terminal()
{
	lab 0 'generate line 2;wait converged;load rate 100 hold 1s calls 5000'
	[[ ! -s err ]]
	sed -i 's/5000/100000000/' t.lab
	script -qfc "echo \$\$ >pid; exec '$pnnilab' t.lab" terminal </dev/null >/dev/null &
	until grep -qs 'load: [0-9.]* s, [0-9]*%' terminal || ((SECONDS > 200)); do
		sleep 0.1
	done
	kill "$(<pid)"
	wait
	grep -c 'load: [0-9.]* s, [0-9]*%' terminal
}

run_tests
