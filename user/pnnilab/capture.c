// SPDX-License-Identifier: GPL-2.0
/*
 * A capture file for each link. A network can have more links than a process can have open files,
 * so frames gather in memory, and a file is open only while they are added to it.
 */
#include <limits.h>
#include <pcap/pcap.h>
#include <sys/stat.h>

#include "pnnilab/lab.h"

#define BATCH_OCTETS 16384
#define SNAP_LEN 262144

/* SunATM's pseudo-header: flags, VPI, VCI. */
#define SUNATM_LEN 4
#define SUNATM_SIGNALLING 0x06
#define SUNATM_DIRECTION 0x80

struct record {
	struct pcap_pkthdr header;
	u8 *data;
};

struct capture {
	char *path;
	VECTOR(struct record) batch;
	u32 octets;
	bool begun;
	int failure; /* the first, which ends the capture */
	struct error why;
};

static int write_batch(const struct capture *capture, pcap_t *pcap, struct error *err)
{
	pcap_dumper_t *file = capture->begun ? pcap_dump_open_append(pcap, capture->path) :
					       pcap_dump_open(pcap, capture->path);
	int ret = 0;

	if (!file)
		return fail(err, EIO, "%s", pcap_geterr(pcap));
	for (u32 i = 0; i < capture->batch.len; i++)
		pcap_dump((u_char *)file, &capture->batch.at[i].header, capture->batch.at[i].data);
	if (pcap_dump_flush(file) || ferror(pcap_dump_file(file)))
		ret = fail(err, EIO, "%s: %s", capture->path, strerror(errno));
	pcap_dump_close(file);
	return ret;
}

static void flush(struct capture *capture)
{
	pcap_t *pcap = pcap_open_dead(DLT_SUNATM, SNAP_LEN);

	if (!capture->failure)
		capture->failure = pcap ? write_batch(capture, pcap, &capture->why) :
					  fail(&capture->why, ENOMEM, "out of memory");
	if (pcap)
		pcap_close(pcap);
	for (u32 i = 0; i < capture->batch.len; i++)
		free(capture->batch.at[i].data);
	vector_free(&capture->batch);
	capture->octets = 0;
	capture->begun = true;
}

/* Parallel links need a suffix, and so do "a-b" to "c" and "a" to "b-c". */
static char *choose_path(struct lab *lab, const struct link *link)
{
	char path[PATH_MAX + 3 * PNNI_NAME_SIZE], suffix[16] = "";

	for (u32 n = link->ordinal;; n++) {
		if (n > 1)
			snprintf(suffix, sizeof(suffix), ".%u", n);
		snprintf(path, sizeof(path), "%s/%s-%s%s.pcap", lab->pcap_directory,
			 link->end[0].node->name, link->end[1].node->name, suffix);
		if (!json_object_get(lab->capture_names, path))
			break;
	}
	json_object_set_new_nocheck(lab->capture_names, path, json_true());
	return xstrdup(path);
}

int capture_open(struct lab *lab, struct link *link, struct error *err)
{
	struct capture *capture;

	if (!lab->pcap_directory)
		return 0;
	if (mkdir(lab->pcap_directory, 0777) && errno != EEXIST)
		return fail(err, EIO, "%s: %s", lab->pcap_directory, strerror(errno));
	capture = xzalloc(sizeof(*capture));
	capture->path = choose_path(lab, link);
	link->capture = capture;
	flush(capture);
	*err = capture->why;
	return capture->failure;
}

void capture_frame(struct capture *capture, int from, struct vc_id vc, u64 time_us, const u8 *data,
		   u32 len)
{
	bool signalling = !vc.vpi && vc.vci == PNNI_VCI_SIGNALLING;
	u32 size = SUNATM_LEN + len;
	struct record record = {
		.header = { .ts = { time_us / FP_SEC, time_us % FP_SEC },
			    .caplen = size,
			    .len = size },
		.data = xzalloc(size),
	};
	struct writer w = wr_init(record.data, size);

	wr_u8(&w, (from ? 0 : SUNATM_DIRECTION) | (signalling ? SUNATM_SIGNALLING : 0));
	wr_u8(&w, vc.vpi & 0xff);
	wr_u16(&w, vc.vci);
	wr_bytes(&w, data, len);
	vector_push(&capture->batch, record);
	capture->octets += sizeof(record) + size;
	if (capture->octets >= BATCH_OCTETS)
		flush(capture);
}

int capture_close(struct capture *capture, struct error *err)
{
	int ret;

	if (!capture)
		return 0;
	flush(capture);
	ret = capture->failure;
	*err = capture->why;
	free(capture->path);
	free(capture);
	return ret;
}
