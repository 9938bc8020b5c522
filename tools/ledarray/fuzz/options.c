// SPDX-License-Identifier: GPL-2.0-only
/* Command lines, with a word to a line. The build makes exit() come back here. */

#include <setjmp.h>

#include "common/command.h"
#include "fuzz/fuzz.h"

#define MAX_WORDS	16

static jmp_buf exited;

void exit(int status)
{
	assert(status == STATUS_OK || status == STATUS_INPUT);
	longjmp(exited, 1);
}

static void check_words(char **words, bool might_say_yes)
{
	static const struct command command = { .name = "test", .help = "usage\n\nmore\n" };
	const char *fps = "1", *time = "1s";
	bool yes = false;
	const struct option_spec options[] = {
		{ "--fps", .value = &fps },
		{ "--time", .value = &time },
		{ "--yes", .flag = &yes },
		{ }
	};
	char **args = parse_options(&command, words, options, 1, 2);

	assert(args[0] && (!args[1] || !args[2]));
	assert(!yes || might_say_yes);
	assert(option_number("--fps", fps, 3, 0, 5000) <= 5000);
	assert(option_duration("--time", time));
}

int fuzz(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), *rest = text;
	char *words[MAX_WORDS + 1] = { };
	bool might_say_yes = false;
	unsigned int i;

	for (i = 0; i < MAX_WORDS && rest; i++) {
		words[i] = strsep(&rest, "\n");
		might_say_yes |= !strcmp(words[i], "--yes");
	}

	if (!setjmp(exited))
		check_words(words, might_say_yes);
	free(text);

	return 0;
}
