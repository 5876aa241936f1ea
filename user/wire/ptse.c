// SPDX-License-Identifier: GPL-2.0
#include "wire/ptse.h"

/* PNNI 5.8.2.2.4 */
int ptse_compare(const struct ptse_header *a, const struct ptse_header *b)
{
	if (a->sequence != b->sequence)
		return a->sequence > b->sequence ? 1 : -1;
	if (ptse_expired(a) || ptse_expired(b))
		return ptse_expired(a) - ptse_expired(b);
	return a->checksum - b->checksum;
}

static void put_header(struct writer *w, const struct ptse_header *header, u16 contents_len)
{
	wr_u16(w, header->tags | IG_PTSE);
	wr_u16(w, PTSE_HEADER_LEN + contents_len);
	wr_u16(w, header->type);
	wr_u16(w, header->reserved);
	wr_u32(w, header->id);
	wr_u32(w, header->sequence);
	wr_u16(w, header->checksum);
	wr_u16(w, header->lifetime_s);
}

static u32 sum_words(const void *data, u32 len)
{
	struct reader r = rd_init(data, len);
	u32 sum = 0;

	while (r.left)
		sum += rd_u16(&r);
	return sum;
}

/* PNNI 5.8.2.2.2: the one's complement sum, with @checksum in its field and no lifetime. */
static u16 sum_with(const struct ptse *ptse, u16 checksum)
{
	struct ptse_header header = ptse->header;
	u8 octets[PTSE_HEADER_LEN];
	struct writer w = wr_init(octets, sizeof(octets));
	u32 sum;

	header.checksum = checksum;
	header.lifetime_s = 0;
	put_header(&w, &header, ptse->len);
	sum = sum_words(&ptse->node, sizeof(ptse->node)) +
	      sum_words(&ptse->peer_group, sizeof(ptse->peer_group)) + sum_words(octets, w.len) +
	      sum_words(ptse->contents, ptse->len);
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

u16 ptse_checksum(const struct ptse *ptse)
{
	return ~sum_with(ptse, 0);
}

/* Summed rather than compared, as one's complement has two zeros. */
bool ptse_checksum_valid(const struct ptse *ptse)
{
	return sum_with(ptse, ptse->header.checksum) == 0xffff;
}

bool ptse_get(const struct ig *ig, struct ptse *ptse)
{
	struct ptse_header *header = &ptse->header;
	struct reader r = ig->body;

	header->tags = ig->tags;
	header->type = rd_u16(&r);
	header->reserved = rd_u16(&r);
	header->id = rd_u32(&r);
	header->sequence = rd_u32(&r);
	header->checksum = rd_u16(&r);
	header->lifetime_s = rd_u16(&r);
	ptse->len = r.left;
	ptse->contents = rd_take(&r, r.left);
	return !r.failed;
}

void ptse_put(struct writer *w, const struct ptse *ptse)
{
	put_header(w, &ptse->header, ptse->len);
	wr_bytes(w, ptse->contents, ptse->len);
}
