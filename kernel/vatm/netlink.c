// SPDX-License-Identifier: GPL-2.0
/* The Generic Netlink family of include/uapi/linux/vatm.h. */

#include <linux/module.h>
#include <linux/vatm.h>

#include "vatm.h"

/* Not const, because struct nla_policy of Linux 6.1 points to them as writable. */
static struct netlink_range_validation vatm_rate_range = { .min = 1, .max = VATM_MAX_RATE };
static struct netlink_range_validation vatm_delay_range = { .max = VATM_MAX_DELAY_US };
static struct netlink_range_validation vatm_loss_range = { .max = VATM_MAX_LOSS_PPM };

static const struct nla_policy vatm_new_policy[] = {
	[VATM_A_DEVICE]		= NLA_POLICY_MAX(NLA_U32, VATM_MAX_DEVICE),
	[VATM_A_PEER]		= NLA_POLICY_MAX(NLA_U32, VATM_MAX_DEVICE),
	[VATM_A_RATE]		= NLA_POLICY_FULL_RANGE(NLA_U32, &vatm_rate_range),
	[VATM_A_DELAY_US]	= NLA_POLICY_FULL_RANGE(NLA_U32, &vatm_delay_range),
	[VATM_A_LOSS_PPM]	= NLA_POLICY_FULL_RANGE(NLA_U32, &vatm_loss_range),
};

static const struct nla_policy vatm_set_policy[] = {
	[VATM_A_DEVICE]		= NLA_POLICY_MAX(NLA_U32, VATM_MAX_DEVICE),
	[VATM_A_DELAY_US]	= NLA_POLICY_FULL_RANGE(NLA_U32, &vatm_delay_range),
	[VATM_A_LOSS_PPM]	= NLA_POLICY_FULL_RANGE(NLA_U32, &vatm_loss_range),
	[VATM_A_CARRIER]	= NLA_POLICY_MAX(NLA_U8, 1),
};

static const struct nla_policy vatm_device_policy[] = {
	[VATM_A_DEVICE]		= NLA_POLICY_MAX(NLA_U32, VATM_MAX_DEVICE),
};

static u32 vatm_netlink_u32(const struct genl_info *info, enum vatm_attr type, u32 fallback)
{
	return info->attrs[type] ? nla_get_u32(info->attrs[type]) : fallback;
}

static struct vatm_adapter *vatm_netlink_adapter(struct genl_info *info)
{
	struct vatm_adapter *adapter;

	if (GENL_REQ_ATTR_CHECK(info, VATM_A_DEVICE)) {
		GENL_SET_ERR_MSG(info, "A device number is required");
		return ERR_PTR(-EINVAL);
	}

	adapter = xa_load(&vatm_adapters, nla_get_u32(info->attrs[VATM_A_DEVICE]));
	if (!adapter) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[VATM_A_DEVICE],
				    "No virtual adapter has that number");
		return ERR_PTR(-ENODEV);
	}
	return adapter;
}

static int vatm_netlink_put_counter(struct sk_buff *msg, enum vatm_attr type, const atomic64_t *n)
{
	return nla_put_u64_64bit(msg, type, atomic64_read(n), VATM_A_PAD);
}

/* Completes the message that @header begins, or takes it back. */
static int vatm_netlink_describe(struct sk_buff *msg, void *header,
				 const struct vatm_adapter *adapter)
{
	if (!header)
		return -EMSGSIZE;

	if (nla_put_u32(msg, VATM_A_DEVICE, adapter->dev->number) ||
	    nla_put_u32(msg, VATM_A_PEER, adapter->peer->dev->number) ||
	    nla_put_u32(msg, VATM_A_RATE, adapter->dev->link_rate) ||
	    nla_put_u32(msg, VATM_A_DELAY_US, adapter->wire.delay_us) ||
	    nla_put_u32(msg, VATM_A_LOSS_PPM, adapter->wire.loss_ppm) ||
	    nla_put_u8(msg, VATM_A_CARRIER, adapter->dev->signal == ATM_PHY_SIG_FOUND) ||
	    nla_put_u8(msg, VATM_A_CLAIMED, !!READ_ONCE(adapter->client)) ||
	    vatm_netlink_put_counter(msg, VATM_A_TX_FRAMES, &adapter->tx_frames) ||
	    vatm_netlink_put_counter(msg, VATM_A_RX_FRAMES, &adapter->rx_frames) ||
	    vatm_netlink_put_counter(msg, VATM_A_DROPPED, &adapter->dropped)) {
		genlmsg_cancel(msg, header);
		return -EMSGSIZE;
	}
	genlmsg_end(msg, header);
	return 0;
}

static int vatm_netlink_reply(struct genl_info *info, const struct vatm_adapter *adapter)
{
	struct sk_buff *msg = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	void *header;
	int err;

	if (!msg)
		return -ENOMEM;

	header = genlmsg_put_reply(msg, info, &vatm_family, 0, info->genlhdr->cmd);
	err = vatm_netlink_describe(msg, header, adapter);
	if (err) {
		nlmsg_free(msg);
		return err;
	}
	return genlmsg_reply(msg, info);
}

static int vatm_netlink_new(struct sk_buff *skb, struct genl_info *info)
{
	const int numbers[] = {
		vatm_netlink_u32(info, VATM_A_DEVICE, VATM_ANY_NUMBER),
		vatm_netlink_u32(info, VATM_A_PEER, VATM_ANY_NUMBER),
	};
	struct vatm_pair *pair;
	int err;

	if (numbers[0] == numbers[1] && numbers[0] != VATM_ANY_NUMBER) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[VATM_A_PEER],
				    "The two ends need different numbers");
		return -EINVAL;
	}

	mutex_lock(&vatm_pairs_lock);
	pair = vatm_pair_add(numbers, vatm_netlink_u32(info, VATM_A_RATE, ATM_OC3_PCR),
			     vatm_netlink_u32(info, VATM_A_DELAY_US, 0),
			     vatm_netlink_u32(info, VATM_A_LOSS_PPM, 0), info->extack);
	err = PTR_ERR_OR_ZERO(pair);
	if (!err) {
		/* A request that fails must leave nothing behind. */
		err = vatm_netlink_reply(info, &pair->ends[0]);
		if (err)
			vatm_pair_remove(pair);
	}
	mutex_unlock(&vatm_pairs_lock);
	return err;
}

static int vatm_netlink_del(struct sk_buff *skb, struct genl_info *info)
{
	struct vatm_adapter *adapter;

	mutex_lock(&vatm_pairs_lock);
	adapter = vatm_netlink_adapter(info);
	if (!IS_ERR(adapter))
		vatm_pair_remove(adapter->pair);
	mutex_unlock(&vatm_pairs_lock);
	return PTR_ERR_OR_ZERO(adapter);
}

static int vatm_netlink_set(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *carrier = info->attrs[VATM_A_CARRIER];
	struct vatm_adapter *adapter;

	mutex_lock(&vatm_pairs_lock);
	adapter = vatm_netlink_adapter(info);
	if (!IS_ERR(adapter)) {
		vatm_pair_impair(adapter->pair,
				 vatm_netlink_u32(info, VATM_A_DELAY_US, adapter->wire.delay_us),
				 vatm_netlink_u32(info, VATM_A_LOSS_PPM, adapter->wire.loss_ppm));
		if (carrier)
			vatm_pair_set_carrier(adapter->pair, nla_get_u8(carrier));
	}
	mutex_unlock(&vatm_pairs_lock);
	return PTR_ERR_OR_ZERO(adapter);
}

static int vatm_netlink_get(struct sk_buff *skb, struct genl_info *info)
{
	struct vatm_adapter *adapter;
	int err;

	mutex_lock(&vatm_pairs_lock);
	adapter = vatm_netlink_adapter(info);
	err = IS_ERR(adapter) ? PTR_ERR(adapter) : vatm_netlink_reply(info, adapter);
	mutex_unlock(&vatm_pairs_lock);
	return err;
}

static int vatm_netlink_dump(struct sk_buff *msg, struct netlink_callback *cb)
{
	struct vatm_adapter *adapter;
	unsigned long number;

	mutex_lock(&vatm_pairs_lock);
	cb->seq = vatm_generation;
	xa_for_each_start(&vatm_adapters, number, adapter, cb->args[0]) {
		void *header = genlmsg_put(msg, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
					   &vatm_family, NLM_F_MULTI, VATM_CMD_GET);

		if (vatm_netlink_describe(msg, header, adapter))
			break;
		genl_dump_check_consistent(cb, header);
		cb->args[0] = number + 1;
	}
	mutex_unlock(&vatm_pairs_lock);
	return msg->len;
}

static const struct genl_ops vatm_ops[] = {
	{
		.cmd		= VATM_CMD_NEW,
		.doit		= vatm_netlink_new,
		.policy		= vatm_new_policy,
		.maxattr	= ARRAY_SIZE(vatm_new_policy) - 1,
		.flags		= GENL_ADMIN_PERM,
	}, {
		.cmd		= VATM_CMD_DEL,
		.doit		= vatm_netlink_del,
		.policy		= vatm_device_policy,
		.maxattr	= ARRAY_SIZE(vatm_device_policy) - 1,
		.flags		= GENL_ADMIN_PERM,
	}, {
		.cmd		= VATM_CMD_SET,
		.doit		= vatm_netlink_set,
		.policy		= vatm_set_policy,
		.maxattr	= ARRAY_SIZE(vatm_set_policy) - 1,
		.flags		= GENL_ADMIN_PERM,
	}, {
		.cmd		= VATM_CMD_GET,
		.doit		= vatm_netlink_get,
		.dumpit		= vatm_netlink_dump,
		.policy		= vatm_device_policy,
		.maxattr	= ARRAY_SIZE(vatm_device_policy) - 1,
	},
};

struct genl_family vatm_family __ro_after_init = {
	.name		= VATM_FAMILY_NAME,
	.version	= VATM_FAMILY_VERSION,
	.ops		= vatm_ops,
	.n_ops		= ARRAY_SIZE(vatm_ops),
	.parallel_ops	= true,
	.module		= THIS_MODULE,
};
