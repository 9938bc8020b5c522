/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands, and their options. */

#ifndef LEDARRAY_TOOL_COMMAND_H
#define LEDARRAY_TOOL_COMMAND_H

#include "common/util.h"

/* An option either takes a value or sets a flag. A list of them ends in one with no name. */
struct option_spec {
	const char *name;
	const char **value;
	bool *flag;
	/* At the end of a list: another to go on with, or NULL */
	const struct option_spec *more;
};

struct command {
	const char *name;
	const char *summary;
	const char *help;
	enum status (*run)(char **argv);
};

extern const struct command diagnose_command, list_command, mtp_command, pattern_command,
	play_command, set_command, verify_command, watch_command;

char **parse_options(const struct command *command, char **argv, const struct option_spec *specs,
		     unsigned int min_args, unsigned int max_args);
uint32_t option_number(const char *name, const char *text, unsigned int places, uint32_t min,
		       uint32_t max);
uint32_t option_duration(const char *name, const char *text);

#endif /* LEDARRAY_TOOL_COMMAND_H */
