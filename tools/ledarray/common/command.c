// SPDX-License-Identifier: GPL-2.0-only
/*
 * Option parsing. getopt_long() will not do: its abbreviations would let "--y" write an
 * MTP, and it prints the value of a mistyped option, which may be a key.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/command.h"
#include "common/number.h"

#define LONGEST_MS	(24 * 60 * 60 * 1000)

/* Returns the last word that the option took. */
static char **take_option(const struct command *command, char **word,
			  const struct option_spec *spec)
{
	int len = strcspn(*word, "=");
	char *value = (*word)[len] ? *word + len + 1 : NULL;

	if (!strcmp(*word, "--help") || !strcmp(*word, "-h")) {
		fputs(command->help, stdout);
		flush_output();
		exit(STATUS_OK);
	}

	while (spec && (!spec->name || strncmp(spec->name, *word, len) || spec->name[len]))
		spec = spec->name ? spec + 1 : spec->more;
	if (!spec)
		die(STATUS_INPUT, "unknown option %.*s; see 'ledarray %s --help'", len, *word,
		    command->name);

	if (spec->flag) {
		if (value)
			die(STATUS_INPUT, "%s takes no value", spec->name);
		*spec->flag = true;
		return word;
	}

	*spec->value = value ?: *++word;
	if (!*spec->value)
		die(STATUS_INPUT, "%s needs a value", spec->name);

	return word;
}

/* Act on the options, wherever they stand. Returns the other words, ending in NULL. */
char **parse_options(const struct command *command, char **argv, const struct option_spec *specs,
		     unsigned int min_args, unsigned int max_args)
{
	unsigned int count = 0;
	bool options = true;
	char **word;

	for (word = argv; *word; word++) {
		if (!options || (*word)[0] != '-' || !(*word)[1])
			argv[count++] = *word;
		else if (!strcmp(*word, "--"))
			options = false;
		else
			word = take_option(command, word, specs);
	}
	argv[count] = NULL;

	/* The help begins with the usage, up to an empty line. */
	if (count < min_args || count > max_args)
		die(STATUS_INPUT, "too %s arguments\n%.*s", count < min_args ? "few" : "many",
		    (int)(strstr(command->help, "\n\n") - command->help), command->help);

	return argv;
}

/* The result, @min and @max are in units of 10^-@places. */
uint32_t option_number(const char *name, const char *text, unsigned int places, uint32_t min,
		       uint32_t max)
{
	char low[16], high[16];
	uint32_t value;

	if (!parse_decimal(text, places, &value) || value < min || value > max)
		die(STATUS_INPUT, "%s takes a number from %s to %s, not '%s'", name,
		    format_decimal(low, sizeof(low), min, places),
		    format_decimal(high, sizeof(high), max, places), text);

	return value;
}

uint32_t option_duration(const char *name, const char *text)
{
	uint32_t ms;

	if (!parse_duration(text, &ms) || !ms || ms > LONGEST_MS)
		die(STATUS_INPUT, "%s takes a time such as 500ms or 1.5s, up to a day, not '%s'",
		    name, text);

	return ms;
}
