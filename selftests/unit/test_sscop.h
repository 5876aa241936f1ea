/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scripted peer for one SAAL. A test feeds it PDUs in hex, and compares all that it did since
 * the last comparison with a string: PDUs in hex, "up", "down", "error Q" and "got" with a message.
 */
#ifndef PNNI_TEST_SSCOP_H
#define PNNI_TEST_SSCOP_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <cmocka.h>

#include "fastpath/sscop.h"

/* With the credit of 128 that we grant. */
#define BGN(sq) "000000" #sq " 01000080"
#define RS(sq) "000000" #sq " 05000080"
#define ER(sq) "000000" #sq " 09000080"
#define BGAK "00000000 02000080"
#define RSAK "00000000 06000080"
#define ERAK "00000000 0f000080"
#define BGREJ "00000000 07000000"
#define END_USER "00000000 03000000"
#define END_SSCOP "00000000 13000000"
#define ENDAK "00000000 04000000"

#define SCRIPT(test) cmocka_unit_test_setup_teardown(test, script_setup, script_teardown)

static struct fp_saal *saal;
static u64 now;
static char trace[32768];
static size_t trace_len;

__attribute__((format(printf, 1, 2))) static inline void append(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	trace_len += vsnprintf(trace + trace_len, sizeof(trace) - trace_len, format, args);
	va_end(args);
	assert_true(trace_len < sizeof(trace));
}

static inline void record(const char *what)
{
	append("%s%s", trace_len ? ", " : "", what);
}

static inline void record_buf(const char *what, struct fp_buf *buf)
{
	record(what);
	for (u32 i = 0; i < fp_buf_len(buf); i++)
		append("%s%02x", i && i % 4 == 0 ? " " : "", fp_buf_data(buf)[i]);
	fp_buf_free(buf);
}

static inline void on_transmit(void *owner, struct fp_buf *pdu)
{
	record_buf("", pdu);
}

static inline void on_deliver(void *owner, struct fp_buf *msg)
{
	record_buf("got ", msg);
}

static inline void on_established(void *owner)
{
	record("up");
}

static inline void on_released(void *owner)
{
	record("down");
}

static inline void on_error(void *owner, char code)
{
	assert_string_not_equal(fp_saal_error_text(code), fp_saal_error_text('?'));
	record("error ");
	append("%c", code);
}

static const struct fp_saal_ops script_ops = {
	on_transmit, on_deliver, on_established, on_released, on_error,
};

static inline void forget(void)
{
	trace_len = 0;
	trace[0] = '\0';
}

#define expect(text)                              \
	do {                                      \
		assert_string_equal(trace, text); \
		forget();                         \
	} while (0)

static inline struct fp_buf *from_hex(const char *hex)
{
	u8 octets[512];
	u32 len = 0;
	int used;

	for (; len < sizeof(octets) && sscanf(hex, " %2hhx%n", &octets[len], &used) == 1; len++)
		hex += used;
	return fp_buf_from(octets, len);
}

static inline void feed(const char *hex)
{
	fp_saal_receive(saal, from_hex(hex), now);
}

#define exchange(hex, text)   \
	do {                  \
		feed(hex);    \
		expect(text); \
	} while (0)

static inline void send_hex(const char *hex)
{
	struct fp_buf *msg = from_hex(hex);

	assert_int_equal(fp_saal_send(saal, fp_buf_data(msg), fp_buf_len(msg), now), 0);
	fp_buf_free(msg);
}

/* The next timer is @ms away, does nothing early, and then does @text. */
#define expect_after(ms, text)                                 \
	do {                                                   \
		now += FP_MSEC * (ms);                         \
		assert_int_equal(fp_saal_deadline(saal), now); \
		fp_saal_run(saal, now - 1);                    \
		expect("");                                    \
		fp_saal_run(saal, now);                        \
		expect(text);                                  \
	} while (0)

static inline void connect_with(const char *bgak)
{
	fp_saal_start(saal, now);
	expect(BGN(01));
	exchange(bgak, "up");
}

static inline int script_setup(void **state)
{
	now = 0;
	forget();
	saal = fp_saal_new(&script_ops, NULL);
	return !saal;
}

static inline int script_teardown(void **state)
{
	fp_saal_free(saal);
	return 0;
}

#endif
