// SPDX-License-Identifier: GPL-2.0
#include "command/textfile.h"

#include <iconv.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

#include "command/text.h"

#define FIRST_READ 65536
#define MAX_GROWTH 3 /* an octet of a code page, in UTF-8 */
#define BYTE_ORDER_MARK "\ufeff"
#define REPLACEMENT "\ufffd"

struct octets {
	char *at; /* with a NUL after its end */
	size_t len;
};

/* UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
static const struct encoding {
	const char *name;
	const char *mark;
	u32 mark_len;
} encodings[] = {
	{ "UTF-32LE", "\xff\xfe\0\0", 4 },
	{ "UTF-32BE", "\0\0\xfe\xff", 4 },
	{ "UTF-16LE", "\xff\xfe", 2 },
	{ "UTF-16BE", "\xfe\xff", 2 },
};

static int read_stream(struct octets *file, FILE *stream, u32 max_size, struct error *err)
{
	struct stat status;
	bool too_large = !fstat(fileno(stream), &status) && S_ISREG(status.st_mode) &&
			 status.st_size > max_size;

	for (size_t room = FIRST_READ; !too_large; room = min(2 * room, (size_t)max_size + 1)) {
		file->at = xreallocarray(file->at, room + 1, 1);
		file->len += fread(file->at + file->len, 1, room - file->len, stream);
		file->at[file->len] = '\0';
		too_large = file->len > max_size;
		if (!too_large && file->len < room)
			return ferror(stream) ? fail(err, EIO, "%s", strerror(errno)) : 0;
	}
	return fail(err, EFBIG, "the file is larger than %u MiB", max_size >> 20);
}

static int read_path(struct octets *file, const char *path, u32 max_size, struct error *err)
{
	FILE *stream;
	int ret;

	if (!strcmp(path, "-"))
		return read_stream(file, stdin, max_size, err);

	stream = fopen(path, "re");
	if (!stream) {
		ret = errno;
		return fail(err, ret ?: EIO, "%s", strerror(ret));
	}
	ret = read_stream(file, stream, max_size, err);
	fclose(stream);
	return ret;
}

static int open_converter(iconv_t *converter, const char *encoding, struct error *err)
{
	*converter = iconv_open("UTF-8", encoding);
	if ((long)*converter == -1)
		return fail(err, EILSEQ, "the encoding %s cannot be read: save the file as UTF-8",
			    quoted(encoding).s);
	return 0;
}

static int convert(struct octets *file, const char *encoding, struct error *err)
{
	size_t in_left = file->len, out_left = MAX_GROWTH * file->len;
	char *in = file->at, *text, *out;
	iconv_t converter;

	if (open_converter(&converter, encoding, err))
		return -EILSEQ;
	out = text = xzalloc(out_left + 1);
	iconv(converter, &in, &in_left, &out, &out_left);
	iconv_close(converter);
	free(file->at);
	*file = (struct octets){ text, out - text };
	if (in_left)
		return fail(err, EILSEQ, "the file starts as %s, but is damaged or cut short",
			    encoding);
	return 0;
}

/* Octet by octet, because files get concatenated. Windows-1252 has all of Latin-1's letters. */
static int convert_strays(struct octets *file, struct error *err)
{
	char *in = file->at, *text, *out;
	iconv_t converter;

	if (open_converter(&converter, "WINDOWS-1252", err))
		return -EILSEQ;
	out = text = xzalloc(MAX_GROWTH * file->len + 1);
	for (u32 c, len; in < file->at + file->len; in += max(len, 1)) {
		size_t in_left = 1, out_left = MAX_GROWTH;
		char *stray = in;

		len = utf8_decode(in, &c);
		if (len)
			out = mempcpy(out, in, len);
		else if (iconv(converter, &stray, &in_left, &out, &out_left))
			out = stpcpy(out, REPLACEMENT);
	}
	iconv_close(converter);
	free(file->at);
	*file = (struct octets){ text, out - text };
	return 0;
}

/* Without a mark, UTF-16 shows in the zero half of its first character or of its last newline. */
static const char *wide_encoding(const struct octets *file)
{
	const char *ends[2];

	for (const struct encoding *e = encodings; e < encodings + ARRAY_SIZE(encodings); e++)
		if (file->len >= e->mark_len && !memcmp(file->at, e->mark, e->mark_len))
			return e->name;
	if (!file->len || file->len % 2)
		return NULL;
	ends[0] = file->at;
	ends[1] = file->at + file->len - 2;
	for (int i = 0; i < 2; i++)
		if (!ends[i][0] != !ends[i][1] && (!i || (ends[i][0] | ends[i][1]) == '\n'))
			return ends[i][0] ? "UTF-16LE" : "UTF-16BE";
	return NULL;
}

static bool is_utf8(const struct octets *file)
{
	u32 c, len = 1;

	for (size_t i = 0; len && i < file->len; i += len)
		len = utf8_decode(file->at + i, &c);
	return len;
}

/* Editors save XML in another encoding and leave its declaration, so that is only a last resort. */
static bool declares_code_page(const char *text, char name[32])
{
	const char *end = strstr(text, "?>"), *at = strstr(text, "encoding");

	return !strncmp(text, "<?xml", strlen("<?xml")) && at && end && at < end &&
	       sscanf(at, "encoding = %*[\"']%31[-_A-Za-z0-9]", name) == 1 &&
	       strncasecmp(name, "UTF", strlen("UTF"));
}

static int decode(struct octets *file, struct error *err)
{
	const char *wide = wide_encoding(file);
	char declared[32];

	if (wide)
		return convert(file, wide, err);
	if (is_utf8(file))
		return 0;
	if (declares_code_page(file->at, declared))
		return convert(file, declared, err);
	return convert_strays(file, err);
}

/* A mark may start any line, because files get concatenated. */
static int tidy_lines(struct octets *file, u32 *line, struct error *err)
{
	const char *in = file->at, *end = in + file->len;
	char *out = file->at;

	for (*line = 1;; ++*line) {
		size_t len;

		while (!strncmp(in, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
			in += strlen(BYTE_ORDER_MARK);
		len = strcspn(in, "\r\n");
		out = (char *)memmove(out, in, len) + len;
		in += len;
		if (in == end)
			break;
		if (!*in)
			return fail(err, EILSEQ, "there is a NUL: this is not a text file");
		in += in[0] == '\r' && in[1] == '\n' ? 2 : 1;
		*out++ = '\n';
	}
	*out = '\0';
	return 0;
}

/* The end of a long name, so that it cannot push the cause out of a struct error. */
void textfile_blame(struct error *err, const char *name, u32 line)
{
	size_t used = strlen(err->text) + sizeof("...:4294967295: ");
	size_t room = max(sizeof(err->text) - min(used, sizeof(err->text)), 40);
	size_t cut = strlen(name) > room ? strlen(name) - room : 0;
	char number[16] = "";

	while ((name[cut] & 0xc0) == 0x80)
		cut++;
	if (line)
		snprintf(number, sizeof(number), ":%u", line);
	error_set(err, "%s%s%s: %s", cut ? "..." : "", name + cut, number, err->text);
}

int textfile_read(const char *path, u32 max_size, char **text, struct error *err)
{
	struct octets file = { .at = xzalloc(1) };
	u32 line = 0;
	int ret = read_path(&file, path, max_size, err) ?: decode(&file, err);

	if (!ret)
		ret = tidy_lines(&file, &line, err);
	if (ret) {
		textfile_blame(err, printable(path).s, line);
		free(file.at);
	}
	*text = ret ? NULL : file.at;
	return ret;
}
