// SPDX-License-Identifier: GPL-2.0
/* A configuration file for each switch. It comes from the script, so nothing needs to run. */
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pnnilab/lab.h"

/* What the lines before a "write" have made. */
struct writing {
	const char *directory;
	u32 nodes, links;
	VECTOR(const struct step *) commands;
	phrases lines; /* one for each command */
};

struct file_names {
	char final[PATH_MAX], draft[PATH_MAX];
};

/* No switch's name starts with a dot. */
static struct file_names names_of(const struct writing *writing, const struct node *node)
{
	struct file_names names;

	snprintf(names.final, PATH_MAX, "%s/%s.conf", writing->directory, node->name);
	snprintf(names.draft, PATH_MAX, "%s/.%s.%d", writing->directory, node->name, getpid());
	return names;
}

static bool is_for(const struct step *command, const struct node *node)
{
	return command->node ? command->node == node : node->index < command->count;
}

static bool uses_host_port(const struct writing *writing, const struct node *node)
{
	for (u32 i = 0; i < writing->commands.len; i++) {
		const struct step *command = writing->commands.at[i];

		if (command->called == node)
			return true;
		for (u32 j = 0; is_for(command, node) && j < command->words.left; j++)
			if (!strcmp(command->words.at[j], HOST_PORT))
				return true;
	}
	return false;
}

static u32 device_of(const struct link_end *end)
{
	u32 device = 0;

	while (end->node->ends.at[device] != end)
		device++;
	return device;
}

static void print_ports(FILE *file, const struct writing *writing, const struct node *node)
{
	u32 i;

	for (i = 0; i < node->ends.len && node->ends.at[i]->link->index < writing->links; i++) {
		const struct link_end *far = far_end(node->ends.at[i]);

		fprintf(file, "%s # to device %u of %s\n", port_command(node->ends.at[i], i).s,
			device_of(far), node_title(far->node).s);
	}
	if (uses_host_port(writing, node))
		fprintf(file, "%s # to an end system\n", port_command(node->host.end, i).s);
}

static void print_switch(FILE *file, const struct writing *writing, const struct node *node)
{
	phrases settings = switch_settings(node);

	fprintf(file, "# Switch %s\n", node_title(node).s);
	for (u32 i = 0; i < settings.len; i++)
		fprintf(file, "%s\n", settings.at[i].s);
	vector_free(&settings);
	print_ports(file, writing, node);
	for (u32 i = 0; i < writing->commands.len; i++)
		if (is_for(writing->commands.at[i], node))
			fprintf(file, "%s\n", writing->lines.at[i].s);
}

static int cannot_write(const char *path, struct error *err)
{
	const char *cause = strerror(errno);

	return fail(err, EIO, "cannot write %s: %s", printable(path).s, cause);
}

static int write_draft(const struct writing *writing, const struct node *node, struct error *err)
{
	struct file_names names = names_of(writing, node);
	FILE *file = fopen(names.draft, "wxe");
	bool failed;

	if (!file)
		return cannot_write(names.final, err);
	print_switch(file, writing, node);
	failed = ferror(file);
	return fclose(file) || failed ? cannot_write(names.final, err) : 0;
}

/* No file is replaced until all have been written. */
static int write_files(struct lab *lab, const struct writing *writing, struct error *err)
{
	u32 drafts = 0;
	int ret = 0;

	if (mkdir(writing->directory, 0777) && errno != EEXIST)
		return cannot_write(writing->directory, err);
	while (!ret && drafts < writing->nodes)
		ret = write_draft(writing, lab->nodes.at[drafts++], err);
	for (u32 i = 0; i < drafts; i++) {
		struct file_names names = names_of(writing, lab->nodes.at[i]);

		if (!ret && rename(names.draft, names.final))
			ret = cannot_write(names.final, err);
		if (ret)
			unlink(names.draft);
	}
	return ret;
}

static int run_write(struct lab *lab, const struct step *step, struct error *err)
{
	struct writing writing = { .directory = step->words.at[0] };
	int ret = 0;

	for (const struct step *earlier = lab->steps.at; earlier < step; earlier++) {
		writing.nodes += earlier->run == run_switch;
		writing.links += earlier->run == run_link;
		if (earlier->configures)
			vector_push(&writing.commands, earlier);
	}
	for (u32 i = 0; !ret && i < writing.commands.len; i++) {
		vector_push(&writing.lines, (struct phrase){});
		ret = remote_phrase(lab, writing.commands.at[i], &writing.lines.at[i], err);
	}
	if (!ret)
		ret = write_files(lab, &writing, err);
	vector_free(&writing.lines);
	vector_free(&writing.commands);
	if (ret)
		return ret;
	lab_report(lab, json_pack("{ss so si}", "command", "write", "directory",
				  json_printable(writing.directory), "files", writing.nodes));
	lab_say(lab, "wrote %u file%s in %s\n", writing.nodes, writing.nodes == 1 ? "" : "s",
		printable(writing.directory).s);
	return 0;
}

int parse_write(struct lab *lab, struct words *words, struct error *err)
{
	struct words directory = *words;
	struct step *step;

	if (!words_take(words) || !**directory.at)
		return fail(err, EINVAL, "'write' needs a directory");
	if (strlen(*directory.at) >= PATH_MAX - NAME_MAX)
		return fail(err, ENAMETOOLONG, "a directory's name has at most %u octets",
			    PATH_MAX - NAME_MAX - 1);
	if (!lab->nodes.len)
		return fail(err, EINVAL, "'write' must come after the switches and links");
	if (lab->has_deleted)
		return fail(err, EINVAL,
			    "'write' must come before any 'del', which no file can hold");
	step = lab_plan(lab, run_write);
	step->words = directory;
	step->offline = true;
	lab->has_result = true;
	return 0;
}
