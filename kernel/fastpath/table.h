/* SPDX-License-Identifier: GPL-2.0 */
/* Virtual channels: a port's by VPI and VCI, and a switch's SVCC-based RCCs by ID. */
#ifndef _PNNI_FP_TABLE_H
#define _PNNI_FP_TABLE_H

#include "platform.h"

struct fp_vc {
	struct fp_port *port;
	struct fp_xconnect *xconnect;	/* NULL on a control channel */
	void *handle;			/* the host's */
	u16 vpi;
	u16 vci;
	u32 cbr_rate_cps;
	struct fp_counter frames;
	struct fp_counter octets;
	struct fp_counter dropped;
};

struct fp_table {
	void __rcu *root;
};

static inline u32 fp_vc_key(u16 vpi, u16 vci)
{
	return (u32)vpi << 16 | vci;
}

/* For RCU readers. */
struct fp_vc *fp_table_lookup(const struct fp_table *table, u32 key);

/* Config. The channel with the lowest key that is not below @key, or NULL. */
struct fp_vc *fp_table_next(const struct fp_table *table, u32 key);
struct fp_vc *fp_table_find(const struct fp_table *table, u32 key);
/* Config. @key is not in use. */
int fp_table_insert(struct fp_table *table, u32 key, struct fp_vc *vc);
void fp_table_erase(struct fp_table *table, u32 key);

/* Config. Opens @vc on its port's adapter and enters it; and the reverse. */
int fp_vc_open(struct fp_vc *vc, const char **why);
void fp_vc_close(struct fp_vc *vc);

#endif /* _PNNI_FP_TABLE_H */
