// SPDX-License-Identifier: GPL-2.0-only
/* An AW21036's registers at reset, its supply and EN, and the passing of time. */
#include <linux/minmax.h>
#include <linux/string.h>

#include "aw21036.h"

#define AW_POWER_SAVE_MS	32

#define AW_POR_MV		2000

const struct aw_register aw_map[U8_MAX + 1] = {
	[AW_GCR] = { AW_READ_WRITE, AW_APSE | AW_CLKFRQ | AW_CHIPEN },
	[AW_BR ... AW_BR + AW_CHANNELS - 1] = { AW_READ_WRITE, 0xff },
	[AW_UPDATE] = { AW_WRITE },
	[AW_COL ... AW_GCCR] = { AW_READ_WRITE, 0xff },
	[AW_PHCR] = { AW_READ_WRITE, AW_PDE | AW_PIE },
	[AW_OSDCR] = { AW_READ_WRITE, 0x0f },
	[AW_OSST ... AW_OSST + AW_OSST_BYTES - 1] = { AW_READ },
	[AW_OTCR] = { AW_READ_WRITE, AW_TROF | AW_OTPD | AW_OTDIS | AW_TRTH },
	[AW_SSCR] = { AW_READ_WRITE, 0xff },
	/* Each of bits 5:2 is a status bit in one of the data sheet's two layouts. */
	[AW_UVCR] = { AW_READ_WRITE, AW_UVPD | AW_UVDIS },
	[AW_GCR2] = { AW_READ_WRITE, AW_RGBMD },
	[AW_GCR4] = { AW_READ_WRITE, AW_SRR | AW_SRF },
	[AW_VER] = { AW_READ, 0x00, 0xa8 },
	[AW_RESET] = { AW_READ_WRITE },
	[AW_WB ... AW_WB + 2] = { AW_READ_WRITE, 0xff, 0xff },
	[AW_PATCFG] = { AW_READ_WRITE, 0x0f },
	[AW_PATGO] = { AW_READ_WRITE, AW_RUN },
	[AW_PATT0 ... AW_GCFG0] = { AW_READ_WRITE, 0xff },
	[AW_GCFG1] = { AW_READ_WRITE, AW_GCOLDIS | AW_GE_HIGH },
};

/* Returns when power save will begin, or KTIME_MAX. */
static ktime_t aw_update_power_save(struct aw_chip *aw, ktime_t now)
{
	ktime_t due;

	if (!aw_is_active(aw) || !(aw->regs[AW_GCR] & AW_APSE) ||
	    memchr_inv(&aw->regs[AW_BR], 0, AW_CHANNELS)) {
		aw->idle_since = 0;
		aw->saving = false;
		return KTIME_MAX;
	}

	if (!aw->idle_since)
		aw->idle_since = now;
	due = ktime_add_ms(aw->idle_since, AW_POWER_SAVE_MS);
	aw->saving = now >= due;

	return aw->saving ? KTIME_MAX : due;
}

/* Updates protection, pattern and outputs, and sets the timer. Returns the time that it used. */
ktime_t aw_update(struct aw_chip *aw)
{
	ktime_t now = ktime_get();
	ktime_t due;

	if (!aw->option[AW_FADE_NEEDS_UPDATE])
		aw_apply_group_registers(aw);
	aw->engine.pwm_hz = aw->option[AW_TIMES_FOLLOW_PWM] ? aw_pwm_hz(aw) : AW_RESET_PWM_HZ;
	aw->engine.ends_low = aw->option[AW_PATTERN_ENDS_LOW];

	aw_update_protection(aw);
	aw_engine_update(&aw->engine, now, aw_engine_has_clock(aw));
	due = aw_update_power_save(aw, now);
	aw_update_outputs(aw, now);
	aw_update_detection(aw, now);

	due = min(due, aw_engine_next_step(&aw->engine, now));
	if (due != KTIME_MAX)
		hrtimer_start(&aw->timer, due, HRTIMER_MODE_ABS);

	return now;
}

enum hrtimer_restart aw_timer(struct hrtimer *timer)
{
	struct aw_chip *aw = container_of(timer, struct aw_chip, timer);

	scoped_guard(spinlock_irqsave, &aw->model.node.board->lock)
		aw_update(aw);

	return HRTIMER_NORESTART;
}

static void aw_load_defaults(struct aw_chip *aw)
{
	for (unsigned int reg = 0; reg < ARRAY_SIZE(aw_map); reg++)
		aw->regs[reg] = aw_map[reg].reset;

	memset(aw->br, 0, sizeof(aw->br));
	aw_apply_group_registers(aw);
	aw->uvst = false;
	aw->porst = false;
}

void aw_reset(struct aw_chip *aw, bool power_on)
{
	aw_load_defaults(aw);
	aw->porst = power_on;
	aw->hung = false;
	aw->addressed = false;
	aw->pointer = 0;
	aw->resets++;
}

void aw_go_deaf(struct aw_chip *aw, u32 us, const char *cause)
{
	aw->ready = max(aw->ready, ktime_add_us(ktime_get(), us));
	aw->waiting_for = aw->model.node.board->injecting ? NULL : cause;
}

void aw_pins_changed(struct emu_node *node)
{
	struct aw_chip *aw = to_aw_chip(node);
	bool was_powered = aw->powered;
	bool was_enabled = aw->enabled;

	aw->powered = !emu_pin_is_low(&aw->supply) && aw->vin_mv >= AW_POR_MV;
	aw->enabled = !emu_pin_is_low(&aw->enable);
	if (emu_pin_is_low(&aw->vio))
		aw->addressed = false;

	if (!aw->powered) {
		aw_load_defaults(aw);
		aw->addressed = false;
	} else if (!was_powered) {
		aw_reset(aw, true);
		aw_go_deaf(aw, AW_START_US, "power");
	} else if (aw->enabled && !was_enabled) {
		aw_go_deaf(aw, AW_START_US, "EN");
	}

	aw_update(aw);
}
