// SPDX-License-Identifier: GPL-2.0
/* set, commit, uncommit and show settings. */
#include <stdint.h>

#include "command/print.h"

#define SECONDS(name) VALUE_TIME, AT(settings.name), .unit_us = FP_SEC, .shows_default = true
#define MILLISECONDS(name) VALUE_TIME, AT(settings.name), .unit_us = FP_MSEC, .shows_default = true
#define NUMBER(name) VALUE_NUMBER, AT(settings.name), .shows_default = true
#define OFF_ON(name) VALUE_CHOICE, AT(settings.name), .choices = off_on, .shows_default = true
#define STRATEGY(category)                                                         \
	VALUE_CHOICE, AT(settings.path.strategy[category]), .choices = strategies, \
							    .shows_default = true
#define RANGE(from, to) .least = (from), .most = (to)

#define HOUR_MS 3600000
#define MIN_HOLD_MS 100 /* PNNI Annex E */
/* A refresh can come with a quarter of the lifetime left, and each hop takes a second of that. */
#define MIN_LIFETIME_S (4 * DTL_MAX_TRANSITS)

static const char *const strategies[] = { "shortest", "widest", "precomputed-shortest",
					  "precomputed-widest", NULL };

/* clang-format off */
const struct argument setting_arguments[] = {
	{ "address", "A", "the switch's ATM address", VALUE_ADDRESS,
	  AT(settings.address), FLAG_AT(settings.has_address), .member = "address" },
	{ "level", "N", "how many bits of the address name the peer group",
	  NUMBER(level), RANGE(0, MAX_LEVEL), .member = "level" },

	{ "hello-interval", "T", "between Hellos",
	  SECONDS(fastpath.hello_interval_s), RANGE(1, 65535), .member = "hello_interval_s" },
	{ "min-hello-interval", "T", "the least between Hellos",
	  MILLISECONDS(fastpath.min_hello_interval_ms), RANGE(MIN_HOLD_MS, 60000),
	  .member = "min_hello_interval_ms" },
	{ "inactivity-factor", "N", "the Hellos missed before a link is down",
	  NUMBER(fastpath.inactivity_factor), RANGE(2, 255), .member = "inactivity_factor" },
	{ "rcc-shaping", NULL, "whether routing packets keep to the RCC's contract",
	  OFF_ON(fastpath.rcc_shaping), .member = "rcc_shaping" },
	{ "rcc-pcr", "N", "the RCC's peak rate, in cells a second",
	  NUMBER(fastpath.rcc_pcr_cps), RANGE(1, FP_MAX_RATE), .member = "rcc_pcr_cps" },
	{ "rcc-scr", "N", "the RCC's sustainable rate, in cells a second",
	  NUMBER(fastpath.rcc_scr_cps), RANGE(1, FP_MAX_RATE), .member = "rcc_scr_cps" },
	{ "rcc-mbs", "N", "the RCC's longest burst, in cells",
	  NUMBER(fastpath.rcc_mbs_cells), RANGE(1, 65535), .member = "rcc_mbs_cells" },

	{ "ptse-refresh-interval", "T", "between instances of an unchanged PTSE",
	  SECONDS(routing.ptse_refresh_interval_s), RANGE(1, 64800),
	  .member = "ptse_refresh_interval_s" },
	{ "ptse-lifetime-factor", "N", "a PTSE's lifetime, in percent of the refresh interval",
	  NUMBER(routing.ptse_lifetime_percent), RANGE(101, 1000),
	  .member = "ptse_lifetime_percent" },
	{ "min-ptse-interval", "T", "the least between instances of a PTSE",
	  MILLISECONDS(routing.min_ptse_interval_ms), RANGE(MIN_HOLD_MS, HOUR_MS),
	  .member = "min_ptse_interval_ms" },
	{ "ptse-retransmit-interval", "T", "before an unacknowledged PTSE is sent again",
	  MILLISECONDS(routing.ptse_retransmit_interval_ms), RANGE(100, HOUR_MS),
	  .member = "ptse_retransmit_interval_ms" },
	{ "summary-retransmit-interval", "T", "before a database summary is sent again",
	  MILLISECONDS(routing.summary_retransmit_interval_ms), RANGE(100, HOUR_MS),
	  .member = "summary_retransmit_interval_ms" },
	{ "request-retransmit-interval", "T", "before a PTSE request is sent again",
	  MILLISECONDS(routing.request_retransmit_interval_ms), RANGE(100, HOUR_MS),
	  .member = "request_retransmit_interval_ms" },
	{ "delayed-ack-interval", "T", "for which acknowledgements are gathered",
	  MILLISECONDS(routing.delayed_ack_interval_ms), RANGE(1, HOUR_MS),
	  .member = "delayed_ack_interval_ms" },
	{ "avcr-pm", "N", "the percent of its last value by which a free rate must move",
	  NUMBER(routing.avcr_pm_percent), RANGE(1, 99), .member = "avcr_pm_percent" },
	{ "avcr-mt", "N", "the least such move, in percent of the link's rate",
	  NUMBER(routing.avcr_mt_percent), RANGE(1, 99), .member = "avcr_mt_percent" },
	{ "ctd-pm", "N", "the percent by which a link's delay must move",
	  NUMBER(routing.ctd_pm_percent), RANGE(1, 99), .member = "ctd_pm_percent" },
	{ "cdv-pm", "N", "the percent by which its delay variation must move",
	  NUMBER(routing.cdv_pm_percent), RANGE(1, 99), .member = "cdv_pm_percent" },
	{ "advertise-on-blocking", NULL, "whether a link that refuses a call advertises afresh",
	  OFF_ON(routing.advertise_on_blocking), .member = "advertise_on_blocking" },
	{ "default-summary", NULL, "whether the address's first 13 octets are a summary",
	  OFF_ON(signalling.default_summary), .member = "default_summary" },
	{ "left-justify", NULL, "whether E.164 prefixes are as in PNNI 1.1; off is as in 1.0",
	  OFF_ON(path.left_justify), .member = "left_justify" },
	{ "restricted-transit", NULL, "whether others are to route around this switch",
	  OFF_ON(routing.restricted_transit), .member = "restricted_transit" },

	{ "cbr-path", NULL, "how paths are chosen for CBR",
	  STRATEGY(CATEGORY_CBR), .member = "cbr_path" },
	{ "rt-vbr-path", NULL, "for rt-VBR", STRATEGY(CATEGORY_RT_VBR), .member = "rt_vbr_path" },
	{ "nrt-vbr-path", NULL, "for nrt-VBR", STRATEGY(CATEGORY_NRT_VBR), .member = "nrt_vbr_path" },
	{ "abr-path", NULL, "for ABR", STRATEGY(CATEGORY_ABR), .member = "abr_path" },
	{ "ubr-path", NULL, "for UBR", STRATEGY(CATEGORY_UBR), .member = "ubr_path" },
	{ "path-label-limit", "N", "the part-paths that one exact search may make",
	  NUMBER(path.label_limit), RANGE(1, MAX_LABEL_LIMIT), .member = "path_label_limit" },
	{ "complex-gcac", NULL, "whether a link's margin and variance factor are used",
	  OFF_ON(path.complex_gcac), .member = "complex_gcac" },

	{ "t301", "T", "from ALERTING to CONNECT",
	  MILLISECONDS(signalling.t301_ms), RANGE(100, HOUR_MS), .member = "t301_ms" },
	{ "t303", "T", "from SETUP to its first answer",
	  MILLISECONDS(signalling.t303_ms), RANGE(100, HOUR_MS), .member = "t303_ms" },
	{ "t308", "T", "from RELEASE to RELEASE COMPLETE",
	  MILLISECONDS(signalling.t308_ms), RANGE(100, HOUR_MS), .member = "t308_ms" },
	{ "t309", "T", "for which calls outlive their signalling link",
	  MILLISECONDS(signalling.t309_ms), RANGE(100, HOUR_MS), .member = "t309_ms" },
	{ "t310", "T", "from CALL PROCEEDING to the next answer",
	  MILLISECONDS(signalling.t310_ms), RANGE(100, HOUR_MS), .member = "t310_ms" },
	{ "t316", "T", "from RESTART to its acknowledgement",
	  MILLISECONDS(signalling.t316_ms), RANGE(100, HOUR_MS), .member = "t316_ms" },
	{ "t322", "T", "from STATUS ENQUIRY to STATUS",
	  MILLISECONDS(signalling.t322_ms), RANGE(100, HOUR_MS), .member = "t322_ms" },
	{ "crankback", NULL, "whether crankbacks are sent and heeded",
	  OFF_ON(signalling.crankback), .member = "crankback" },
	{ "alternate-route", NULL, "whether a blocked call is tried on another path",
	  OFF_ON(signalling.alternate_route), .member = "alternate_route" },
	{ "crankback-limit", "N", "the alternate routes tried for one call",
	  NUMBER(signalling.crankback_limit), RANGE(0, MAX_CRANKBACKS),
	  .member = "crankback_limit" },
	{ "alternate-link", NULL, "whether a blocked call is tried on a parallel link",
	  OFF_ON(signalling.alternate_link), .member = "alternate_link" },
	{ "alternate-link-limit", "N", "the parallel links tried after the first",
	  NUMBER(signalling.alternate_link_limit), RANGE(0, PNNI_MAX_CANDIDATES - 1),
	  .member = "alternate_link_limit" },
	{ "spvc-retry", "T", "the longest pause between a soft PVC's attempts",
	  MILLISECONDS(signalling.spvc_retry_ms), RANGE(100, HOUR_MS), .member = "spvc_retry_ms" },
	{},
};
/* clang-format on */

static_assert(ARRAY_SIZE(setting_arguments) <= 64, "request.given has a bit for each");

static void *in_settings(const struct settings *settings, u32 request_offset)
{
	return (char *)settings + (request_offset - offsetof(struct request, settings));
}

int run_commit(struct job *job, struct error *err)
{
	struct controller *ctl = job->target.controller;
	const struct routing_params *routing = &ctl->candidate.routing;
	u64 lifetime_s =
		(u64)routing->ptse_refresh_interval_s * routing->ptse_lifetime_percent / 100;

	if (lifetime_s > UINT16_MAX)
		return fail(
			err, EINVAL,
			"a PTSE would live for %llus, and can for at most 65535s: lower ptse-refresh-interval or ptse-lifetime-factor",
			lifetime_s);
	if (lifetime_s < MIN_LIFETIME_S)
		return fail(
			err, EINVAL,
			"a PTSE would live for %llus, and needs %us to cross a peer group: raise ptse-refresh-interval or ptse-lifetime-factor",
			lifetime_s, MIN_LIFETIME_S);
	return controller_commit(ctl, err);
}

int run_uncommit(struct job *job, struct error *err)
{
	job->target.controller->candidate = job->target.controller->running;
	return 0;
}

int run_set(struct job *job, struct error *err)
{
	const struct request *request = job->request;
	struct settings *candidate = &job->target.controller->candidate, before = *candidate;
	int ret;

	for (const struct argument *arg = setting_arguments; arg->help; arg++) {
		if (!(request->given >> (arg - setting_arguments) & 1))
			continue;
		memcpy(in_settings(candidate, arg->offset), (const char *)request + arg->offset,
		       arg->type == VALUE_ADDRESS ? sizeof(struct aesa) : sizeof(u32));
		if (arg->flag)
			*(bool *)in_settings(candidate, arg->flag) = true;
	}
	ret = job->target.commits ? run_commit(job, err) : 0;
	if (ret)
		*candidate = before;
	return ret;
}

static json_t *setting_json(const struct argument *arg, const struct settings *settings)
{
	const void *value = in_settings(settings, arg->offset);

	if (arg->flag && !*(bool *)in_settings(settings, arg->flag))
		return json_null();
	if (arg->type == VALUE_ADDRESS)
		return json_string(aesa_text(value).s);
	if (arg->choices == off_on)
		return json_boolean(*(const u32 *)value);
	if (arg->choices)
		return json_string(arg->choices[*(const u32 *)value]);
	return json_integer(*(const u32 *)value);
}

static json_t *settings_json(const struct settings *settings)
{
	json_t *object = json_object();

	for (const struct argument *arg = setting_arguments; arg->help; arg++)
		json_object_set_new(object, arg->member, setting_json(arg, settings));
	return object;
}

int show_settings(struct job *job, struct error *err)
{
	const struct controller *ctl = job->target.controller;

	job->result = json_pack("{so so}", "running", settings_json(&ctl->running), "candidate",
				settings_json(&ctl->candidate));
	return 0;
}

/* As it would be typed. */
static json_t *setting_words(const struct argument *arg, json_t *value)
{
	if (json_is_boolean(value))
		return json_string(value_text(arg, json_is_true(value)).s);
	if (json_is_integer(value))
		return json_string(value_text(arg, json_integer_value(value)).s);
	return json_incref(value);
}

static void print_settings(FILE *out, const json_t *result)
{
	static const struct column columns[] = {
		{ "SETTING", "{name}", CELL_TEXT },
		{ "VALUE", "{value}", CELL_TEXT },
		{ "AFTER COMMIT", "{next}", CELL_TEXT },
		{},
	};
	json_t *rows = json_array();

	for (const struct argument *arg = setting_arguments; arg->help; arg++) {
		json_t *now = json_object_get(json_object_get(result, "running"), arg->member);
		json_t *next = json_object_get(json_object_get(result, "candidate"), arg->member);

		next = json_equal(now, next) ? NULL : setting_words(arg, next);
		json_array_append_new(rows, json_pack("{ss so* so*}", "name", arg->keyword, "value",
						      setting_words(arg, now), "next", next));
	}
	print_table(out, columns, rows);
	json_decref(rows);
}

const struct layout settings_layout = { .print = print_settings };
