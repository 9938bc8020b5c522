// SPDX-License-Identifier: GPL-2.0-only
/* What every chip model has: outputs, and their history. */
#include <linux/minmax.h>
#include <linux/sizes.h>

#include "emulator.h"

static struct emu_model *to_emu_model(struct emu_node *node)
{
	return container_of(node, struct emu_model, node);
}

int emu_model_init(struct emu_model *model, unsigned int channels)
{
	struct device *dev = model->node.board->dev;

	model->node.channels = channels;
	model->outputs = devm_kcalloc(dev, channels, sizeof(*model->outputs), GFP_KERNEL);
	if (!model->outputs)
		return -ENOMEM;

	return emu_log_init(dev, &model->history, model->history.size ?: SZ_1M);
}

static void emu_model_cancel_timer(void *timer)
{
	hrtimer_cancel(timer);
}

/* Call it after allocating all that @function uses, so that the timer is cancelled first. */
int emu_model_init_timer(struct emu_model *model, struct hrtimer *timer,
			 enum hrtimer_restart (*function)(struct hrtimer *timer))
{
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);

	return devm_add_action_or_reset(model->node.board->dev, emu_model_cancel_timer, timer);
}

/*
 * Starts an event: the output changes that follow share one timestamp. That is later
 * than the last event's even if the clock has not ticked, so that a reader of the
 * history can tell events apart.
 */
void emu_model_begin_event(struct emu_model *model)
{
	model->event_ns = max(ktime_get_ns(), model->event_ns + 1);
}

void emu_model_set_output(struct emu_model *model, unsigned int channel, u32 current_ua,
			  u32 duty_ppm)
{
	struct emu_output *output = &model->outputs[channel];

	if (!current_ua || !duty_ppm) {
		current_ua = 0;
		duty_ppm = 0;
	}
	if (output->current_ua == current_ua && output->duty_ppm == duty_ppm)
		return;

	output->current_ua = current_ua;
	output->duty_ppm = duty_ppm;
	model->peak_ua = max(model->peak_ua, current_ua);
	emu_log_printf(&model->history, "%llu %u %u %u\n", model->event_ns, channel, current_ua,
		       duty_ppm);
}

void emu_model_show_outputs(struct emu_node *node, struct seq_file *s)
{
	const struct emu_output *outputs = to_emu_model(node)->outputs;

	for (unsigned int i = 0; i < node->channels; i++)
		seq_printf(s, "%u %u %u\n", i, outputs[i].current_ua, outputs[i].duty_ppm);
}

void emu_model_show_history(struct emu_node *node, struct seq_file *s)
{
	emu_log_show(&to_emu_model(node)->history, s);
}

void emu_model_reset_history(struct emu_node *node)
{
	emu_log_clear(&to_emu_model(node)->history);
}

/* Outputs that are still lit count towards the new peak. */
int emu_model_clear_peak(const struct emu_call *call)
{
	struct emu_model *model = to_emu_model(call->node);

	model->peak_ua = 0;
	for (unsigned int i = 0; i < model->node.channels; i++)
		model->peak_ua = max(model->peak_ua, model->outputs[i].current_ua);

	return 0;
}
