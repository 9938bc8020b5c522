// SPDX-License-Identifier: GPL-2.0-only
/* ledarray: use and test the LED controllers of the ledarray drivers. */

#include <stdio.h>
#include <string.h>

#include "common/command.h"

static const struct command *const commands[] = {
	&list_command, &set_command, &pattern_command, &play_command, &watch_command,
	&diagnose_command, &verify_command, &mtp_command,
};

static void print_help(FILE *to)
{
	unsigned int i;

	fputs("usage: ledarray COMMAND [ARGUMENT...]\n\n", to);
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-10s%s\n", commands[i]->name, commands[i]->summary);

	fputs("\nA controller goes by its frame device (ledarray0) or its device (1-0030).\n"
	      "'ledarray COMMAND --help' says more.\n\n"
	      "Exit status: 0 done, 1 faults or differences found, 2 bad input,\n"
	      "3 the device failed, 4 the MTP key is missing or refused.\n", to);
}

static enum status run(char **argv)
{
	unsigned int i;

	if (!strcmp(*argv, "--help") || !strcmp(*argv, "-h") || !strcmp(*argv, "help")) {
		print_help(stdout);
		return STATUS_OK;
	}

	for (i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(*argv, commands[i]->name))
			return commands[i]->run(argv + 1);

	die(STATUS_INPUT, "unknown command '%.*s'; see 'ledarray --help'",
	    (int)strcspn(*argv, "="), *argv);
}

int main(int argc, char **argv)
{
	enum status status;

	if (argc < 2) {
		print_help(stderr);
		return STATUS_INPUT;
	}

	status = run(argv + 1);
	flush_output();

	return status;
}
