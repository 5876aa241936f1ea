// SPDX-License-Identifier: GPL-2.0
#include "command/traffic.h"
#include "unit/lib/typing.h"

#define REFUSED UINT64_MAX

struct spelling {
	const char *line;
	u64 value;
};

static struct error err;

static void check(u64 (*read)(struct words *), const struct spelling *spellings)
{
	for (; spellings->line; spellings++) {
		struct words words = typed(spellings->line);
		u64 value = read(&words);

		if (value != spellings->value)
			fail_msg("'%s' gave %llu, not %llu", spellings->line, value,
				 spellings->value);
		if (value == REFUSED)
			assert_has(err.text, "thing");
		assert_int_equal(words.left, 0);
	}
}

static u64 read_number(struct words *words)
{
	u32 value;

	return words_number(words, "thing", 1, UINT32_MAX, &value, &err) ? REFUSED : value;
}

static void numbers_are_plain_decimal(void **state)
{
	/* clang-format off */
	static const struct spelling spellings[] = {
		{ "1", 1 }, { "010", 10 }, { "4294967295", UINT32_MAX },
		{ "0", REFUSED }, { "4294967296", REFUSED }, { "18446744073709551617", REFUSED },
		{ "-1", REFUSED }, { "+1", REFUSED }, { "0x10", REFUSED }, { "1e3", REFUSED },
		{ "1.000", REFUSED }, { "1,000", REFUSED }, { "\t1", REFUSED }, { "", REFUSED },
		{},
	};
	/* clang-format on */

	check(read_number, spellings);
}

static u64 read_time(struct words *words)
{
	u64 us;

	return words_time(words, "thing", 0, 7200 * FP_SEC, &us, &err) ? REFUSED : us;
}

static void times_have_a_unit_and_are_never_rounded(void **state)
{
	/* clang-format off */
	static const struct spelling spellings[] = {
		{ "500us", 500 }, { "20ms", 20000 }, { "1.5s", 1500000 }, { "0.05s", 50000 },
		{ "2min", 120000000 }, { "2h", 7200000000 }, { "0", 0 }, { "0.000001s", 1 },
		{ "5", REFUSED }, { "1m", REFUSED }, { "1.5us", REFUSED }, { "1,5s", REFUSED },
		{ ".5s", REFUSED }, { "5.s", REFUSED }, { "-1s", REFUSED }, { "s", REFUSED },
		{ "7201s", REFUSED }, { "5124095577h", REFUSED }, { "", REFUSED },
		{},
	};
	/* clang-format on */

	check(read_time, spellings);
}

static u64 read_rate(struct words *words)
{
	u32 rate;

	return words_rate(words, "thing", &rate, &err) ? REFUSED : rate;
}

static void rates_are_numbers_or_lines(void **state)
{
	/* STS-3c has 260 of 270 columns for cells of 424 bits. */
	static const struct spelling spellings[] = {
		{ "oc3", 155520000ULL * 260 / 270 / 424 },
		{ "oc12", 4 * 155520000ULL * 260 / 270 / 424 },
		{ "oc48", 16 * 155520000ULL * 260 / 270 / 424 },
		{ "t1", 24 * 64000 / 424 },
		{ "e1", 30 * 64000 / 424 },
		{ "16777215", 16777215 },
		{ "16777216", REFUSED },
		{ "0", REFUSED },
		{ "oc4", REFUSED },
		{},
	};

	check(read_rate, spellings);
}

static u64 read_percent(struct words *words)
{
	u32 ppm;

	return words_percent(words, "thing", &ppm, &err) ? REFUSED : ppm;
}

static void percentages_become_parts_in_a_million(void **state)
{
	/* clang-format off */
	static const struct spelling spellings[] = {
		{ "5", 50000 }, { "5%", 50000 }, { "0.1", 1000 }, { "0.0001%", 1 },
		{ "100", 1000000 }, { "100.1", REFUSED }, { "0.00001", REFUSED },
		{ "5%%", REFUSED }, { "nan", REFUSED },
		{},
	};
	/* clang-format on */

	check(read_percent, spellings);
}

static u64 read_vc(struct words *words)
{
	struct vc_id vc;

	return words_vc(words, "thing", &vc, &err) ? REFUSED : (u64)vc.vpi << 16 | vc.vci;
}

static void channels_are_those_of_users(void **state)
{
	/* clang-format off */
	static const struct spelling spellings[] = {
		{ "0/32", 32 }, { "4095/65535", 0xfffffff }, { "0/18", REFUSED },
		{ "4096/32", REFUSED }, { "0/65568", REFUSED }, { "0.32", REFUSED },
		{ "0/", REFUSED }, { "/32", REFUSED }, { "0/32/1", REFUSED },
		{},
	};
	/* clang-format on */

	check(read_vc, spellings);
}

static u64 read_name(struct words *words)
{
	char name[PNNI_NAME_SIZE];

	return words_name(words, "thing", name, &err) ? REFUSED : strlen(name);
}

static void names_are_safe_in_paths(void **state)
{
	static const struct spelling spellings[] = {
		{ "a-b.c_D9", 8 },
		{ "0123456789012345678901234567890", 31 },
		{ "01234567890123456789012345678901", REFUSED },
		{ "../x", REFUSED },
		{ "-s", REFUSED },
		{ "help", REFUSED },
		{},
	};

	check(read_name, spellings);
}

static void an_address_has_forty_digits(void **state)
{
	struct words words =
		typed("47.0091.8100.0000.0060.3E5A.4501.0060.3e5a.4501.0f 47.00 4\033");
	struct aesa address;

	assert_int_equal(words_address(&words, "to", &address, &err), 0);
	assert_memory_equal(&address.octets[16], "\x5a\x45\x01\x0f", 4);
	assert_int_equal(words_address(&words, "to", &address, &err), -EINVAL);
	assert_has(err.text, "'47.00' has 4");
	assert_int_equal(words_address(&words, "to", &address, &err), -EINVAL);
	assert_has(err.text, "not '4\\x1b'");
	assert_int_equal(words_address(&words, "to", &address, &err), -EINVAL);
	assert_has(err.text, "to is missing");
}

static int read_traffic(struct words *words, struct traffic_reader *reader)
{
	int ret;

	*reader = (struct traffic_reader)TRAFFIC_READER_INIT;
	while ((ret = words_traffic(words, reader, &err)) > 0)
		;
	return ret;
}

static void traffic_takes_only_its_own_words(void **state)
{
	static const char *const cases[][3] = {
		{ "rt-vbr mbs 3 pcr e1 scr 20 once", "rt-vbr pcr 4528 scr 20 mbs 3", "once" },
		{ "cbr pcr 5 scr 5", "cbr pcr 5", "scr" },
		{ "max-ctd 1.5ms as x", "ubr max-ctd 1500us", "as" },
		{ "MAX-CLR 1E-9 ABR MCR 2 PCR OC3 Max-Cdv 2MS x",
		  "abr pcr 353207 mcr 2 max-cdv 2ms max-clr 1e-9", "x" },
	};
	struct traffic_reader reader;
	const struct traffic *traffic = &reader.traffic;

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct words words = typed(cases[i][0]);

		assert_int_equal(read_traffic(&words, &reader), 0);
		assert_string_equal(traffic_text(traffic).s, cases[i][1]);
		assert_string_equal(*words.at, cases[i][2]);
		assert_memory_equal(&traffic->flow[FORWARD], &traffic->flow[BACKWARD],
				    sizeof(struct flow));
		assert_memory_equal(&traffic->qos[FORWARD], &traffic->qos[BACKWARD],
				    sizeof(struct qos));
	}
}

static void an_incomplete_contract_is_refused(void **state)
{
	static const char *const cases[][2] = {
		{ "cbr", "cbr needs 'pcr N'" },
		{ "nrt-vbr pcr 5 scr 5", "needs 'pcr N scr N mbs N'" },
		{ "rt-vbr pcr 5 scr 6 mbs 1", "scr 6 is above pcr 5" },
		{ "ubr pcr", "pcr is missing" },
		{ "abr mcr 5", "abr needs 'pcr N'" },
		{ "abr pcr 5 mcr 6", "mcr 6 is above pcr 5" },
		{ "ubr cbr pcr 5", "given twice: ubr, then cbr" },
		{ "max-ctd 1s max-ctd 2s", "max-ctd is given twice" },
		{ "max-cdv 17s", "to 16777214us" },
		{ "max-clr 0.001", "1e-1 to 1e-15" },
	};
	struct traffic_reader reader;

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct words words = typed(cases[i][0]);

		assert_int_equal(read_traffic(&words, &reader), -EINVAL);
		assert_has(err.text, cases[i][1]);
	}
}

static void an_address_is_the_same_however_it_is_written(void **state)
{
	struct words words = typed("4700918100000000603e5a450100603e5a450100 "
				   "0x4700918100000000603E5A450100603E5A450100 "
				   "0X47.00918100000000603e5a4501.00603E5A4501.00");
	struct aesa address;

	while (words.left) {
		assert_int_equal(words_address(&words, "A", &address, &err), 0);
		assert_string_equal(aesa_text(&address).s,
				    "47.0091.8100.0000.0060.3e5a.4501.0060.3e5a.4501.00");
	}
	words = typed("0x47.00");
	assert_int_equal(words_address(&words, "A", &address, &err), -EINVAL);
	assert_has(err.text, "has 4");
}

static void prefixes_have_digits_for_all_their_bits(void **state)
{
	static const char *const cases[][2] = {
		{ "47.0091.8", "47.0091.80/28" },
		{ "0X47009FFF/22", "47.009c/22" },
		{ "0/0", "00/0" },
		{ "47.0091.8100.0000.0060.3e5a.4501.0060.3e5a.4501.ff",
		  "47.0091.8100.0000.0060.3e5a.4501.0060.3e5a.4501/152" },
		{ "47/9", "9 bits need 3 hexadecimal digits, but '47/9' has 2" },
		{ "47/153", "0 to 152" },
		{ "/0", "first hexadecimal digits" },
		{ "47009181000000006000000000000000000000000", "has 41" },
	};

	for (u32 i = 0; i < ARRAY_SIZE(cases); i++) {
		struct words words = typed(cases[i][0]);
		struct prefix prefix;

		if (words_prefix(&words, "PREFIX", &prefix, &err))
			assert_has(err.text, cases[i][1]);
		else
			assert_string_equal(prefix_text(&prefix).s, cases[i][1]);
	}
}

static void foreign_text_is_escaped(void **state)
{
	/* Overlong, a surrogate, past U+10FFFF, and cut short. */
	const char *broken = "\xc0\xaf\xed\xa0\x80\xf4\x90\x80\x80\xe2\x82";
	char many[2000] = {};
	json_t *string = json_printable(broken);

	assert_string_equal(json_string_value(string),
			    "\\xc0\\xaf\\xed\\xa0\\x80\\xf4\\x90\\x80\\x80\\xe2\\x82");
	json_decref(string);
	assert_string_equal(quoted("e\u0430st\n").s, "'e\\u0430st\\x0a'");
	assert_string_equal(printable("caf\u00e9\033[2J\xc2\x9b\u2028").s,
			    "caf\u00e9\\x1b[2J\\u009b\\u2028");

	memset(many, '\a', sizeof(many) - 1);
	assert_has(quoted(many).s, "\\x07...'");
	assert_has(printable(many).s, "\\x07...");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers_are_plain_decimal),
		cmocka_unit_test(times_have_a_unit_and_are_never_rounded),
		cmocka_unit_test(rates_are_numbers_or_lines),
		cmocka_unit_test(percentages_become_parts_in_a_million),
		cmocka_unit_test(channels_are_those_of_users),
		cmocka_unit_test(names_are_safe_in_paths),
		cmocka_unit_test(an_address_has_forty_digits),
		cmocka_unit_test(an_address_is_the_same_however_it_is_written),
		cmocka_unit_test(prefixes_have_digits_for_all_their_bits),
		cmocka_unit_test(traffic_takes_only_its_own_words),
		cmocka_unit_test(an_incomplete_contract_is_refused),
		cmocka_unit_test(foreign_text_is_escaped),
	};

	return cmocka_run_group_tests_name("words", tests, NULL, NULL);
}
