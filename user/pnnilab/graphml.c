// SPDX-License-Identifier: GPL-2.0
/*
 * GraphML for igraph. It refuses a whole file for one type or value that it does not know, drops
 * the nodes' own ids if an attribute is called "id", as in the Topology Zoo, and passes over in
 * silence what it cannot represent.
 */
#include <libxml/parser.h>

#include "pnnilab/graph.h"
#include "pnnilab/lab.h"

struct mender {
	json_t *keys;  /* the id of each key that is of use gives its attribute */
	json_t *nodes; /* a set of ids */
	bool declared[ATTRIBUTES];
	const xmlNode *culprit;
};

static bool is_element(const xmlNode *element, const char *name)
{
	return !strcmp((const char *)element->name, name);
}

/* "" if it is missing. */
static const char *property(const xmlNode *element, const char *name)
{
	const xmlAttr *found = xmlHasProp(element, (const xmlChar *)name);

	if (!found || found->type != XML_ATTRIBUTE_NODE || !found->children)
		return "";
	return (const char *)found->children->content ?: "";
}

static void set_property(xmlNode *element, const char *name, const char *value)
{
	must_have(xmlSetProp(element, (const xmlChar *)name, (const xmlChar *)value));
}

static void drop(xmlNode *element)
{
	xmlUnlinkNode(element);
	xmlFreeNode(element);
}

/* What is left is one key of type string for each attribute. NetworkX writes one for each type. */
static void mend_key(struct mender *mender, xmlNode *key)
{
	enum attribute attribute = attribute_named(property(key, "attr.name"));
	const char *owner = attribute == ATTRIBUTE_SPEED ? "edge" : "node";
	const char *domain = property(key, "for");
	bool useful = attribute != ATTRIBUTES && attribute != ATTRIBUTE_ID &&
		      (!*domain || word_is(domain, "all") || word_is(domain, owner));

	if (useful)
		json_object_set_new(mender->keys, property(key, "id"), json_integer(attribute));
	if (!useful || mender->declared[attribute]) {
		drop(key);
		return;
	}
	mender->declared[attribute] = true;
	set_property(key, "id", attribute_name(attribute));
	set_property(key, "for", owner);
	set_property(key, "attr.type", "string");
}

static int mend_contents(struct mender *mender, xmlNode *owner, struct error *err)
{
	for (xmlNode *child = xmlFirstElementChild(owner), *next; child; child = next) {
		const json_t *attribute = json_object_get(mender->keys, property(child, "key"));

		next = xmlNextElementSibling(child);
		if (is_element(child, "graph"))
			return fail(err, ENOTSUP,
				    "a graph within this %s is not supported: ungroup it",
				    owner->name);
		if (is_element(child, "data") && attribute)
			set_property(child, "key", attribute_name(json_integer_value(attribute)));
		else
			drop(child);
	}
	return 0;
}

static int mend_node(struct mender *mender, xmlNode *node, struct error *err)
{
	const char *id = property(node, "id");

	if (!*id)
		return fail(err, EINVAL, "a node has no id");
	if (json_object_get(mender->nodes, id))
		return fail(err, EEXIST, "two nodes have the id %s", quoted(id).s);
	json_object_set_new(mender->nodes, id, json_true());
	return mend_contents(mender, node, err);
}

static int mend_edge(struct mender *mender, xmlNode *edge, struct error *err)
{
	static const char *const ends[] = { "source", "target" };

	for (u32 i = 0; i < ARRAY_SIZE(ends); i++) {
		const char *id = property(edge, ends[i]);

		if (!*id)
			return fail(err, EINVAL, "an edge has no %s", ends[i]);
		if (!json_object_get(mender->nodes, id))
			return fail(err, ENOENT, "an edge's %s is %s, and no node has that id",
				    ends[i], quoted(id).s);
	}
	xmlUnsetProp(edge, (const xmlChar *)"id");
	return mend_contents(mender, edge, err);
}

static int refuse_hyperedge(struct mender *mender, xmlNode *hyperedge, struct error *err)
{
	return fail(err, ENOTSUP, "a hyperedge is not supported: a link joins two switches");
}

static int mend_each(struct mender *mender, xmlNode *graph, const char *name,
		     int (*mend)(struct mender *, xmlNode *, struct error *), struct error *err)
{
	for (xmlNode *child = xmlFirstElementChild(graph); child;
	     child = xmlNextElementSibling(child)) {
		int ret = is_element(child, name) ? mend(mender, child, err) : 0;

		if (ret) {
			mender->culprit = child;
			return ret;
		}
	}
	return 0;
}

/* An edge may come before its nodes. */
static int mend_graph(struct mender *mender, xmlNode *graph, struct error *err)
{
	int ret = mend_each(mender, graph, "node", mend_node, err);

	if (!ret)
		ret = mend_each(mender, graph, "edge", mend_edge, err);
	if (!word_is(property(graph, "edgedefault"), "directed"))
		set_property(graph, "edgedefault", "undirected");
	return ret ?: mend_each(mender, graph, "hyperedge", refuse_hyperedge, err);
}

static int mend_root(struct mender *mender, xmlNode *root, struct error *err)
{
	xmlNode *graph = NULL;

	mender->culprit = root;
	if (!is_element(root, "graphml"))
		return fail(err, EINVAL, "this is not GraphML: its first element is %s",
			    quoted((const char *)root->name).s);
	for (xmlNode *child = xmlFirstElementChild(root), *next; child; child = next) {
		next = xmlNextElementSibling(child);
		if (is_element(child, "key")) {
			mend_key(mender, child);
		} else if (is_element(child, "graph")) {
			mender->culprit = child;
			if (graph)
				return fail(err, ENOTSUP, "there is a second graph: keep only one");
			graph = child;
		}
	}
	return graph ? mend_graph(mender, graph, err) : fail(err, EINVAL, "there is no graph");
}

static int mend_document(xmlDoc *document, FILE *out, u32 *line, struct error *err)
{
	struct mender mender = { .keys = json_object(), .nodes = json_object() };
	xmlNode *root = xmlDocGetRootElement(document);
	int ret = mend_root(&mender, root, err);

	if (ret)
		*line = max(xmlGetLineNo(mender.culprit), 0);
	else
		xmlElemDump(out, document, root);
	json_decref(mender.keys);
	json_decref(mender.nodes);
	return ret;
}

/* The text is UTF-8 by now, whatever it declares. */
static void blank_declaration(char *text)
{
	char *at = strchr(text, '<'), *end = strstr(text, "?>");

	if (!at || !end || strncmp(at, "<?xml", strlen("<?xml")))
		return;
	for (; at < end + strlen("?>"); at++)
		if (*at != '\n')
			*at = ' ';
}

/* Later errors mostly follow from the first. */
static void note_error(void *first, xmlError *error)
{
	if (error->level == XML_ERR_FATAL && !((xmlError *)first)->code)
		xmlCopyError(error, first);
}

int graphml_mend(char *text, FILE *out, u32 *line, struct error *err)
{
	xmlError first = {};
	xmlDoc *document;
	int ret;

	blank_declaration(text);
	xmlSetStructuredErrorFunc(&first, (xmlStructuredErrorFunc)note_error);
	document = xmlReadDoc((const xmlChar *)text, NULL, "UTF-8",
			      XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES);
	xmlSetStructuredErrorFunc(NULL, NULL);
	if (document) {
		ret = mend_document(document, out, line, err);
	} else {
		*line = first.line;
		ret = fail(err, EINVAL, "this is not well-formed XML: %s",
			   printable(strsep(&(char *){ first.message }, "\n") ?: "").s);
	}
	xmlResetError(&first);
	xmlFreeDoc(document);
	return ret;
}
