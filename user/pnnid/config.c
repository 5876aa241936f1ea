// SPDX-License-Identifier: GPL-2.0
/* A configuration file: its settings first, as one commit, and then the rest in order. */
#include <glob.h>
#include <unistd.h>

#include "command/request.h"
#include "command/text.h"
#include "datapath/local.h"
#include "pnnid/pnnid.h"

#define ATM_CLASS "/sys/class/atm"

struct loader {
	const struct script *config;
	struct controller *ctl;
	const struct script_line *line; /* the one to blame */
	struct error err;

	/* In a rehearsal. */
	struct local *local;
	bool real_devices;
	VECTOR(struct adapter *) adapters;
};

static bool has_index(const char *path, u32 device)
{
	FILE *file = fopen(path, "re");
	char text[16];
	bool has = file && fgets(text, sizeof(text), file) && strtoul(text, NULL, 10) == device;

	if (file)
		fclose(file);
	return has;
}

/* A device is named by its driver and its number, but a driver's name may end in a digit. */
static bool device_is_absent(u32 device)
{
	char pattern[sizeof(ATM_CLASS) + 32];
	bool absent = true;
	glob_t found = {};

	if (access(ATM_CLASS, R_OK))
		return false;
	snprintf(pattern, sizeof(pattern), ATM_CLASS "/*%u/atmindex", device);
	if (!glob(pattern, GLOB_NOSORT, NULL, &found))
		for (size_t i = 0; absent && i < found.gl_pathc; i++)
			absent = !has_index(found.gl_pathv[i], device);
	globfree(&found);
	return absent;
}

static int drop_frame(struct adapter *adapter, struct frame frame)
{
	fp_buf_free(frame.buf);
	return -ENETDOWN;
}

/* It can do all that any adapter can, so that nothing right is refused. */
static int plug_stand_in(struct loader *loader, u32 device)
{
	const struct adapter stand_in = {
		.device = device,
		.rate_cps = FP_MAX_RATE,
		.max_vpi = PNNI_MAX_VPI,
		.max_vci = UINT16_MAX,
		.transmit = drop_frame,
	};
	struct adapter *adapter;

	if (loader->real_devices && device_is_absent(device))
		return fail(
			&loader->err, ENODEV,
			"there is no ATM device %u (see /proc/net/atm/devices, or make one with 'pnnictl vatm add')",
			device);
	adapter = xmemdup(&stand_in, sizeof(stand_in));
	vector_push(&loader->adapters, adapter);
	local_plug(loader->local, adapter);
	return 0;
}

static int run_line(struct loader *loader, const struct script_line *line, enum stage stage)
{
	struct request request;
	json_t *result = NULL;
	int ret;

	if (request_parse(&request, line->words, &loader->err))
		return -EINVAL;
	if (request.command->stage == STAGE_NEVER)
		return fail(
			&loader->err, EINVAL,
			"a configuration has only set, port set and the commands that add: give this command to pnnictl");
	if (request.command->stage != stage)
		return 0;
	if (request.command->venue == VENUE_NODE && !loader->ctl->running.has_address)
		return fail(&loader->err, EINVAL, "the file needs a line 'set address A'");
	if (loader->local && *request.port.config.name &&
	    plug_stand_in(loader, request.port.config.device))
		return -ENODEV;

	ret = request_run(&request, &(struct command_target){ .controller = loader->ctl }, &result,
			  &loader->err);
	json_decref(result);
	return ret;
}

static int run_stage(struct loader *loader, enum stage stage)
{
	for (u32 i = 0; i < loader->config->lines.len; i++) {
		loader->line = &loader->config->lines.at[i];
		if (run_line(loader, loader->line, stage))
			return -EINVAL;
	}
	return 0;
}

static int commit(struct loader *loader)
{
	static const char *const word = "commit";
	json_t *result;

	return command_run(&(struct command_target){ .controller = loader->ctl },
			   (struct words){ &word, 1 }, &result, &loader->err);
}

/* Settings may disagree on the way, so the fault is with the line after which they never agree. */
static void blame_setting(struct loader *loader)
{
	loader->ctl->candidate = loader->ctl->running;
	loader->line = NULL;
	for (u32 i = 0; i < loader->config->lines.len; i++) {
		const struct script_line *line = &loader->config->lines.at[i];

		if (!run_line(loader, line, STAGE_SETTINGS) && !commit(loader))
			loader->line = NULL;
		else if (!loader->line)
			loader->line = line;
	}
}

static int run_file(struct loader *loader)
{
	if (run_stage(loader, STAGE_SETTINGS))
		return -EINVAL;
	if (commit(loader)) {
		blame_setting(loader);
		return -EINVAL;
	}
	return run_stage(loader, STAGE_OBJECTS);
}

static bool load(struct loader *loader)
{
	if (!loader->config->lines.len || !run_file(loader))
		return true;
	fprintf(stderr, "%s:%u: %s\n", loader->config->name,
		(loader->line ?: loader->config->lines.at)->number, printable(loader->err.text).s);
	return false;
}

bool config_apply(const struct script *config, struct controller *ctl)
{
	return load(&(struct loader){ .config = config, .ctl = ctl });
}

bool config_rehearse(const struct script *config, bool real_devices)
{
	struct loader loader = { .config = config, .real_devices = real_devices };
	struct scheduler scheduler = {};
	struct env env = { .scheduler = &scheduler };
	bool right;

	loader.local = local_new(&env, "rehearsal");
	loader.ctl = controller_new(&env, local_datapath(loader.local));
	right = load(&loader);

	controller_free(loader.ctl);
	local_free(loader.local);
	for (u32 i = 0; i < loader.adapters.len; i++)
		free(loader.adapters.at[i]);
	vector_free(&loader.adapters);
	scheduler_destroy(&scheduler);
	return right;
}
