// SPDX-License-Identifier: GPL-2.0
/* Prefixes: their left-justified form (PNNI 5.2.2.1), and summarisation (5.9). */
#include <stdio.h>

#include "unit/lib/routing_script.h"
#include "unit/lib/typing.h"

static struct prefix prefix(const char *text)
{
	struct prefix parsed;
	struct error err;

	assert_int_equal(words_prefix(&(struct words){ &text, 1 }, "P", &parsed, &err), 0);
	return parsed;
}

static void embedded_numbers_move_left(void **state)
{
	static const char *const cases[][2] = {
		{ "45.0000.1408", "45.1408/24" },
		{ "45.0000.1408.5551.234f", "45.1408.5551.2340/52" },
		{ "45.0000.1408.5551.234f.77", "45.1408.5551.234f.ffff.77/80" },
		{ "45.0001.4080/34", "45.1408/22" },
		{ "45.0000", "45/8" },
		{ "45.1000", "45.1000/24" },
		{ "c3.0049", "c3.49/16" },
		{ "37.0003.1101.2345.67ab", "37.3110.1234.567f.ffab/72" },
		{ "47.0005.80", "47.0005.80/32" },
		{ "0/0", "00/0" },
	};
	struct aesa address = typed_address("45.0000.1408.5551.234f.0000.0001.0203.0405.0607.08");

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct prefix moved = prefix(cases[i][0]);

		for (int again = 0; again < 2; again++) {
			moved = prefix_left_justified(&moved);
			assert_string_equal(prefix_text(&moved).s, cases[i][1]);
		}
	}
	address = aesa_left_justified(&address);
	assert_string_equal(aesa_text(&address).s,
			    "45.1408.5551.234f.ffff.0000.0001.0203.0405.0607.08");
}

static void add(reachables *list, const char *text, bool exterior, u8 scope)
{
	vector_push(list,
		    ((struct reachable){ prefix(text), .exterior = exterior, .scope = scope }));
}

static void the_longest_summary_of_its_kind_decides(void **state)
{
	struct address_summary all[] = {
		{ prefix("47"), false, false },	     { prefix("47.01"), false, true },
		{ prefix("47.0102"), false, false }, { prefix("39"), true, false },
		{ prefix("48"), false, false },	     { prefix("49.01"), false, false },
	};
	address_summaries summaries = { all, .len = ARRAY_SIZE(all) };
	reachables list = {};
	char said[256] = "";

	add(&list, "47.02", false, 80);
	add(&list, "47.03", false, 64); /* the widest scope goes with the summary */
	add(&list, "47.0101", false, 0);
	add(&list, "47.0102.03", false, 72);
	add(&list, "47.0101", true, 0);
	add(&list, "39.01", false, 8);
	add(&list, "39.01", false, 4);
	add(&list, "39.02", true, 96);
	add(&list, "48.01", false, 97); /* out of scope, so its summary has no match */
	add(&list, "49", false, 0);
	reach_summarise(&list, &summaries, 96);
	for (u32 i = 0; i < list.len; i++)
		sprintf(said + strlen(said), "%s%s@%u ", list.at[i].exterior ? "x" : "",
			prefix_text(&list.at[i].prefix).s, list.at[i].scope);
	assert_string_equal(said,
			    "39.01/16@4 47/8@64 47.0102/24@72 49/8@0 x39/8@96 x47.0101/24@0 ");
	vector_free(&list);
}

/* PNNI Tables 29 and 42 */
static void a_transit_network_is_an_exterior_group(void **state)
{
	struct reachable carrier = { .network = { 3, NETWORK_CARRIER_CODE, "288" },
				     .exterior = true,
				     .scope = 80,
				     .port = 7 };
	struct script peer = script_adjacent(*state, 1, 6);
	reachables list = { &carrier, .len = 1 };
	const struct heard *heard;
	const struct ptse *ptse;
	u8 octets[64];
	struct writer w = wr_init(octets, sizeof(octets));

	reach_advertise(peer.node->routing, &list);
	net_run(peer.node->net, 0);
	heard = script_expect(&peer, PACKET_PTSP);
	ptse = &heard->ptses[heard->count - 1];
	put_hex(&w, "0100 001c 8000 0000 00000007 50 01 0000  0130 000c 0004 21 323838 0000");
	assert_int_equal(ptse->len, w.len);
	assert_memory_equal(ptse->contents, octets, w.len);
}

static void many_prefixes_take_several_ptses(void **state)
{
	struct net_node *node = *state;
	struct prefix prefixes[600];
	u32 others;

	net_run(node->net, FP_SEC);
	others = routing_ptse_count(node->routing) - 1;
	for (u32 i = 0; i < ARRAY_SIZE(prefixes); i++)
		prefixes[i] = prefix_of((u8[]){ 0x39, i >> 8, i }, 24);
	net_advertise(node, prefixes, 600);
	net_run(node->net, FP_SEC);
	assert_int_equal(routing_ptse_count(node->routing), others + 3);
	net_advertise(node, prefixes, 256);
	net_run(node->net, FP_SEC);
	assert_int_equal(routing_ptse_count(node->routing), others + 1);
}

/* PNNI 5.7.6 */
static void a_newer_instance_elsewhere_is_flushed_during_a_hold_down(void **state)
{
	struct script peer = script_adjacent(*state, 1, 6);
	struct ptse old = make_ptse(NODE_UNDER_TEST, 2, 50, IG_INTERNAL_ADDRESSES, NULL);
	struct prefix one = prefix("39");
	const struct ptse_header *said;
	const struct heard *heard;
	enum packet_type type;
	struct net_node *node = *state;

	net_run(node->net, 2 * FP_SEC);
	for (u32 count = 1; count < 4; count++) {
		net_advertise(node, &one, count % 2);
		net_run(node->net, 0);
	}
	script_drain(&peer);
	script_send(&peer, PACKET_PTSP, &old, 1);
	net_advertise(node, NULL, 0);
	net_run(node->net, 0);
	while ((heard = script_hear(&peer, &type)) && type != PACKET_PTSP)
		;
	assert_non_null(heard);
	said = heard ? &heard->ptses->header : NULL;
	assert_true(said && said->id == 2 && said->sequence == 50 && ptse_expired(said));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(embedded_numbers_move_left),
		cmocka_unit_test(the_longest_summary_of_its_kind_decides),
		script_test(a_transit_network_is_an_exterior_group),
		script_test(many_prefixes_take_several_ptses),
		script_test(a_newer_instance_elsewhere_is_flushed_during_a_hold_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
