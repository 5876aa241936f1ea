// SPDX-License-Identifier: GPL-2.0
/* The codecs of routing, against octets written from the tables of PNNI 5.14. */
#include "unit/lib/routing_script.h"

/* Cisco's guide OL-1969-01, "show atm pnni database": length 52, sequence 3331, checksum 18077. */
#define NODE "60a04700918100000000e04facb40100e04facb40100"
#define GROUP "604700918100000000e04facb400"
#define CISCO_ADDRESSES "00e0 0020 8000 0000 00000000 00 10 0001 68 4700918100000000e04facb401 0000"
#define CISCO_PTSP                      \
	"0002 0060 01010100" NODE GROUP \
	"0040 0034 00e0 0000 00000002 00000d03 469d 0e10" CISCO_ADDRESSES

#define OTHER "38a0 47000000000000000000000001 000000000001 00"
#define ACKS                                                                   \
	"0003 0064 01010100 0180 0034" NODE "0002 00000001 00000005 abcd 0e10" \
	"00000102 fffffffe 0001 0000 0180 0028" OTHER "0001 00000003 00000004 0005 0006"
#define SUMMARY                                                      \
	"0004 004c 01010100 6000 0000 00c0ffee 0200 003c" NODE GROUP \
	"0000 0001 0120 0000 00000007 00000009 1234 0708"
#define REQUEST "0005 002c 01010100 0201 0024" NODE "0002 00000001 80000000"

#define METRICS "0000 000013b0 000563b7 00050000 0000009a 0000008a 000a 0008"
#define LINK_HEAD "8000" OTHER "00000005 00000006 00000007"
#define LINK                                                                                \
	"0120 0074" LINK_HEAD "0080 0020 8801" METRICS "0080 002c 6000" METRICS "00a0 000c" \
	"000003e8 00000280"
#define NODAL_HEAD "47000000000000000000000001 000000000001 00 32 c0" NODE
#define NODAL                                    \
	"0061 0084" NODAL_HEAD "00c0 0054" OTHER \
	"47000000000000000000000001 000000000001 02" GROUP NODE "0000"
#define EXTERIOR                                                                              \
	"0100 0058 0000 0000 00000009 30 03 0002 0c 4560 00 0000 0000 0080 0020 8000" METRICS \
	"0081 0020 4000" METRICS

struct seen {
	u32 nodals, links, prefixes;
	struct nodal_info info;
	struct horizontal_link link;
	struct reachability how;
	struct prefix prefix[4];
	bool sound;
};

/* On the heap and of the exact size, so that a read past the end is caught. */
static u8 *octets_of(const char *hex, u32 *len)
{
	u8 buffer[512];
	struct writer w = wr_init(buffer, sizeof(buffer));

	put_hex(&w, hex);
	*len = w.len;
	return xmemdup(buffer, w.len);
}

static void assert_octets(const void *data, u32 len, const char *hex)
{
	u32 wanted_len;
	u8 *wanted = octets_of(hex, &wanted_len);

	assert_int_equal(len, wanted_len);
	assert_memory_equal(data, wanted, len);
	free(wanted);
}

static void see_nodal(const struct nodal_info *info, void *arg)
{
	((struct seen *)arg)->nodals++;
	((struct seen *)arg)->info = *info;
}

static void see_link(const struct horizontal_link *link, void *arg)
{
	((struct seen *)arg)->links++;
	((struct seen *)arg)->link = *link;
}

static void see_prefix(const struct prefix *prefix, const struct reachability *how, void *arg)
{
	struct seen *seen = arg;

	seen->prefix[seen->prefixes++ % ARRAY_SIZE(seen->prefix)] = *prefix;
	seen->how = *how;
}

static struct seen look_at(const struct ptse *ptse)
{
	static const struct contents_visitor visitor = { see_nodal, see_link,
							 .prefix = see_prefix };
	struct seen seen = {};

	seen.sound = ptse_visit(ptse, &visitor, &seen);
	return seen;
}

static struct seen look(u16 type, u32 id, const char *hex)
{
	u32 len;
	u8 *contents = octets_of(hex, &len);
	struct ptse ptse = { .header = { id, .type = type }, .contents = contents, .len = len };
	struct seen seen = look_at(&ptse);

	free(contents);
	return seen;
}

/* Decodes, and checks that encoding the result gives the same octets. The caller frees them. */
static u8 *decode(const char *hex, struct routing_packet *packet, struct ptse *ptses)
{
	struct packet_builder b;
	u32 len;
	u8 *octets = octets_of(hex, &len);

	assert_null(routing_packet_open(packet, octets, len));
	builder_begin(&b, packet->type, PNNI_MAX_PACKET);
	for (u32 i = 0; i < packet->count; i++)
		assert_true(routing_packet_next(packet, &ptses[i]) && builder_add(&b, &ptses[i]));
	if (packet->type == PACKET_SUMMARY)
		builder_set_summary(&b, &packet->summary);
	assert_octets(b.octets, builder_end(&b), hex);
	return octets;
}

static void cisco_ptse(void **state)
{
	struct routing_packet packet;
	struct ptse ptse = {};
	u8 *octets = decode(CISCO_PTSP, &packet, &ptse);
	struct seen seen = look_at(&ptse);

	assert_string_equal(node_id_text(&ptse.node).s, NODE);
	assert_string_equal(peer_group_text(&ptse.peer_group).s, GROUP);
	assert_int_equal(ptse.header.type, 224);
	assert_int_equal(ptse.header.id, 2);
	assert_int_equal(ptse.header.sequence, 3331);
	assert_int_equal(PTSE_HEADER_LEN + ptse.len, 52);
	assert_int_equal(ptse_checksum(&ptse), 18077);
	assert_true(ptse_checksum_valid(&ptse));
	assert_true(seen.sound && seen.how.carries_paths && !seen.how.exterior);
	assert_int_equal(seen.prefixes, 1);
	assert_string_equal(prefix_text(&seen.prefix[0]).s, "47.0091.8100.0000.00e0.4fac.b401/104");
	free(octets);
}

static void checksum_covers_all_but_the_lifetime(void **state)
{
	u32 len;
	u8 *octets = octets_of(CISCO_PTSP, &len);

	for (u32 bit = 8 * PACKET_HEADER_LEN; bit < 8 * len; bit++) {
		struct routing_packet packet;
		struct ptse ptse;

		octets[bit / 8] ^= BIT(bit % 8);
		assert_int_equal(!routing_packet_open(&packet, octets, len) &&
					 routing_packet_next(&packet, &ptse) &&
					 ptse_checksum_valid(&ptse),
				 bit / 8 == 62 || bit / 8 == 63);
		octets[bit / 8] ^= BIT(bit % 8);
	}
	free(octets);
}

static void instances_are_ordered(void **state)
{
	static const struct ptse_header rising[] = {
		{ .sequence = 1, .checksum = 1, .lifetime_s = 900 },
		{ .sequence = 1, .checksum = 0xffff, .lifetime_s = 5 },
		{ .sequence = 1, .checksum = 0, .lifetime_s = 0 },
		{ .sequence = 0x80000002, .lifetime_s = 1 },
	};
	struct ptse_header aged = rising[0], other_flush = rising[2];

	for (u32 i = 0; i < ARRAY_SIZE(rising); i++)
		for (u32 j = 0; j < i; j++)
			assert_true(ptse_compare(&rising[i], &rising[j]) > 0 &&
				    ptse_compare(&rising[j], &rising[i]) < 0);
	aged.lifetime_s = 1;
	other_flush.checksum = 9;
	assert_int_equal(ptse_compare(&aged, &rising[0]), 0);
	assert_int_equal(ptse_compare(&other_flush, &rising[2]), 0);
}

static void assert_header(const struct ptse *ptse, struct ptse_header wanted)
{
	assert_int_equal(ptse->header.id, wanted.id);
	assert_int_equal(ptse->header.sequence, wanted.sequence);
	assert_int_equal(ptse->header.type, wanted.type);
	assert_int_equal(ptse->header.checksum, wanted.checksum);
	assert_int_equal(ptse->header.lifetime_s, wanted.lifetime_s);
}

static void lists_of_ptses(void **state)
{
	struct routing_packet packet;
	struct ptse ptses[3] = {};

	free(decode(ACKS, &packet, ptses));
	assert_header(&ptses[0], (struct ptse_header){ 1, 5, 0, 0xabcd, .lifetime_s = 3600 });
	assert_header(&ptses[1], (struct ptse_header){ 258, 0xfffffffe, .checksum = 1 });
	assert_octets(&ptses[1].node, 22, NODE);
	assert_octets(&ptses[2].node, 22, OTHER);

	free(decode(SUMMARY, &packet, ptses));
	assert_int_equal(packet.summary.flags, SUMMARY_MORE | SUMMARY_MASTER);
	assert_int_equal(packet.summary.sequence, 0xc0ffee);
	assert_header(&ptses[0], (struct ptse_header){ 7, 9, 288, 0x1234, .lifetime_s = 1800 });
	assert_octets(&ptses[0].peer_group, 14, GROUP);

	free(decode(REQUEST, &packet, ptses));
	assert_int_equal(packet.count, 2);
	assert_header(&ptses[1], (struct ptse_header){ .id = 0x80000000 });
}

/* The number of PTSEs in it, or -1. */
static int count_in(const u8 *data, u32 len)
{
	u8 *exact = xmemdup(data, len);
	struct routing_packet packet;
	const char *fault = routing_packet_open(&packet, exact, len);

	free(exact);
	return fault ? -1 : (int)packet.count;
}

static void packets_cut_short(void **state)
{
	/* With the length field mended, a cut between two groups leaves a sound packet. */
	static const struct {
		const char *hex;
		u32 sound[2];
	} cases[] = { { CISCO_PTSP, { 44, 44 } },
		      { ACKS, { 8, 60 } },
		      { SUMMARY, { 16, 16 } },
		      { REQUEST, { 8, 8 } } };

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		u32 len;
		u8 *octets = octets_of(cases[i].hex, &len);

		for (u32 cut = 0; cut < len; cut++) {
			octets[3] = len;
			assert_int_equal(count_in(octets, cut), -1);
			octets[3] = cut;
			assert_int_equal(count_in(octets, cut) >= 0,
					 cut == cases[i].sound[0] || cut == cases[i].sound[1]);
		}
		free(octets);
	}
}

static void odd_packets(void **state)
{
	static const struct {
		const char *hex;
		int count;
	} cases[] = {
		{ "0005 0028 01010100 0201 0020" NODE "0002 00000001", -1 },
		{ "0005 000c 01010100 0201 0000", -1 },
		{ "0005 000e 01010100 0280 0006 0000", -1 },
		{ "0002 003c 01010100" NODE GROUP "0040 0010 00e0 0000 00000002 00000d03", -1 },
		{ "0001 0008 01010100", -1 },
		{ "0006 0008 01010100", -1 },
		/* Other groups, groups with no items, and groups inside a list are passed over. */
		{ "0005 0050 01010100 0280 0008 00000000 0201 001c" NODE "0000 0201 0024" NODE
		  "0001 00000001 0777 0004",
		  1 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		u32 len;
		u8 *octets = octets_of(cases[i].hex, &len);

		assert_int_equal(count_in(octets, len), cases[i].count);
		free(octets);
	}
}

static void builder_keeps_to_its_limits(void **state)
{
	struct ptse one = make_ptse(1, 1, 1, 0, NULL), other = make_ptse(2, 1, 1, 0, NULL);
	struct packet_builder b;

	builder_begin(&b, PACKET_PTSP, PNNI_MAX_PACKET);
	assert_true(builder_add(&b, &one));
	assert_false(builder_add(&b, &other));

	builder_begin(&b, PACKET_ACK, 0);
	assert_true(builder_add(&b, &one));
	assert_false(builder_add(&b, &one));

	builder_begin(&b, PACKET_REQUEST, ~0U);
	while (builder_add(&b, &one))
		;
	assert_int_equal(builder_end(&b), PNNI_MAX_PACKET);
	assert_int_equal(count_in(b.octets, PNNI_MAX_PACKET), (8192 - 8 - 28) / 4);
}

static void horizontal_link(void **state)
{
	struct seen seen = look(IG_HORIZONTAL_LINK, 9, LINK);
	const struct raig *cbr = &seen.link.outgoing.of[CATEGORY_CBR];
	const struct raig *vbr = &seen.link.outgoing.of[CATEGORY_NRT_VBR];
	u8 octets[256];
	struct writer w = wr_init(octets, sizeof(octets));

	assert_true(seen.sound && seen.links == 1 && seen.link.outgoing.carries_paths);
	assert_octets(&seen.link.remote, 22, OTHER);
	assert_true(seen.link.remote_port == 5 && seen.link.port == 6 && seen.link.token == 7);
	assert_int_equal(seen.link.outgoing.usable, 0x1f & ~BIT(CATEGORY_ABR));
	assert_true(cbr->weight == 5040 && cbr->max_cps == 353207 && cbr->available_cps == 327680);
	assert_true(cbr->ctd_us == 154 && cbr->cdv_us == 138);
	assert_true(cbr->clr0_exponent == 10 && cbr->clr01_exponent == 8);
	assert_true(cbr->counts_clp1 && !cbr->has_gcac && !vbr->counts_clp1 && vbr->has_gcac);
	assert_true(vbr->margin_cps == 1000 && vbr->variance_256ths == 640);
	horizontal_link_put(&w, &seen.link);
	assert_octets(octets, w.len, LINK);
}

static void nodal_information(void **state)
{
	struct seen seen = look(IG_NODAL_INFO, 1, NODAL);
	u8 octets[256];
	struct writer w = wr_init(octets, sizeof(octets));

	assert_true(seen.sound && seen.nodals == 1 && seen.info.has_binding);
	assert_int_equal(seen.info.priority, 50);
	assert_int_equal(seen.info.flags, NODAL_LEADER | NODAL_RESTRICTED_TRANSIT);
	assert_octets(&seen.info.preferred_leader, 22, NODE);
	assert_octets(&seen.info.parent.peer_group, 14, GROUP);
	nodal_info_put(&w, &seen.info);
	assert_octets(octets, w.len, NODAL);

	assert_int_equal(look(IG_NODAL_INFO, 2, NODAL).nodals, 0);
	assert_int_equal(look(IG_NODAL_INFO, 1, NODAL NODAL).nodals, 1);
}

static void reachable_addresses(void **state)
{
	struct seen seen = look(IG_EXTERIOR_ADDRESSES, 3, EXTERIOR);
	u8 octets[256];
	struct writer w = wr_init(octets, sizeof(octets));

	assert_true(seen.sound && seen.prefixes == 2 && seen.how.exterior);
	assert_true(seen.how.port == 9 && seen.how.scope == 48);
	assert_string_equal(prefix_text(&seen.prefix[0]).s, "45.60/12");
	assert_int_equal(seen.prefix[1].bits, 0);
	assert_int_equal(seen.how.outgoing.usable, BIT(CATEGORY_CBR));
	assert_int_equal(seen.how.incoming.usable, BIT(CATEGORY_RT_VBR));
	reachability_put(&w, &seen.how, seen.prefix, 2);
	assert_octets(octets, w.len, EXTERIOR);

	/* A prefix longer than its entry, or than an address, spoils only itself. */
	seen = look(IG_INTERNAL_ADDRESSES, 3, "00e0 0014 0000 0000 00000000 00 02 0002 0947 0847");
	assert_true(!seen.sound && seen.prefixes == 1);
	seen = look(IG_INTERNAL_ADDRESSES, 3,
		    "00e0 0028 0000 0000 00000000 00 18 0001 99" NODE "00");
	assert_true(!seen.sound && !seen.prefixes);
	assert_false(
		look(IG_INTERNAL_ADDRESSES, 3, "00e0 0010 0000 0000 00000000 0000 ffff").sound);
}

static void contents_cut_short(void **state)
{
	static const struct {
		const char *hex;
		u16 type;
		u32 sound[2];
	} cases[] = { { LINK, IG_HORIZONTAL_LINK, { 40, 72 } },
		      { NODAL, IG_NODAL_INFO, { 48, 48 } },
		      { EXTERIOR, IG_EXTERIOR_ADDRESSES, { 24, 56 } } };

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		u32 len;
		u8 *whole = octets_of(cases[i].hex, &len);

		for (u32 cut = 1; cut < len; cut++) {
			struct ptse ptse = { .header = { 1, .type = cases[i].type }, .len = cut };
			struct seen seen;

			whole[3] = cut;
			ptse.contents = xmemdup(whole, cut);
			seen = look_at(&ptse);
			assert_int_equal(seen.sound,
					 cut == cases[i].sound[0] || cut == cases[i].sound[1]);
			assert_int_equal(seen.nodals || seen.links || seen.prefixes, seen.sound);
			free((void *)ptse.contents);
		}
		free(whole);
	}
}

static void unknown_groups_go_by_their_tags(void **state)
{
	static const struct {
		const char *hex;
		u32 links;
		u8 usable;
	} cases[] = {
		{ "7777 0004 0120 0048" LINK_HEAD "0080 0020 8000" METRICS, 1, 1 },
		{ "0120 0048" LINK_HEAD "0080 0020 8000" METRICS "8777 0004", 0, 0 },
		{ "0120 004c" LINK_HEAD "6777 0004 0080 0020 8000" METRICS, 1, 1 },
		{ "0120 002c" LINK_HEAD "8777 0004 0120 0028" LINK_HEAD, 1, 0 },
		/* In a RAIG it costs that RAIG, and a later one does not stand in. */
		{ "0120 006c" LINK_HEAD "0080 0024 8000" METRICS "8777 0004 0080 0020 c000" METRICS,
		  1, 2 },
		/* The tags of a known group mean nothing, but out of place it is unknown. */
		{ "8280 0004 8061 0004 8120 0048" LINK_HEAD "8080 0020 8000" METRICS, 1, 1 },
		{ "0120 0048" LINK_HEAD "8081 0020 8000" METRICS, 0, 0 },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct seen seen = look(IG_HORIZONTAL_LINK, 5, cases[i].hex);

		assert_true(seen.sound);
		assert_int_equal(seen.links, cases[i].links);
		assert_int_equal(seen.link.outgoing.usable, cases[i].usable);
	}
	assert_int_equal(look(IG_NODAL_INFO, 1, "0061 0034" NODAL_HEAD "8777 0004").nodals, 0);
	assert_int_equal(look(IG_INTERNAL_ADDRESSES, 5, LINK).links, 0);
	assert_int_equal(look(0x777, 5, CISCO_ADDRESSES).prefixes, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(cisco_ptse),
		cmocka_unit_test(checksum_covers_all_but_the_lifetime),
		cmocka_unit_test(instances_are_ordered),
		cmocka_unit_test(lists_of_ptses),
		cmocka_unit_test(packets_cut_short),
		cmocka_unit_test(odd_packets),
		cmocka_unit_test(builder_keeps_to_its_limits),
		cmocka_unit_test(horizontal_link),
		cmocka_unit_test(nodal_information),
		cmocka_unit_test(reachable_addresses),
		cmocka_unit_test(contents_cut_short),
		cmocka_unit_test(unknown_groups_go_by_their_tags),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
