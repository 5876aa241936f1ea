# SPDX-License-Identifier: GPL-2.0
#
# Reads the capture of the link between switches a and b, with none of the product's code, and
# prints the time, the DTL stack of each SETUP, and the crankback of each clearing message.
# Nodes are named as in PNNI Figure 4-2, from octets 9, 12 and 19 of their switches' addresses.
#
#     od -An -v -tu1 A-B.pcap | awk -v a=A -v b=B -f stacks.awk

function big(at, len,	value)
{
	while (len--)
		value = 256 * value + octet[at++]
	return value
}

function little(at)
{
	return octet[at] + 256 * (octet[at + 1] + 256 * (octet[at + 2] + 256 * octet[at + 3]))
}

function node(at,	name)
{
	name = sprintf("%X", octet[at + 10])
	if (octet[at + 1] >= 96)
		name = name "." octet[at + 13]
	return octet[at + 1] == 160 ? name "." octet[at + 20] : name
}

function dtl(at, end,	text, i)
{
	for (i = at + 2; i < end; i += 27)
		text = text (text ? " " : "") node(i + 1)
	return "[" text "]" (big(at, 2) / 27 + 1)
}

function crankback(at,	type)
{
	type = octet[at + 1]
	if (type == 2)
		return " blocked at this end"
	return " level " octet[at] (type == 3 ? " node " node(at + 2) : \
					       " link " node(at + 2) " to " node(at + 28))
}

# The bottom of the stack comes first in a message, and last in the text.
function elements(at, end,	text, len)
{
	for (; at + 4 <= end && octet[at]; at += 4 + len) {
		len = big(at + 2, 2)
		if (octet[at] == 226)
			text = " " dtl(at + 4, at + 4 + len) text
		if (octet[at] == 225)
			text = crankback(at + 4)
	}
	return text
}

{
	for (i = 1; i <= NF; i++)
		octet[count++] = $i
}

END {
	for (at = 24; at < count; at += 16 + little(at + 8)) {
		message = at + 20
		if (big(at + 18, 2) != 5 || octet[message] != 240)
			continue
		text = elements(message + 9, message + 9 + big(message + 7, 2))
		if (text)
			printf "%d.%06d %s:%s\n", little(at), little(at + 4),
			       (octet[at + 16] >= 128 ? a " > " b : b " > " a), text
	}
}
