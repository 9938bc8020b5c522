// SPDX-License-Identifier: GPL-2.0-only
/* Asking the person at the board, and noting the answers for the report. */

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "common/number.h"
#include "common/ranges.h"
#include "common/text.h"
#include "common/wait.h"
#include "verify/trial.h"

#define LINE_SIZE	256

static bool input_ended;

/*
 * A job in the background stops here. In "sudo ledarray verify | tee", sudo starts the
 * command in the background, and hands it the terminal only when it has stopped so.
 */
void await_foreground(void)
{
	tcdrain(STDIN_FILENO);
}

/* A job in the background would be stopped at its first question, with the LEDs not put back. */
bool has_terminal(void)
{
	pid_t foreground = tcgetpgrp(STDIN_FILENO);

	return isatty(STDIN_FILENO) && !input_ended && (foreground <= 0 || foreground == getpgrp());
}

void note(struct trial *trial, const char *format, ...)
{
	char text[2 * LINE_SIZE], *before = trial->detail;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	trial->detail = text_of("%s%s%s", before ?: "", before ? "; " : "", text);
	free(before);
}

enum result untested(struct trial *trial, const char *reason)
{
	note(trial, "%s", reason);

	return UNTESTED;
}

/* Returns the answer, which lasts until the next question: "" if there is none. */
static char *prompt(struct trial *trial, scene_fn scene, const char *question, const char *hint)
{
	struct pollfd input = { STDIN_FILENO, POLLIN, 0 };
	static char line[LINE_SIZE];
	ssize_t len;

	*line = '\0';
	if (!has_terminal() || interrupted())
		return line;

	/* What was typed before the question is no answer to it. */
	tcflush(STDIN_FILENO, TCIFLUSH);

	/* A person who has sent all output to a file must still see the question. */
	dprintf(isatty(STDERR_FILENO) ? STDERR_FILENO : STDIN_FILENO, "%s%s%s%s ",
		trial ? trial->controller->device : "", trial ? ": " : "", question, hint);

	while (!wait_until(scene ? 0 : FOREVER, &input, 1)) {
		if (interrupted())
			return line;
		if (scene)
			scene(trial);
	}

	len = read(STDIN_FILENO, line, sizeof(line) - 1);
	input_ended = len <= 0;
	line[input_ended ? 0 : len] = '\0';

	return trim(line);
}

void ask_for_enter(const char *text)
{
	prompt(NULL, NULL, text, "");
}

static void note_answer(struct trial *trial, const char *question, const char *answer)
{
	if (has_terminal())
		note(trial, "\"%s\" %s", question, *answer ? answer : "skipped");
	else
		note(trial, "needs a person at a terminal");
}

static enum result ask_yes_or_no(struct trial *trial, scene_fn scene, const char *question)
{
	const char *answer;
	bool yes, no;

	do {
		answer = prompt(trial, scene, question, " [y, n, or Enter to skip]");
		yes = !strcasecmp(answer, "y") || !strcasecmp(answer, "yes");
		no = !strcasecmp(answer, "n") || !strcasecmp(answer, "no");
	} while (*answer && !yes && !no);

	note_answer(trial, question, answer);

	return *answer ? verdict(yes) : UNTESTED;
}

/* Ask the person to do something. Returns whether they have. */
bool ask_favor(struct trial *trial, const char *question)
{
	return ask_yes_or_no(trial, NULL, question) == CONFIRMED;
}

/* Ask whether the LEDs do what is assumed, and if not, what they do. @scene may be NULL. */
enum result ask_seen(struct trial *trial, scene_fn scene, const char *format, ...)
{
	static const char instead[] = "What do you see instead?";
	char question[LINE_SIZE];
	enum result result;
	va_list args;

	va_start(args, format);
	vsnprintf(question, sizeof(question), format, args);
	va_end(args);

	result = ask_yes_or_no(trial, scene, question);
	if (result == REFUTED)
		note_answer(trial, instead, prompt(trial, scene, instead, ""));

	return result;
}

bool ask_number(struct trial *trial, double *number, const char *format, ...)
{
	uint32_t thousandths = 0;
	char question[LINE_SIZE];
	const char *answer;
	va_list args;

	va_start(args, format);
	vsnprintf(question, sizeof(question), format, args);
	va_end(args);

	do
		answer = prompt(trial, NULL, question, " [a plain number, or Enter to skip]");
	while (*answer && !parse_decimal(answer, 3, &thousandths));

	note_answer(trial, question, answer);
	*number = thousandths / 1000.0;

	return *answer;
}

bool ask_channels(struct trial *trial, bool *channels, const char *question)
{
	const char *answer;

	do
		answer = prompt(trial, NULL, question, " [such as 2 or 0-2, or Enter to skip]");
	while (*answer && !parse_ranges(answer, channels, trial->controller->num_channels));

	note_answer(trial, question, answer);

	return *answer;
}
