// SPDX-License-Identifier: GPL-2.0
/* Signalling messages and addresses, against other people's octets. */
#include "unit/lib/calls.h"
#include "unit/lib/typing.h"

/*
 * The SETUP that atmsigd 2.5.1 (atm-tools) sent for a UBR call over UNI 4.0, with PNNI's protocol
 * discriminator in the place of 0x09.
 */
static const u8 atmsigd_setup[] = {
	0xf0, 0x03, 0x00, 0x00, 0x01, 0x05, 0x80, 0x00, 0x58, 0x58, 0x80, 0x00, 0x09, 0x05,
	0x8c, 0x23, 0xe4, 0x81, 0x23, 0xe4, 0x84, 0x00, 0x59, 0x80, 0x00, 0x09, 0x84, 0x05,
	0x63, 0xb7, 0x85, 0x05, 0x63, 0xb7, 0xbe, 0x5e, 0x80, 0x00, 0x02, 0x90, 0x80, 0x70,
	0x80, 0x00, 0x15, 0x82, 0x47, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
	0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x02, 0x00, 0x6c, 0x80, 0x00, 0x15,
	0x82, 0x47, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00,
	0x00, 0x00, 0x00, 0x00, 0x00, 0x01, 0x00, 0x5c, 0x80, 0x00, 0x02, 0x00, 0x00,
};

static struct message_room room;

static void reads_a_setup_of_atmsigd(void **state)
{
	struct traffic traffic;
	struct message msg;

	assert_null(
		message_decode(&msg, &room, DIALECT_PNNI, atmsigd_setup, sizeof(atmsigd_setup)));
	assert_true(message_get_traffic(&msg, &traffic));
	assert_int_equal(traffic.category, CATEGORY_UBR);
	assert_int_equal(traffic.flow[BACKWARD].pcr_cps, 353207);
	assert_string_equal(aesa_text(&msg.called).s,
			    "47.0000.0000.0000.0000.0000.0000.0000.0000.0002.00");
	assert_int_equal(msg.calling.octets[18], 1);
	assert_int_equal(msg.carried_len, sizeof(atmsigd_setup) - SIG_HEADER_LEN);
	assert_memory_equal(msg.carried, atmsigd_setup + SIG_HEADER_LEN, msg.carried_len);

	/* All that it lacks, as a message of PNNI, is a DTL. */
	assert_int_equal(msg.fault.value, CAUSE_IE_MISSING);
	assert_int_equal(msg.fault.diagnostic[0], IE_DTL);
}

static void writes_a_vbr_contract(void **state)
{
	const struct traffic asked = { CATEGORY_RT_VBR, .flow = { { 1000, 500, .mbs_cells = 20 },
								  { 30, 10, .mbs_cells = 2 } } };
	struct message msg = { .type = MSG_SETUP, .reference = 1 };
	u8 octets[128], wanted[128];
	struct writer w = wr_init(octets, sizeof(octets));
	struct traffic read;

	message_set_traffic(&msg, &asked);
	message_encode(&w, &msg);
	assert_int_equal(w.len, spell("000001 05 59 80 0018 84 0003e8 85 00001e 90 0001f4 91 00000a"
				      "b0 000014 b1 000002 5e 80 0003 10 89 80" QOS,
				      wanted, sizeof(wanted)));
	assert_memory_equal(octets, wanted, w.len);
	assert_null(message_decode(&msg, &room, DIALECT_PNNI, octets, w.len));
	assert_true(message_get_traffic(&msg, &read));
	assert_memory_equal(&read, &asked, sizeof(read));
}

/* The node of the Cisco MGX 8850 Hello in test_hello.c. */
static void derives_the_ids_that_cisco_does(void **state)
{
	struct aesa address = typed_address("47.009181000000003094.09F3B8.00309409f3b8.01");
	struct node_identity node = identity_of(&address, 56);

	assert_string_equal(node_id_text(&node.id).s,
			    "38a04700918100000000309409f3b800309409f3b801");
	assert_string_equal(peer_group_text(&node.peer_group).s, "3847009181000000000000000000");
}

static void cuts_prefixes_within_an_octet(void **state)
{
	const struct aesa address = { { 0x47, 0xff } }, other = { { 0x47, 0xdf } };
	struct prefix prefix = prefix_of(address.octets, 11);

	assert_string_equal(prefix_text(&prefix).s, "47.e0/11");
	assert_true(prefix_matches(&prefix, &address));
	assert_false(prefix_matches(&prefix, &other));
}

/* Saved configurations on other switches name this address by way of peer-port. */
static void port_addresses_never_change(void **state)
{
	struct aesa address = typed_address("47.0091.8100.0000.0060.3e5a.4501.0060.3e5a.4501.00");

	address = port_address(&address, "host");
	assert_string_equal(aesa_text(&address).s,
			    "47.0091.8100.0000.0060.3e5a.4501.023c.30ee.9a67.00");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reads_a_setup_of_atmsigd),
		cmocka_unit_test(writes_a_vbr_contract),
		cmocka_unit_test(derives_the_ids_that_cisco_does),
		cmocka_unit_test(cuts_prefixes_within_an_octet),
		cmocka_unit_test(port_addresses_never_change),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
