// SPDX-License-Identifier: GPL-2.0-only
/* ledarray mtp. */

#include <stdlib.h>
#include <string.h>

#include "common/command.h"
#include "common/json.h"
#include "common/text.h"
#include "common/wait.h"
#include "mtp/chip.h"
#include "mtp/file.h"

#define LARGEST_FILE	(1024 * 1024)

struct request {
	const char *key_file, *new_key_file, *key_argument;
	bool ask_key, change_bit_rate, single_chip, yes, json;
};

struct plan {
	uint16_t held[ASL5XXX_MTP_WORDS], wanted[ASL5XXX_MTP_WORDS];
	/* The words that differ, in the order of writing */
	unsigned int order[ASL5XXX_MTP_WORDS], count;
};

static void load(struct mtp_file *file, const char *path)
{
	char *data = allocate(LARGEST_FILE, 1);
	int len = read_input(path, data, LARGEST_FILE);

	if (len < 0)
		die(STATUS_INPUT, "cannot read %s: %s", path, strerror(-len));
	if (!mtp_file_parse(file, data, len))
		die(STATUS_INPUT, "%s:%u: %s", path, file->error_line, file->error);

	free(data);
}

/*
 * Read the MTP. This defers signals, so that none ends the program with the key still in
 * the driver.
 */
static void read_chip(char **args, const struct request *request, uint16_t *words)
{
	uint8_t key = request->key_file ? key_from_file(request->key_file, "key") : 0;

	mtp_open(args[0], args[1], request->yes);
	defer_signals();

	if (request->ask_key)
		key = key_from_terminal();
	if (request->ask_key || request->key_file)
		mtp_give_key(key);

	mtp_read(words);
}

static unsigned int writes_left(const uint16_t *words)
{
	unsigned int used = (words[ASL5XXX_MTP_VERSION] & ASL5XXX_MTP_WRITE_COUNT) >> 8;

	return used < ASL5XXX_MTP_ENDURANCE ? ASL5XXX_MTP_ENDURANCE - used : 0;
}

static bool differs(const struct plan *plan, unsigned int word, uint16_t mask)
{
	return (plan->held[word] ^ plan->wanted[word]) & mask;
}

static bool system_differs(const struct plan *plan, uint16_t mask)
{
	return differs(plan, ASL5XXX_MTP_SYSTEM, mask);
}

/* @new_key is negative to keep the key. */
static void make_plan(struct plan *plan, const struct mtp_file *file, int new_key)
{
	uint16_t *system = &plan->wanted[ASL5XXX_MTP_SYSTEM];
	unsigned int i;

	for (i = 0; i < ASL5XXX_MTP_WORDS; i++)
		plan->wanted[i] = plan->held[i] & asl5xxx_mtp_writable(i);
	for (i = 0; i < MTP_FIELDS; i++)
		if (file->lines[i])
			mtp_put(&mtp_fields()[i], plan->wanted, file->codes[i]);
	if (new_key >= 0)
		*system = (*system & ~ASL5XXX_MTP_KEY) | new_key << 8;

	plan->count = 0;
	for (i = 0; i < ASL5XXX_MTP_WORDS; i++)
		if (i != ASL5XXX_MTP_SYSTEM && differs(plan, i, asl5xxx_mtp_writable(i)))
			plan->order[plan->count++] = i;

	/* The word with the key goes last, because the driver forgets the key when it changes. */
	if (system_differs(plan, asl5xxx_mtp_writable(ASL5XXX_MTP_SYSTEM)))
		plan->order[plan->count++] = ASL5XXX_MTP_SYSTEM;
}

static void print_plan(const struct plan *plan)
{
	char from[MTP_VALUE_SIZE], to[MTP_VALUE_SIZE];
	const struct mtp_field *field;

	for (field = mtp_fields(); field < mtp_fields() + MTP_FIELDS; field++)
		if (differs(plan, field->word, field->mask))
			printf("%s: %s -> %s\n", field->name,
			       mtp_format_value(field, mtp_get(field, plan->held), from),
			       mtp_format_value(field, mtp_get(field, plan->wanted), to));

	if (system_differs(plan, ASL5XXX_MTP_KEY))
		puts("key: changes");

	printf("%s: %u word%s to write; %u of %u writes left\n", mtp_name(), plan->count,
	       plural(plan->count), writes_left(plan->held), ASL5XXX_MTP_ENDURANCE);
}

static void json_plan(const struct plan *plan, bool written)
{
	const struct mtp_field *field;

	json_open(NULL, '{');
	json_open("changes", '[');
	for (field = mtp_fields(); field < mtp_fields() + MTP_FIELDS; field++) {
		if (!differs(plan, field->word, field->mask))
			continue;

		json_open(NULL, '{');
		json_string("name", field->name);
		mtp_json_value("from", field, mtp_get(field, plan->held));
		mtp_json_value("to", field, mtp_get(field, plan->wanted));
		json_close('}');
	}
	json_close(']');
	json_bool("key_changes", system_differs(plan, ASL5XXX_MTP_KEY));
	json_value("words", "%u", plan->count);
	json_value("writes_left", "%u", writes_left(plan->held) - (written ? plan->count : 0));
	json_bool("written", written);
	json_close('}');
}

static void check_plan(const struct plan *plan, const struct mtp_file *file, const char *path,
		       const struct request *request)
{
	const struct mtp_field *fields = mtp_fields();
	unsigned int i;

	/* Either of these can leave the chip out of reach, with no way to undo it. */
	for (i = 0; i < MTP_FIELDS; i++) {
		if (fields[i].word != ASL5XXX_MTP_SYSTEM || !system_differs(plan, fields[i].mask))
			continue;

		if (fields[i].mask == ASL5XXX_MTP_BIT_RATE && !request->change_bit_rate)
			die(STATUS_INPUT, "%s:%u: a new bit rate needs --change-bit-rate", path,
			    file->lines[i]);
		if (fields[i].mask == ASL5XXX_MTP_MULTIPLE_CHIPS && !file->codes[i] &&
		    mtp_shares_bus() && !request->single_chip)
			die(STATUS_INPUT,
			    "%s:%u: multiple-chips = no on a bus of several chips needs --single-chip, since it makes TXD push-pull",
			    path, file->lines[i]);
	}

	if (plan->count > writes_left(plan->held))
		die(STATUS_DEVICE, "%s has too few writes left, so nothing was written",
		    mtp_name());
}

static void print_advice(const struct plan *plan, FILE *to)
{
	fprintf(to, "Wrote %u word%s. Power-cycle the chip, then verify with mtp diff.\n",
		plan->count, plural(plan->count));

	if (system_differs(plan, ASL5XXX_MTP_KEY))
		fputs("The new key is unverified. Try neither key before the power cycle.\n", to);
	if (system_differs(plan, ASL5XXX_MTP_BIT_RATE))
		fputs("The CAN interface and every chip on it will need the new bit rate.\n", to);
	if (system_differs(plan, ASL5XXX_MTP_PWM_488HZ))
		fputs("Make nxp,pwm-frequency-hz in the device tree match.\n", to);
	if (system_differs(plan, ASL5XXX_MTP_PARTIAL_NETWORK))
		fputs("Make nxp,partial-networking in the device tree match.\n", to);
}

static bool is_stdin(const char *path)
{
	return path && !strcmp(path, "-");
}

static enum status compare(char **args, const struct request *request, bool applying)
{
	struct mtp_file file;
	struct plan plan;
	int new_key = -1;
	bool writing;

	if (is_stdin(args[2]) + is_stdin(request->key_file) + is_stdin(request->new_key_file) > 1)
		die(STATUS_INPUT, "only one file can come from standard input");

	load(&file, args[2]);
	if (request->new_key_file)
		new_key = key_from_file(request->new_key_file, "new key");

	read_chip(args, request, plan.held);
	make_plan(&plan, &file, new_key);
	writing = request->yes && plan.count;
	if (!writing)
		mtp_forget_key();

	if (!request->json)
		print_plan(&plan);
	if (applying)
		check_plan(&plan, &file, args[2], request);

	if (writing) {
		flush_output();
		mtp_write(plan.wanted, plan.order, plan.count);
		mtp_forget_key();
		print_advice(&plan, request->json ? stderr : stdout);
	} else if (applying && plan.count && !request->json) {
		puts("Nothing was written; --yes does that.");
	}

	if (request->json)
		json_plan(&plan, writing);

	return plan.count && !writing ? STATUS_FOUND : STATUS_OK;
}

static enum status diff(char **args, const struct request *request)
{
	return compare(args, request, false);
}

static enum status apply(char **args, const struct request *request)
{
	return compare(args, request, true);
}

static enum status dump(char **args, const struct request *request)
{
	uint16_t words[ASL5XXX_MTP_WORDS];
	struct mtp_file file;
	unsigned int version;

	read_chip(args, request, words);
	mtp_forget_key();
	mtp_file_from_words(&file, words);
	version = words[ASL5XXX_MTP_VERSION] & ASL5XXX_MTP_IC_VERSION;

	if (request->json) {
		json_open(NULL, '{');
		json_value("ic_version", "%u", version);
		json_value("writes_left", "%u", writes_left(words));
		mtp_file_json(&file);
		json_close('}');
	} else {
		printf("# ASL5xxx MTP of %s: IC version %u, %u of %u writes left\n", mtp_name(),
		       version, writes_left(words), ASL5XXX_MTP_ENDURANCE);
		mtp_file_print(&file, stdout);
	}

	return STATUS_OK;
}

static enum status check(char **args, const struct request *request)
{
	struct mtp_file file;

	load(&file, args[0]);

	if (request->json) {
		json_open(NULL, '{');
		mtp_file_json(&file);
		json_close('}');
	} else {
		mtp_file_print(&file, stdout);
	}

	return STATUS_OK;
}

static const struct action {
	const char *name;
	unsigned int num_args;
	const char *args;
	enum status (*run)(char **args, const struct request *request);
} actions[] = {
	{ "apply", 3, "CONTROLLER ADDRESS FILE", apply },
	{ "check", 1, "FILE", check },
	{ "diff", 3, "CONTROLLER ADDRESS FILE", diff },
	{ "dump", 2, "CONTROLLER ADDRESS", dump },
	{ }
};

static enum status run_mtp(char **argv)
{
	struct request request = { };
	const struct option_spec options[] = {
		{ "--ask-key", .flag = &request.ask_key },
		{ "--change-bit-rate", .flag = &request.change_bit_rate },
		{ "--json", .flag = &request.json },
		{ "--key", .value = &request.key_argument },
		{ "--key-file", .value = &request.key_file },
		{ "--new-key-file", .value = &request.new_key_file },
		{ "--single-chip", .flag = &request.single_chip },
		{ "--yes", .flag = &request.yes },
		{ }
	};
	char **args = parse_options(&mtp_command, argv, options, 1, 4);
	const struct action *action = actions;
	unsigned int count = 0;
	enum status status;

	while (action->name && strcmp(action->name, args[0]))
		action++;
	while (args[1 + count])
		count++;

	if (request.key_argument)
		die(STATUS_INPUT, "ps would show a key given so; use --key-file or --ask-key");
	if (!action->name)
		die(STATUS_INPUT, "mtp can dump, diff, apply and check, but not '%s'", args[0]);
	if (count != action->num_args)
		die(STATUS_INPUT, "mtp %s takes %s", action->name, action->args);
	if (request.ask_key && request.key_file)
		die(STATUS_INPUT, "use --key-file or --ask-key, not both");
	if (action->run != apply &&
	    (request.yes || request.change_bit_rate || request.single_chip || request.new_key_file))
		die(STATUS_INPUT,
		    "--yes, --change-bit-rate, --single-chip and --new-key-file are for mtp apply");

	status = action->run(args + 1, &request);
	fflush(stdout);
	deliver_signals();

	return status;
}

const struct command mtp_command = {
	.name = "mtp",
	.summary = "read and write the settings stored in an ASL5xxx",
	.help = "usage: ledarray mtp dump CONTROLLER ADDRESS [OPTION...]\n"
		"       ledarray mtp diff|apply CONTROLLER ADDRESS FILE [OPTION...]\n"
		"       ledarray mtp check FILE [--json]\n\n"
		"dump prints a chip's settings as a file, and diff compares a file with them.\n"
		"apply shows the changes, and with --yes writes them. check needs no chip.\n"
		"The memory lasts 200 writes, and three wrong keys in a row lock it for good.\n\n"
		"  --key-file FILE       read the key from FILE, or from standard input for -\n"
		"  --ask-key             prompt for it; with neither, use the driver's key\n"
		"  --yes                 write\n"
		"  --change-bit-rate     allow FILE to change the CAN bit rate\n"
		"  --single-chip         allow multiple-chips = no on a bus of several chips\n"
		"  --new-key-file FILE   change the key to the one in FILE\n"
		"  --json                as JSON\n",
	.run = run_mtp,
};
