// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <sys/capability.h>
#include <sys/prctl.h>

#include "pnnid/pnnid.h"

/* The second is for VCIs 5 and 18, which Linux reserves as it does low ports. */
static const cap_value_t needed[] = { CAP_NET_ADMIN, CAP_NET_BIND_SERVICE };

static bool is_needed(cap_value_t capability)
{
	return capability == needed[0] || capability == needed[1];
}

static bool has(cap_t set, cap_value_t capability, cap_flag_t flag)
{
	cap_flag_value_t value;

	return !cap_get_flag(set, capability, flag, &value) && value == CAP_SET;
}

/* Without CAP_SETPCAP the bounding set cannot shrink, but no_new_privs makes it harmless. */
static int narrow_bounds(cap_t held)
{
	if (!has(held, CAP_SETPCAP, CAP_EFFECTIVE))
		return 0;
	for (cap_value_t capability = 0; capability < cap_max_bits(); capability++)
		if (!is_needed(capability) && cap_drop_bound(capability))
			return -1;
	return 0;
}

static int keep_needed(cap_t held)
{
	cap_t kept = cap_init();
	int ret;

	for (u32 i = 0; i < ARRAY_SIZE(needed); i++) {
		if (!has(held, needed[i], CAP_PERMITTED))
			continue;
		cap_set_flag(kept, CAP_PERMITTED, 1, &needed[i], CAP_SET);
		cap_set_flag(kept, CAP_EFFECTIVE, 1, &needed[i], CAP_SET);
	}
	ret = cap_set_proc(kept);
	cap_free(kept);
	return ret;
}

int privilege_drop(struct error *err)
{
	cap_t held = cap_get_proc();
	bool binds = has(held, CAP_NET_BIND_SERVICE, CAP_PERMITTED);
	int ret = 0;

	if (!has(held, CAP_NET_ADMIN, CAP_PERMITTED))
		ret = fail(err, EPERM, "this process lacks CAP_NET_ADMIN%s: run it as root",
			   binds ? "" : " and CAP_NET_BIND_SERVICE");
	else if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || narrow_bounds(held) || keep_needed(held))
		ret = fail(err, EPERM, "cannot give up privileges: %s", strerror(errno));
	else if (!binds)
		warnx("this process lacks CAP_NET_BIND_SERVICE, so it cannot speak PNNI on a port in vcc mode");
	cap_free(held);
	return ret;
}
