# SPDX-License-Identifier: GPL-2.0
#
# Judges a hierarchy by its switches' configuration files alone, as the switches would build it.
# Prints the figures that pnnilab should have reported, or else each fault.
#
#     awk -v size=N -f hierarchy.awk DIR/*.conf

function fault(text)
{
	print text >"/dev/stderr"
	faults++
}

function larger(a, b)
{
	return a > b ? a : b
}

FNR == 1 { name = $3; names[name]; level[name, 0] = 96; top[name] = 0 }
$2 == "address" { gsub(/\./, "", $3); address[name] = $3 }
$2 == "level" { level[name, 0] = $3 }
$1 == "port" { from[++links] = name; to[links] = $15 }
$(NF - 1) == "parent-level" {
	node = $2 == "node" ? $3 : 0
	if (node != top[name] || $NF >= level[name, node] || $(NF - 2) < 1 || $(NF - 2) > 49)
		fault(name ": " $0)
	priority[name, node] = $(NF - 2)
	level[name, ++top[name]] = $NF
}

function group_of(name, node)
{
	return level[name, node] ":" substr(address[name], 1, level[name, node] / 4)
}

function member_of(name, node)
{
	return node ? group_of(name, node - 1) : name
}

# Whichever switch runs a node, it must be the same node.
function seat(name, node,    group, member, place)
{
	group = group_of(name, node)
	member = member_of(name, node)
	place = group " " priority[name, node]
	if (!(member in placed)) {
		placed[member] = place
		members[group, ++count[group]] = member
		rank[member] = priority[name, node]
	}
	if (placed[member] != place)
		fault(member " is both " placed[member] " and " place)
	if (group in is_top && is_top[group] != (node == top[name]))
		fault(group " is the top for only some")
	is_top[group] = node == top[name]
	node_in[name, group] = member
	used[level[name, node]]
}

function join(a, b,    node, group)
{
	for (node = 0; node <= top[a]; node++) {
		group = group_of(a, node)
		if ((b, group) in node_in) {
			peers[node_in[a, group]] = peers[node_in[a, group]] " " node_in[b, group]
			return
		}
	}
	fault(a " and " b " share no peer group")
}

# Returns the sum of the distances.
function search(group, start,    queue, depth, head, tail, next_to, i, sum)
{
	depth[queue[tail = 1] = start] = 1
	for (head = 1; head <= tail; head++)
		for (i = split(peers[queue[head]], next_to); i; i--)
			if (!(next_to[i] in depth))
				sum += depth[queue[++tail] = next_to[i]] = depth[queue[head]] + 1
	if (tail != count[group])
		fault(group " is not connected")
	if (depth[queue[tail]] > (group ~ /^96:/ && is_top[group] ? 20 : 14))
		fault(group " is too wide")
	widest = larger(widest, depth[queue[tail]])
	return sum
}

function judge(group,    i, member, sum, least, favourites, favourite_sum)
{
	largest = larger(largest, count[group])
	if (count[group] > size || (count[group] == 1 && !is_top[group]))
		fault(group " has " count[group] " members")
	for (i = 1; i <= count[group]; i++) {
		member = members[group, i]
		sum = search(group, member)
		least = i == 1 || sum < least ? sum : least
		if (rank[member] == 49) {
			favourites++
			favourite_sum = sum
		}
	}
	if (!is_top[group] && (favourites != 1 || favourite_sum != least))
		fault(group " has no one favourite in its centre")
}

function check_switch(name,    node, known, bits, group)
{
	if (prefixes[substr(address[name], 1, 26)]++ || esis[substr(address[name], 27, 12)]++)
		fault(name " shares its prefix or its ESI")
	for (node = 0; node <= top[name]; node++)
		known += count[group_of(name, node)]
	most_known = larger(most_known, known)
	for (bits in used) {
		group = bits ":" substr(address[name], 1, bits / 4)
		if (group in count && !((name, group) in node_in))
			fault(name " is under the summary of " group ", but not in it")
	}
}

END {
	for (name in names)
		for (node = 0; node <= top[name]; node++)
			seat(name, node)
	for (i = 1; i <= links; i++)
		join(from[i], to[i])
	for (group in count) {
		judge(group)
		groups++
	}
	for (name in names)
		check_switch(name)
	for (bits in used)
		levels++
	print levels, groups, largest, widest, most_known
	exit faults > 0
}
