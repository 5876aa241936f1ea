#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# GML and GraphML files, and files of every kind as editors save them.
# shellcheck disable=SC2317 # the tests are called by name

# shellcheck source=selftests/scenarios/lib/harness.sh
. "$(dirname "$0")/lib/harness.sh"
samples=$checkout/selftests/scenarios/lib

tour='wait converged;expect converged true
	call Zürich n5;expect path n0 n1 n2 n5;call AT&T n7;expect state active
	call n0 n7;expect cause 3;"New York": show bandwidth;n5: show bandwidth'

# bad FILE MESSAGE: the file is standard input.
bad()
{
	cat >"$1"
	lab 2 'echo ran' "$1"
	grep "^$1$2" err || { echo "no '$2' in: $(<err)"; false; }
	[[ ! -s out && $(wc -l <err) == 1 ]]
}

graphml()
{
	printf '<graphml>\n<graph edgedefault="%s">\n' "$1"
	printf '%s\n' "${@:2}" '</graph></graphml>'
}

# From Zürich to New York it is 6,323 km.
test_rates_delays_and_names()
{
	local file

	for file in "$samples"/sample.{gml,graphml}; do
		lab 0 "$tour" -j "$file"
		holds '.[4] | .switch == "n1" and (.result[1:] | map([.port, .rate_cps]) ==
			[["to-n0", 365566], ["to-n0.2", 16777215], ["to-n2", 1]])'
		holds '.[4].result | (.[1].delay_us - 6323 * 5 | fabs) < 10 and .[3].delay_us == 10'
		holds '.[5].result[1] | .rate_cps == 353207 and .delay_us == 10'
		[[ $(wc -l <err) == 3 ]]
		grep 'note: self-loops skipped: 1, first at n2 (None)' err
		grep 'note: coordinates ignored.*: 1, first at n5' err
		grep 'note: speeds ignored.*: 1, first at n2' err
		lab 2 'call None n0' "$file"
		grep "^t.lab:1: 2 switches have the label 'None'; name one: n2 n5$" err
	done
}

test_a_network_alone_converges()
{
	cp "$samples/sample.gml" NET.GML
	"$pnnilab" NET.GML >out
	[[ $(<out) == $'NET.GML: 6 switches, 5 links\nconverged in '*' s' ]]
}

# resave FORM: from standard input to standard output.
resave()
{
	case $1 in
	mark) printf '\xef\xbb\xbf'; cat ;;
	crlf) sed 's/$/\r/' ;;
	cr) tr '\n' '\r' ;;
	tabs) sed 's/^ */\t/; s/$/\t/' ;;
	unended) printf %s "$(cat)" ;;
	*) iconv -f UTF-8 -t "$1" ;;
	esac
}

test_the_way_a_file_is_saved_changes_nothing()
{
	local form kind

	lab 0 "$tour" -j "$samples/sample.gml"
	for form in mark crlf cr tabs unended UTF-16 UTF-16LE UTF-16BE LATIN1; do
		resave "$form" <t.lab >saved.lab
		for kind in gml graphml; do
			resave "$form" <"$samples/sample.$kind" >"saved.$kind"
			"$pnnilab" -j "saved.$kind" saved.lab | diff out -
		done
	done
}

test_keywords_are_in_any_case_and_names_are_not()
{
	local script='generate ring 3 rate ds3 delay 1ms;wait converged timeout 1min
		expect converged true;link down n0 n1;all: set hello-interval 5s;wait converged
		spvc n0 n1 cbr pcr 9 as v;expect path has n2;expect path.length 3;send v count 1
		controller kill n0;controller start n0;n0: show settings;status v;release v'

	lab 0 "$script" -j
	mv out lower
	lab 0 "$(sed -E 's/.*/\U&/; s/\b(N[0-9]|V)\b/\L&/g' <<<"$script")" -j
	diff lower out
	refused 2 "no switch named 'A'" 'switch a;stop A'
	refused 1 "keyword" 'switch Down'
}

test_entities_and_declared_encodings()
{
	echo 'graph [ node [ id 1 label "K&ouml;ln &#x141;&#243;d&#378; &quot;" ] # the first
		node [ id 2 label "R&D &amp;lt; #2" ] edge [ source 1 target 2 ] ]' >a.gml
	lab 0 'wait converged;call n1 n2' a.gml
	grep -F 'path n1 (Köln Łódź ") n2 (R&D &lt; #2)' out

	{ echo '<?xml version="1.0" encoding="ISO-8859-2"?>'; graphml undirected '<node id="Łódź"/>'; } |
		iconv -f UTF-8 -t ISO-8859-2 >b.graphml
	lab 0 'Łódź: show ports;expect switch n__d_' b.graphml
}

test_any_id_makes_a_name()
{
	local long=a-name-that-is-far-too-long-for-any-switch

	graphml undirected '<edge source="a b" target="a_b"/>' '<node id="a b"/><node id="a_b"/>' \
		"<node id='$long-1'/><node id='$long-2'/><node id='${long::30}'/>" \
		"<edge source='a_b' target='$long-1'/><edge source='a_b' target='$long-2'/>" \
		"<edge source='a_b' target='${long::30}'/>" >a.graphml
	lab 0 "wait converged;call \"a b\" $long-2;a_b: show neighbors;expect result.length 4" -j a.graphml
	holds ".[1].path == [\"na_b.2\", \"na_b\", \"n${long::24}.2\"]"
	grep 'note: ids changed to make a name: 3' err
}

test_opposite_edges_are_one_link()
{
	echo 'graph [ directed 1 node [ id 0 ] node [ id 1 ] node [ id 2 ]
		edge [ source 0 target 1 LinkSpeedRaw 848 ] edge [ source 0 target 1 ]
		edge [ source 1 target 0 LinkSpeedRaw 424 ] edge [ source 2 target 1 ] ]' >a.gml
	lab 0 'n1: show bandwidth' -j a.gml
	holds '.[0].result[1:] | map([.port, .rate_cps]) ==
		[["to-n0", 1], ["to-n0.2", 353207], ["to-n2", 353207]]'
	graphml directed '<node id="0"/><node id="1"/>' \
		'<edge source="0" target="1"/><edge source="1" target="0"/>' >b.graphml
	lab 0 'wait 0' b.graphml
	grep '2 switches, 1 link$' out
}

test_bad_files_have_a_place_and_a_cause()
{
	bad a.gml ': the file is empty' </dev/null
	bad a.gml ': the graph has no nodes' <<<'graph [ ]'
	bad a.gml ':3: Parse error' <<<$'graph [\nnode [ id 1 ]\nnode id ] ]'
	bad a.gml ':2: .*[Dd]uplicate' <<<$'graph [ node [ id 1 ]\nnode [ id 1 ] ]'
	bad a.gml ':2: Unknown target' <<<$'graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]'
	gzip -n <"$samples/sample.gml" | bad a.gml ':1: there is a NUL'
	head -n 15 "$samples/sample.graphml" | bad a.graphml ':16: this is not well-formed XML'
	bad a.graphml ":1: this is not GraphML: .*'html'" <<<'<html/>'
	bad a.graphml ':1: there is no graph' <<<'<graphml/>'
	graphml undirected '<node/>' | bad a.graphml ':3: a node has no id'
	graphml undirected '<node id="a"/>'{,} | bad a.graphml ":4: two nodes have the id 'a'"
	graphml undirected '<node id="a"/>' '<edge source="a" target="b"/>' |
		bad a.graphml ":4: an edge's target is 'b'"
	graphml undirected '<node id="a"><graph/></node>' | bad a.graphml ':3: a graph within'
	graphml undirected '<hyperedge/>' | bad a.graphml ':3: a hyperedge'
	lab 2 'wait 0' absent.gml
	grep '^absent.gml: No such file' err
}

test_limits_are_refused_before_anything_runs()
{
	echo "graph [ $(seq -f 'node [ id %g ]' 0 16384) ]" | bad a.gml ': .* 16385 nodes.* 16384'
	echo "graph [ $(seq -f 'node [ id %g ]' 0 255) $(seq -f 'edge [ source 0 target %g ]' 255) ]" |
		bad a.gml ': a switch has at most 254 links, and n0 would have more'
	echo "graph [ node [ id 0 ] $(yes 'edge [ source 0 target 0 ]' | head -n 131073) ]" |
		bad a.gml ': .* 131073 edges.* 131072'
	truncate -s 65M b.graphml
	lab 2 'wait 0' b.graphml
	grep '^b.graphml: the file is larger than 64 MiB' err
}

test_only_a_part_wider_than_a_dtl_gets_a_warning()
{
	local script

	for script in 'generate line 20;switch alone' 'generate ring 39' 'generate grid 10 11'; do
		lab 0 "$script"
		[[ ! -s err ]]
	done
	for script in 'generate line 21' 'generate ring 40' 'generate grid 11 11' \
		"$(seq -f 'switch s%g' 70);generate line 20;link n0 s70"; do
		lab 0 "$script"
		[[ $(wc -l <err) == 1 ]]
		grep "warning: .* 20 switches.*'hierarchy auto'" err
	done
	grep 'from s70 to n19' err
	lab 0 'generate line 20;switch other level 80;link other n0'
	[[ ! -s err ]]
	lab 0 'generate line 21;switch other level 80;link other n0;link other n20'
	grep 'warning: .* from n0 to n20' err
}

# Types that igraph refuses, self-loops, parallel edges and parts that are not connected.
test_the_topology_zoo()
{
	local name nodes

	[[ -d $zoo/gml ]] || skip "no Topology Zoo: set PNNI_ZOO"
	for name in Abilene Psnc Uninett Interoute Eunetworks; do
		lab 0 'wait converged;expect converged true;all: show bandwidth' -j "$zoo/gml/$name.gml"
		nodes=$(grep -c '^  node \[' "$zoo/gml/$name.gml")
		holds "length == $nodes + 1"
		lab 0 'wait converged;expect converged true' "$zoo/graphml/$name.graphml"
		grep ": $nodes switches" out
	done
}

run_tests
