// SPDX-License-Identifier: GPL-2.0-only
/*
 * The text in PGM and PPM files.
 *
 * A header is P5 (grey) or P6 (colour), then the width, the height and the largest sample in
 * decimal, with white space or comments between them and one white character after them. In
 * the plain formats, P2 and P3, the samples are decimal too.
 *
 * Nothing is taken from the source until it has all matched, and no byte is waited for after
 * the first that does not match: what is not a header is then played as raw frames.
 */

#include <ctype.h>
#include <stdio.h>

#include "picture/pnm.h"

struct scanner {
	struct source *source;
	size_t offset;
	/* The byte at @offset, or EOF */
	int byte;
	/* A line has ended in CR LF. */
	bool crlf;
};

static struct scanner scan(struct source *source)
{
	return (struct scanner){ .source = source, .byte = source_peek(source, 0) };
}

static void advance(struct scanner *s)
{
	int before = s->byte;

	s->byte = ++s->offset < SOURCE_WINDOW ? source_peek(s->source, s->offset) : EOF;
	s->crlf |= before == '\r' && s->byte == '\n';
}

static enum pnm_result mismatch(const struct scanner *s)
{
	if (s->byte != EOF)
		return PNM_OTHER;

	return s->offset < SOURCE_WINDOW ? PNM_CUT : PNM_ENDLESS;
}

/* Returns whether white space is next. The end of a comment's line counts. */
static bool at_space(struct scanner *s)
{
	if (s->byte == '#')
		while (s->byte >= ' ' || s->byte == '\t')
			advance(s);

	return isspace(s->byte);
}

/* A number that is too large becomes UINT32_MAX. */
static bool take_number(struct scanner *s, uint32_t *value)
{
	while (at_space(s))
		advance(s);
	if (!isdigit(s->byte))
		return false;

	for (*value = 0; isdigit(s->byte); advance(s))
		*value = *value < UINT32_MAX / 10 ? *value * 10 + (s->byte - '0') : UINT32_MAX;

	return true;
}

/* Fill in all of @picture but its samples. The numbers are not checked. */
enum pnm_result pnm_header(struct source *source, struct picture *picture, bool *plain)
{
	struct scanner s = scan(source);

	if (s.byte != 'P')
		return mismatch(&s);

	advance(&s);
	*plain = s.byte == '2' || s.byte == '3';
	picture->color = s.byte == '3' || s.byte == '6';
	if (!*plain && s.byte != '5' && s.byte != '6')
		return mismatch(&s);

	advance(&s);
	if (!at_space(&s) || !take_number(&s, &picture->width) ||
	    !take_number(&s, &picture->height) || !take_number(&s, &picture->max_sample) ||
	    !at_space(&s))
		return mismatch(&s);

	/* If the header's other lines end in CR LF, an LF here is not the first sample. */
	if (s.crlf && s.byte == '\r') {
		advance(&s);
		s.offset -= s.byte != '\n';
	}
	source_skip(source, s.offset + 1);

	return PNM_OK;
}

enum pnm_result pnm_plain_sample(struct source *source, uint32_t *sample)
{
	struct scanner s = scan(source);

	if (!take_number(&s, sample))
		return mismatch(&s);
	source_skip(source, s.offset);

	return PNM_OK;
}

/* Whether anything follows a picture but white space or, after a @plain one, comments */
bool pnm_more(struct source *source, bool plain)
{
	for (;;) {
		struct scanner s = scan(source);

		if (!(plain ? at_space(&s) : isspace(s.byte)))
			return mismatch(&s) != PNM_CUT;
		source_skip(source, s.offset + 1);
	}
}
