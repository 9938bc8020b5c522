// SPDX-License-Identifier: GPL-2.0-only
/* NXP ASL5xxx matrix LED controllers: the node that holds all the chips of a CAN bus. */
#include <linux/minmax.h>
#include <linux/sizes.h>
#include <linux/stdarg.h>
#include <linux/string.h>

#include "asl5xxx.h"

/* Over two seconds of every output changing in every PWM period, at 244 Hz */
#define ASL_HISTORY_PER_CHIP	SZ_256K

struct asl_part {
	const char *name;
	bool smart;
	bool fd;
};

/* The 08 and 15 parts differ only in how much current their switches bear. */
static const struct asl_part asl_parts[] = {
	{ "asl5008s", .smart = true },
	{ "asl5015s", .smart = true },
	{ "asl5008f", .smart = true, .fd = true },
	{ "asl5015f", .smart = true, .fd = true },
	{ "asl5108s" },
	{ "asl5115s" },
	{ "asl5108f", .fd = true },
	{ "asl5115f", .fd = true },
};

struct asl_chip *asl_find(struct asl *asl, unsigned int address)
{
	struct asl_chip *chip;

	list_for_each_entry(chip, &asl->chips, list)
		if (chip->address == address)
			return chip;

	return NULL;
}

void asl_violation(struct asl_chip *chip, const char *fmt, ...)
{
	va_list args;
	struct va_format what = { .fmt = fmt, .va = &args };

	if (chip->asl->blamed)
		return;

	chip->asl->blamed = true;
	va_start(args, fmt);
	emu_violation(&chip->asl->model.node, "chip %u: %pV", chip->address, &what);
	va_end(args);
}

/* Catches up first, so that a late timer cannot let a refresh beat the watchdog. */
void asl_begin_event(struct asl *asl)
{
	struct asl_chip *chip;

	asl->now = ktime_get();
	asl->blamed = false;
	emu_model_begin_event(&asl->model);

	list_for_each_entry(chip, &asl->chips, list)
		if (chip->deadline <= asl->now)
			asl_update(chip);

	emu_model_begin_event(&asl->model);
}

void asl_end_event(struct asl *asl)
{
	ktime_t deadline = KTIME_MAX;
	struct asl_chip *chip;

	list_for_each_entry(chip, &asl->chips, list)
		deadline = min(deadline, chip->deadline);

	if (deadline != KTIME_MAX)
		hrtimer_start(&asl->timer, deadline, HRTIMER_MODE_ABS_SOFT);
}

static enum hrtimer_restart asl_timer(struct hrtimer *timer)
{
	struct asl *asl = container_of(timer, struct asl, timer);

	scoped_guard(spinlock_irqsave, &asl->model.node.board->lock) {
		asl_begin_event(asl);
		asl_end_event(asl);
	}

	return HRTIMER_NORESTART;
}

/* Only a running chip can bypass an open LED before the voltage destroys the switch. */
static void asl_check_supply(struct asl_chip *chip)
{
	if (chip->asl->now >= chip->host.pok_until)
		asl_violation(chip, "LED supply switched on %s",
			      chip->powered ? "before POK was reported" : "while the chip is off");
	else if (chip->asleep && !chip->host.misled)
		asl_violation(chip, "LED supply switched on during sleep");
}

static void asl_supply_changed(struct emu_node *node)
{
	struct asl *asl = to_asl(node);
	struct asl_chip *chip;

	asl_begin_event(asl);
	list_for_each_entry(chip, &asl->chips, list) {
		if (asl_supplied(asl))
			asl_check_supply(chip);
		else if (!chip->powered)
			chip->host.pok_until = 0;
		asl_update(chip);
	}
	asl_end_event(asl);
}

static const struct asl_part *asl_read_part(struct device_node *np, int index, int chips)
{
	int parts = of_property_count_strings(np, "ledarray,parts");
	const char *name;

	if ((parts != 1 && parts != chips) ||
	    of_property_read_string_index(np, "ledarray,parts", parts == 1 ? 0 : index, &name))
		return NULL;

	for (unsigned int i = 0; i < ARRAY_SIZE(asl_parts); i++)
		if (!strcmp(name, asl_parts[i].name))
			return &asl_parts[i];

	return NULL;
}

static int asl_add_chip(struct asl *asl, unsigned int address, const struct asl_part *part)
{
	struct asl_chip *chip, *higher;

	chip = devm_kzalloc(asl->model.node.board->dev, sizeof(*chip), GFP_KERNEL);
	if (!chip)
		return -ENOMEM;

	chip->asl = asl;
	chip->address = address;
	chip->smart = part->smart;
	chip->fd = part->fd;
	chip->deadline = KTIME_MAX;
	chip->world.degrees = 25;
	chip->world.ntc_mv = 600;
	chip->world.id_ohms = 14300;

	list_for_each_entry(higher, &asl->chips, list) {
		if (higher->address > address) {
			list_add_tail(&chip->list, &higher->list);
			return 0;
		}
	}
	list_add_tail(&chip->list, &asl->chips);

	return 0;
}

static int asl_add_chips(struct asl *asl)
{
	struct emu_node *node = &asl->model.node;
	u32 addresses[ASL_ADDRESSES], highest = 0;
	const struct asl_part *part;
	int count, ret;

	count = of_property_read_variable_u32_array(node->np, "ledarray,addresses", addresses, 1,
						    ASL_ADDRESSES);
	if (count < 1)
		return emu_bad_property(node, "ledarray,addresses");

	for (int i = 0; i < count; i++) {
		if (addresses[i] >= ASL_ADDRESSES || asl_find(asl, addresses[i]))
			return emu_bad_property(node, "ledarray,addresses");

		part = asl_read_part(node->np, i, count);
		if (!part)
			return emu_bad_property(node, "ledarray,parts");

		ret = asl_add_chip(asl, addresses[i], part);
		if (ret)
			return ret;

		highest = max(highest, addresses[i]);
	}

	ret = emu_log_init(node->board->dev, &asl->modes, SZ_256K);
	if (ret)
		return ret;

	asl->model.history.size = max(SZ_1M, count * ASL_HISTORY_PER_CHIP);

	return emu_model_init(&asl->model, ASL_OUTPUTS * (highest + 1));
}

static int asl_preset_chips(struct asl *asl, u32 bitrate)
{
	struct emu_node *node = &asl->model.node;
	/* The factory's 500 kbit/s stays if the chips cannot do the bus's rate. */
	u32 rate_code = 2, pwm_hz = 244, key = 0;
	u16 system = ASL_MULTIPLE_CHIPS;
	struct asl_chip *chip;

	for (unsigned int code = 0; code <= FIELD_MAX(ASL_BITRATE); code++)
		if (bitrate == ASL_SLOWEST_BITRATE << code)
			rate_code = code;

	of_property_read_u32(node->np, "ledarray,pwm-hz", &pwm_hz);
	if (pwm_hz != 244 && pwm_hz != 488)
		return emu_bad_property(node, "ledarray,pwm-hz");

	of_property_read_u32(node->np, "ledarray,mtp-key", &key);
	if (key > FIELD_MAX(ASL_KEY))
		return emu_bad_property(node, "ledarray,mtp-key");

	system |= FIELD_PREP(ASL_KEY, key) | FIELD_PREP(ASL_BITRATE, rate_code);
	if (pwm_hz == 488)
		system |= ASL_FAST_PWM;
	if (of_property_read_bool(node->np, "ledarray,partial-networking"))
		system |= ASL_PARTIAL_NETWORK;

	list_for_each_entry(chip, &asl->chips, list)
		asl_mtp_preset(chip, system);

	return 0;
}

static void asl_cancel_timer(void *timer)
{
	hrtimer_cancel(timer);
}

static int asl_create(struct emu_node *node)
{
	struct asl *asl = to_asl(node);
	struct asl_chip *chip;
	u32 bitrate;
	int ret;

	INIT_LIST_HEAD(&asl->chips);
	ret = asl_add_chips(asl);
	if (ret)
		return ret;

	if (of_find_property(node->np, "ledarray,interface", NULL))
		ret = emu_can_port_init(&asl->port, node, &asl_can_ops, &bitrate);
	else
		ret = emu_can_attach(node, &asl_can_ops, &bitrate);
	if (ret)
		return ret;

	ret = asl_preset_chips(asl, bitrate);
	if (ret)
		return ret;

	hrtimer_setup(&asl->timer, asl_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	ret = devm_add_action_or_reset(node->board->dev, asl_cancel_timer, &asl->timer);
	if (ret)
		return ret;

	ret = emu_pin_input(node, &asl->supply, "ledarray,supply-line", EMU_PULL_DOWN,
			    asl_supply_changed);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock) {
		asl_begin_event(asl);
		list_for_each_entry(chip, &asl->chips, list) {
			asl_reset(chip);
			asl_update(chip);
		}
		asl->resets = 0;
		asl_end_event(asl);
	}

	return 0;
}

static int asl_start_port(struct emu_node *node)
{
	struct emu_can_port *port = &to_asl(node)->port;

	return port->chips ? emu_can_port_start(port) : 0;
}

const struct emu_type emu_asl5xxx_type = {
	.compatible = "ledarray,emu-asl5xxx",
	.size = sizeof(struct asl),
	.create = asl_create,
	.start = asl_start_port,
	.files = asl_files,
	.commands = asl_commands,
};
