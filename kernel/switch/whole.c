// SPDX-License-Identifier: GPL-2.0
/*
 * A port that has a whole vatm adapter. The ATM core knows of none of its
 * channels, and frames and cells go straight between the wire and the fast path.
 */

#include <linux/module.h>

#include "switch.h"
#include "vatm/whole_port.h"

static void pnni_whole_receive(void *priv, struct sk_buff *skb, u16 vpi, u16 vci, u8 aal)
{
	struct pnni_port *port = priv;

	fp_port_receive(&port->fp, skb, vpi, vci, aal == ATM_AAL0);
}

static void pnni_whole_gone(void *priv)
{
	pnni_port_gone(priv);
}

static const struct vatm_port_client pnni_whole_client = {
	.receive	= pnni_whole_receive,
	.gone		= pnni_whole_gone,
};

static int pnni_whole_attach(struct pnni_port *port, const char **why)
{
	typeof(vatm_port_claim) *claim = symbol_get(vatm_port_claim);
	struct vatm_port *whole = ERR_PTR(-EOPNOTSUPP);

	if (claim)
		whole = claim(port->dev, &pnni_whole_client, port);
	if (!IS_ERR(whole)) {
		port->whole = whole;
		return 0;
	}
	if (claim)
		symbol_put(vatm_port_claim);

	if (PTR_ERR(whole) == -EOPNOTSUPP)
		*why = "only a vatm adapter can be taken whole";
	else if (PTR_ERR(whole) == -EBUSY)
		*why = "the adapter cannot be taken whole while a VCC is open on it";
	else
		*why = "the port's adapter has been removed";
	return PTR_ERR(whole);
}

static void pnni_whole_detach(struct pnni_port *port)
{
	port->whole->release(port->whole);
	symbol_put(vatm_port_claim);
}

static void *pnni_whole_open(struct pnni_port *port, const struct fp_vc *vc, const char **why)
{
	return port->whole;
}

static int pnni_whole_transmit(void *handle, const struct fp_vc *vc, struct sk_buff *skb, bool cell)
{
	struct vatm_port *whole = handle;

	return whole->transmit(whole, skb, vc->vpi, vc->vci, cell ? ATM_AAL0 : ATM_AAL5);
}

const struct pnni_mode pnni_whole_mode = {
	.attach		= pnni_whole_attach,
	.detach		= pnni_whole_detach,
	.open		= pnni_whole_open,
	.transmit	= pnni_whole_transmit,
};
