// SPDX-License-Identifier: GPL-2.0-only
/* Bounded text logs: bus traffic, output history and violations. */
#include <linux/log2.h>
#include <linux/minmax.h>
#include <linux/sprintf.h>
#include <linux/stdarg.h>
#include <linux/vmalloc.h>

#include "emulator.h"

static void emu_log_free(void *text)
{
	vfree(text);
}

int emu_log_init(struct device *dev, struct emu_log *log, size_t size)
{
	log->size = roundup_pow_of_two(size);
	log->text = vmalloc(log->size);
	if (!log->text)
		return -ENOMEM;

	return devm_add_action_or_reset(dev, emu_log_free, log->text);
}

static void emu_log_drop_line(struct emu_log *log)
{
	log->lost++;
	while (log->tail != log->head)
		if (log->text[log->tail++ & (log->size - 1)] == '\n')
			break;
}

/* Several calls can build one line. Readers see it once a call has ended it with a newline. */
void emu_log_printf(struct emu_log *log, const char *fmt, ...)
{
	char piece[160];
	va_list args;
	int len;

	va_start(args, fmt);
	len = vscnprintf(piece, sizeof(piece), fmt, args);
	va_end(args);

	while (log->head - log->tail + len > log->size)
		emu_log_drop_line(log);

	for (int i = 0; i < len; i++)
		log->text[log->head++ & (log->size - 1)] = piece[i];

	if (len && piece[len - 1] == '\n')
		log->open = 0;
	else
		log->open = min(log->open + len, log->head - log->tail);
}

void emu_log_show(const struct emu_log *log, struct seq_file *s)
{
	size_t start = log->tail & (log->size - 1);
	size_t len = log->head - log->open - log->tail;
	size_t before_wrap = min(len, log->size - start);

	seq_write(s, log->text + start, before_wrap);
	seq_write(s, log->text, len - before_wrap);
}

void emu_log_clear(struct emu_log *log)
{
	log->tail = log->head - log->open;
}

void emu_violation(struct emu_node *node, const char *fmt, ...)
{
	struct emu_board *board = node->board;
	va_list args;
	struct va_format what = { .fmt = fmt, .va = &args };

	if (board->injecting)
		return;

	va_start(args, fmt);
	emu_log_printf(&board->violations, "%s: %pV", node->name, &what);
	va_end(args);
	emu_log_printf(&board->violations, "\n");
}
