// SPDX-License-Identifier: GPL-2.0-only
/* An AL5887Q's supply, EN and RSTn, its resets, and the passing of time. */
#include "al5887.h"

#define AL_EN_LOW_NS		(25 * NSEC_PER_MSEC)
#define AL_RSTN_INTERFACE_NS	(1 * NSEC_PER_MSEC)
#define AL_RSTN_FULL_NS		(20 * NSEC_PER_MSEC)
#define AL_SLOW_START_NS	(10 * NSEC_PER_MSEC)
#define AL_WARNING_NS		(33 * NSEC_PER_USEC)

#define AL_UVLO_MV		2160
#define AL_PRE_UVLO_MV		2500
/* The data sheet gives this for UVLO; it is assumed for the supply warning. */
#define AL_HYSTERESIS_MV	200

void al_load_defaults(struct al_chip *al)
{
	for (int reg = 0; reg < AL_REGISTERS; reg++)
		al->regs[reg] = al->map[reg].reset;

	al_clear_faults(al);
	al->thermal = AL_THERMAL_OK;
}

static void al_reset_interface(struct al_chip *al, u32 wait_ns)
{
	ktime_t now = ktime_get();

	al->hung = false;
	al->addressed = false;
	al->pointer = 0;
	al->spi_answer = 0x00;
	al->ready = ktime_add_ns(now, wait_ns);
	al->slow_ready = wait_ns && al->option[AL_SLOW_RESET] ? now + AL_SLOW_START_NS : 0;
	al->ready_unknown = al->model.node.board->injecting;
}

void al_reset(struct al_chip *al, u32 wait_ns)
{
	al_load_defaults(al);
	al_reset_interface(al, wait_ns);
	al->reset_unknown = al->model.node.board->injecting;
	al->reset_fell = 0;
	al->resets++;
}

/* Updates the outputs, the flags and the FAULT pin, and sets the timer for what is due next. */
void al_update(struct al_chip *al)
{
	ktime_t now = ktime_get();

	al->due = KTIME_MAX;

	if (al->reset_fell && al_reached(al, now, al->reset_fell + AL_RSTN_FULL_NS + 1))
		al_reset(al, 0);

	al_update_thermal(al);
	al_update_outputs(al);

	al_detect_led_faults(al, now, AL_OPEN);
	al_detect_led_faults(al, now, AL_SHORT);
	if (al_persists(al, now, al->vin_low, &al->vin_low_since, AL_WARNING_NS))
		al->regs[AL_FLAG] |= AL_FLAG_PRE_UVLO;
	if (al_persists(al, now, al->warm, &al->warm_since, AL_WARNING_NS))
		al->regs[AL_FLAG] |= AL_FLAG_PRE_OTP;

	emu_pin_sink(&al->fault, al_fault_asserted(al));

	if (al->due != KTIME_MAX)
		hrtimer_start(&al->timer, al->due, HRTIMER_MODE_ABS);
}

enum hrtimer_restart al_timer(struct hrtimer *timer)
{
	struct al_chip *al = container_of(timer, struct al_chip, timer);

	scoped_guard(spinlock_irqsave, &al->model.node.board->lock)
		al_update(al);

	return HRTIMER_NORESTART;
}

static void al_follow_power(struct al_chip *al, ktime_t now)
{
	bool was_running = al->running;

	al->vin_low = al->vin_mv < AL_PRE_UVLO_MV + (al->vin_low ? AL_HYSTERESIS_MV : 0);
	al->uvlo = al->vin_mv < AL_UVLO_MV + (al->uvlo ? AL_HYSTERESIS_MV : 0);
	al->powered = !emu_pin_is_low(&al->supply) && !al->uvlo;
	al->running = al->powered && !emu_pin_is_low(&al->enable);

	if (al->running && !was_running) {
		if (al->enable_fell && now - al->enable_fell <= AL_EN_LOW_NS)
			emu_violation(&al->model.node, "EN low for %lld us; shutdown takes 25 ms",
				      ktime_us_delta(now, al->enable_fell));
		al_reset(al, AL_START_NS);
	} else if (was_running && !al->running) {
		al_load_defaults(al);
		al->addressed = false;
		al->reset_fell = 0;
		al->enable_fell = al->model.node.board->injecting ? 0 : now;
	}

	if (!al->powered)
		al->enable_fell = 0;
}

static void al_follow_reset(struct al_chip *al, ktime_t now)
{
	if (al->in_reset == emu_pin_is_low(&al->reset))
		return;

	al->in_reset = !al->in_reset;
	if (!al->running)
		return;

	if (al->in_reset) {
		al->addressed = false;
		al->reset_fell = now;
		al->reset_injected = al->model.node.board->injecting;
		return;
	}

	if (al->reset_fell && !al->reset_injected && now - al->reset_fell < AL_RSTN_INTERFACE_NS)
		emu_violation(&al->model.node, "RSTn low for %lld us; a reset takes 1 ms",
			      ktime_us_delta(now, al->reset_fell));
	else if (al->reset_fell && now - al->reset_fell > AL_RSTN_FULL_NS)
		al_reset(al, AL_START_NS);	/* the timer is late */
	else
		al_reset_interface(al, AL_START_NS);
	al->reset_fell = 0;
}

void al_pins_changed(struct emu_node *node)
{
	struct al_chip *al = to_al_chip(node);
	ktime_t now = ktime_get();

	if (emu_pin_is_low(&al->vio))
		al->addressed = false;

	al_follow_power(al, now);
	al_follow_reset(al, now);
	al_update(al);
}
