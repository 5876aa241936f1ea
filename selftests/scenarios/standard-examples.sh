#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The worked examples of PNNI 1.1, on networks that are rebuilt from its text.
# shellcheck disable=SC2317,SC2016 # the tests are called by name, and jq has variables too

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"

# advertised RESULT LEVEL NUMBER: the prefixes, with any scope, that the Nth 'show routes' has from
# the node at that level on the switch with that number.
advertised()
{
	jq -rs --arg id "$(printf '^%02x.*%04x00$' "$2" "$3")" \
		"map(select(.switch))[$1].result[] | select(.node | test(\$id)) |
		.prefix + if .scope > 0 then \"@\(.scope)\" else \"\" end" out | tr -d . | sort
}

# advertises RESULT LEVEL NUMBER PREFIX...
advertises()
{
	diff <(advertised "${@:1:3}") <(printf '%s\n' "${@:4}" | tr -d . | sort)
}

attach()
{
	local prefix

	for prefix in "${@:2}"; do
		echo "$1: address add ${prefix/@/ port host scope }" | sed '/scope/!s/$/ port host/'
	done
}

# Tables 3-1 to 3-4. A name's letter is its ninth octet, and its numbers the 12th and 13th.
test_3_5_1_summaries()
{
	local net=47.0000.0000.0000.00 end=0000.0000.00
	local a=${net}0a.0000 y=${net}19.0000 z=${net}1a.0000 w=${net}17.0000

	lab 0 "switch A.2.1 address ${a}0201.${end}01.00
		switch A.2.2 address ${a}0202.${end}02.00
		switch A.2.3 address ${a}0203.${end}03.00 priority 1 parent-level 72
		switch A.1.1 address ${a}0101.${end}04.00 priority 1 parent-level 72
		switch B address ${net}0b.0000.0101.${end}05.00 level 64
		link A.2.1 A.2.2;link A.2.2 A.2.3;link A.2.2 A.1.1;link A.2.1 B
		$(attach A.2.1 "$a"0201."$end"1{1,2,3} "$y"0201."$end"01 "$w"0101."$end"01)
		$(attach A.2.2 "$y"0101."$end"0{1,2,3} "$z"0201."$end"01 "$z"0202."$end"02)
		$(attach A.2.3 "$a"0203."$end"1{1,2,3})
		A.2.1: summary add ${y}02
		A.2.2: summary add ${y}01;A.2.2: summary add ${z}02
		A.2.3: summary add ${net}19 node 1
		A.2.3: set node 1 priority 1 parent-level 64
		wait converged;A.2.2: show routes;A.1.1: show routes;B: show routes
		A.2.3: set node 2 default-summary off;wait converged;B: show routes
		A.2.3: summary add ${net}1a suppress node 1;wait converged;B: show routes" -j

	advertises 0 96 1 "${a}0201/104" "${y}02/96" "${w}0101.${end}01/152"
	advertises 0 96 2 "${a}0202/104" "${y}01/96" "${z}02/96"
	advertises 0 96 3 "${a}0203/104"
	advertises 1 72 3 "${a}02/96" "${net}19/72" "${z}02/96" "${w}0101.${end}01/152"
	advertises 2 64 3 "${net}0a/72" "${net}19/72" "${z}02/96" "${w}0101.${end}01/152"
	advertises 3 64 3 "$a"0{1,2}/96 "${net}19/72" "${z}02/96" "${w}0101.${end}01/152"
	advertises 4 64 3 "$a"0{1,2}/96 "${net}19/72" "${w}0101.${end}01/152"
}

# Figure 3-9, with a switch beside each logical node to see what that advertises.
test_3_5_3_1_scopes()
{
	local w=47.0000.0000.0000.17 end=0000.0000.00 ast=c5.0000.0000.0000.0000.0000.0000.0000.0000.00
	local wa=${w}00.0a wa2=${w}00.0a00.02 wf=${w}00.0f00.
	local foreign=("${wf}0105.${end}aa" "${wf}0207.${end}bb" "${wf}0207.${end}cc")

	lab 0 "switch W.A.2.1 address ${wa2}01.${end}01.00 priority 1 parent-level 80
		switch W.A.2.3 address ${wa2}03.${end}03.00
		switch x address ${wa}00.0901.${end}04.00 level 80
		switch y address ${w}00.0b00.0101.${end}05.00 level 64
		link W.A.2.1 W.A.2.3;link W.A.2.1 x;link W.A.2.3 y
		W.A.2.1: set node 1 priority 1 parent-level 64
		$(attach W.A.2.1 "${wa2}01.$end"{dd,ee} "${wa2}03.${end}ff" "${foreign[2]}" \
			"$ast"{01@80,02@104,03@96,04@72})
		$(attach W.A.2.3 "${wa2}03.$end"{aa,bb,cc} "${foreign[@]::2}" "${ast}03@80")
		wait converged;W.A.2.1: show routes;x: show routes;y: show routes" -j

	foreign=("${foreign[@]/%//152}")
	advertises 0 96 1 "${wa2}01/104" "${wa2}03.${end}ff/152" "${foreign[2]}" \
		"$ast"{01/152@80,03/152@96,04/152@72}
	advertises 0 96 3 "${wa2}03/104" "${foreign[@]::2}" "${ast}03/152@80"
	advertises 1 80 1 "$wa2/96" "${foreign[@]}" "$ast"{01/152@80,03/152@80,04/152@72}
	advertises 2 64 1 "$wa/80" "${foreign[@]}"
}

# The first switch of each group leads it. The text gives no weights; these make its choices best.
figure_4_2()
{
	local name level parent

	for name in A.1.{1..3} A.2.{1..3} A.3.{1..4} B.1.{1..3} B.2.{1..3} B.3.{1..4}; do
		level=96 parent=72
		[[ $name != B.2.* ]] || level=104
		[[ $name != B.* ]] || parent=80
		echo -n "switch $name level $level address"
		echo -n " 47.0000.0000.0000.000${name::1}.0000.0${name:2:1}"
		((level == 104)) && echo -n 00 || echo -n "0${name:4}"
		echo -n ".0${name::1}0${name:2:1}.0000.000${name:4}.00"
		[[ $name == *.1 ]] && echo " priority 1 parent-level $parent" || echo
	done
	printf 'link %s\n' A.1.{2\ A.1.1,2\ A.1.3} A.2.2\ A.2.{1,3} A.3.{4\ A.3.2,2\ A.3.3,4\ A.3.1} \
		B.1.1\ B.1.{2,3} B.2.1\ B.2.{2,3} B.3.1\ B.3.{2,3,4} \
		'A.1.1 A.2.2' 'A.2.3 A.3.4' 'A.3.3 B.1.2' 'B.1.3 B.2.2' 'B.2.3 B.3.4' \
		'A.3.3 A.3.1 weight 20000' 'A.1.2 A.3.2 weight 90000' 'A.2.1 B.1.1 weight 50000' \
		'A.3.1 B.2.3 rate 10000' 'B.1.2 B.1.3'
	echo 'A.2.1: set node 1 priority 1 parent-level 64'
	echo 'B.1.1: set node 1 priority 1 parent-level 64'
}

# seen FIRST: the stacks and crankbacks in the captures, from the first that matches.
seen()
{
	local file link

	for file in pcap/*; do
		link=$(basename "$file" .pcap)
		od -An -v -tu1 "$file" | awk -v a="${link%-*}" -v b="${link#*-}" \
			-f "$checkout/selftests/scenarios/lib/stacks.awk"
	done | sort -n | sed -n "/$1/,\$p" | cut -d ' ' -f 2-
}

test_4_7_a_call_with_crankback()
{
	lab 0 "$(figure_4_2);wait converged;expect converged true
		call A.3.3 B.1.2 cbr pcr 150000;expect path A.3.3 B.1.2;wait 10s
		call A.1.2 B.3.3 cbr pcr 250000;expect state active;expect crankbacks 1" --pcap pcap
	seen 'A.1.2 > A.1.1: .*A.3.*A B.1$' >trace

	diff - trace <<-'END'
		A.1.2 > A.1.1: [A.1.2 A.1.1]2 [A.1 A.2 A.3]1 [A B]1
		A.1.1 > A.2.2: [A.1 A.2 A.3]2 [A B]1
		A.2.2 > A.2.3: [A.2.2 A.2.3]2 [A.1 A.2 A.3]2 [A B]1
		A.2.3 > A.3.4: [A.1 A.2 A.3]3 [A B]1
		A.3.4 > A.3.2: [A.3.4 A.3.2 A.3.3]2 [A.1 A.2 A.3]3 [A B]1
		A.3.2 > A.3.3: [A.3.4 A.3.2 A.3.3]3 [A.1 A.2 A.3]3 [A B]1
		A.3.3 > A.3.2: level 96 link A.3.3 to B
		A.3.2 > A.3.4: level 96 link A.3.3 to B
		A.3.4 > A.2.3: level 72 link A.3 to B
		A.2.3 > A.2.2: level 72 link A.3 to B
		A.2.2 > A.1.1: level 72 link A.3 to B
		A.1.1 > A.1.2: level 72 link A.3 to B
		A.1.2 > A.1.1: [A.1.2 A.1.1]2 [A.1 A.2]1 [A B]1
		A.1.1 > A.2.2: [A.1 A.2]2 [A B]1
		A.2.2 > A.2.1: [A.2.2 A.2.1]2 [A.1 A.2]2 [A B]1
		A.2.1 > B.1.1: [A B]2
		B.1.1 > B.1.3: [B.1.1 B.1.3]2 [B.1 B.2 B.3]1 [A B]2
		B.1.3 > B.2.2: [B.1 B.2 B.3]2 [A B]2
		B.2.2 > B.2.1: [B.2.2 B.2.1 B.2.3]2 [B.1 B.2 B.3]2 [A B]2
		B.2.1 > B.2.3: [B.2.2 B.2.1 B.2.3]3 [B.1 B.2 B.3]2 [A B]2
		B.2.3 > B.3.4: [B.1 B.2 B.3]3 [A B]2
		B.3.4 > B.3.1: [B.3.4 B.3.1 B.3.3]2 [B.1 B.2 B.3]3 [A B]2
		B.3.1 > B.3.3: [B.3.4 B.3.1 B.3.3]3 [B.1 B.2 B.3]3 [A B]2
	END
}

# address_of NAME, in a group at level 96
address_of()
{
	figure_4_2 | awk -v name="$1" '$1 == "switch" && $2 == name { print $6 }'
}

test_4_7_1_an_explicit_route()
{
	local name route add path='B.1.2 A.3.3 A.3.1 A.3.4 A.2.3 A.2.2 A.1.1 A.1.2'

	for name in $path; do
		route+=${route:+,}$(address_of "$name")
	done
	add="port host to $(address_of A.1.2) peer-port host cbr pcr 200000 route $route once"
	lab 0 "$(figure_4_2);wait converged;B.1.2: spvc add v vc 0/100 $add;wait 1s
		B.1.2: show spvc v;expect result.state active;B.1.2: spvc del v;wait 1s
		A.3.1: port set to-A.3.4 rate 1000;B.1.2: spvc add w vc 0/100 $add;wait 1s
		B.1.2: show spvc w;expect result.cause 37" --pcap pcap
	seen 'B.1.2 > A.3.3: .B.1.2 A.3.3' >trace

	diff - trace <<-END
		B.1.2 > A.3.3: [$path]2
		A.3.3 > A.3.1: [$path]3
		A.3.1 > A.3.4: [$path]4
		A.3.4 > A.2.3: [$path]5
		A.2.3 > A.2.2: [$path]6
		A.2.2 > A.1.1: [$path]7
		A.1.1 > A.1.2: [$path]8
		B.1.2 > A.3.3: [$path]2
		A.3.3 > A.3.1: [$path]3
		A.3.1 > A.3.3: level 96 link A.3.1 to A.3.4
		A.3.3 > B.1.2: level 96 link A.3.1 to A.3.4
	END
}

# UNI scope 8 stands for level 64. Here the way by A.1.2 and A.3 is made the best.
test_4_8_anycast_with_scopes()
{
	local g1=c5.0079.0000.0000.0000.0000.0000.00a0.3e00.0001
	local call="port host to $g1.00 peer-vc any once"

	lab 0 "$(figure_4_2 | sed 's/A.3.2 weight 90000/A.3.2 weight 1/; s/ rate 10000/ weight 99999/')
		B.2.1: address add $g1 port host scope 80;B.2.3: address add $g1 port host scope 64
		wait converged;A.1.1: spvc add far vc 0/100 $call scope 8;wait 1s
		A.1.1: spvc add near vc 0/101 $call scope 7;wait 1s
		A.1.1: show spvcs;expect result.0.state active;expect result.1.cause 3
		B.2.3: show connections;expect result.length 1;expect result.0.b.port host
		B.1.3: explain $g1.00 scope 4;expect result.routable true
		B.2.2: explain $g1.00;expect result.hops 1
		A.1.1: scope set 7 level 64;A.1.1: explain $g1.00 scope 7;expect result.routable true" \
		--pcap pcap
	seen 'A.1.1 > A.1.2: .*A.3.*A B.1$' | grep -E '^(A.1.1|B.1.2|B.1.1|B.2.2) ' >trace

	diff - trace <<-'END'
		A.1.1 > A.1.2: [A.1.1 A.1.2]2 [A.1 A.3]1 [A B]1
		B.1.2 > B.1.3: [B.1.2 B.1.3]2 [B.1 B.2]1 [A B]2
		B.2.2 > B.2.1: [B.2.2 B.2.1 B.2.3]2 [B.1 B.2]2 [A B]2
	END
}

run_tests
