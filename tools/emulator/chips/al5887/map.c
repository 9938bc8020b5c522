// SPDX-License-Identifier: GPL-2.0-only
/* The register maps of the AL5887Q and AL58818Q. */
#include <linux/bitops.h>
#include <linux/string.h>

#include "al5887.h"

const struct al_fault_registers al_led_faults[AL_LED_FAULTS] = {
	[AL_OPEN] = { AL_FLAG_OPEN, { 0x6a, 0x6b, 0x6c, 0x6d, 0x6e }, 0x76 },
	[AL_SHORT] = { AL_FLAG_SHORT, { 0x6f, 0x70, 0x71, 0x74, 0x75 }, 0x7b },
};

static void al_define(struct al_chip *al, u8 reg, u8 bits, u8 reset)
{
	al->map[reg].readable = true;
	al->map[reg].writable = true;
	al->map[reg].bits |= bits;
	al->map[reg].reset = reset;
}

static void al_define_slot(struct al_chip *al, unsigned int slot)
{
	al_define(al, AL_COLOR + slot, 0xff, 0x00);

	for (int kind = 0; kind < AL_LED_FAULTS; kind++) {
		al_define(al, al_led_faults[kind].mask[slot / 8], BIT(slot % 8), 0x00);
		al->map[al_led_faults[kind].status + slot / 8].readable = true;
	}
}

/* Lays out the registers as the variant and the options say. Returns the number of channels. */
unsigned int al_build_map(struct al_chip *al)
{
	unsigned int module, channels = 0;

	al->modules = al->variant->modules;
	if (al->option[AL_FIRST_SIX_MODULES])
		al->modules = GENMASK(hweight_long(al->modules) - 1, 0);

	memset(al->map, 0, sizeof(al->map));
	/* Absent modules too: an option may bring one into being without a reset. */
	for (module = 0; module < AL_MODULES; module++)
		al->map[AL_BRIGHTNESS + module].reset = 0xff;

	al_define(al, AL_CONFIG0, AL_CHIP_EN, 0x00);
	al_define(al, AL_CONFIG1, AL_PHASE_SHIFT | AL_LOG_SCALE | AL_POWER_SAVE | AL_DITHER |
		  AL_MAX_CURRENT | AL_GLOBAL_OFF, 0xae);
	al->map[AL_CONFIG1].ones = AL_CONFIG1_ONES;
	al_define(al, AL_BANK_BRIGHTNESS, 0xff, 0xff);
	for (int i = 0; i < 3; i++)
		al_define(al, AL_BANK_COLOR + i, 0xff, 0x00);
	al->map[AL_RESET] = (struct al_register){ .writable = true, .ones = 0xff };
	al->map[AL_FLAG] = (struct al_register){ .readable = true, .reset = AL_FLAG_POR };
	al_define(al, AL_DIMMING, 0x3f, 0x00);
	al_define(al, AL_FAULT_WAIT, 0x03, 0x00);
	al_define(al, AL_MASK_CLR, 0x7f, 0x00);

	for_each_set_bit(module, &al->modules, AL_MODULES) {
		al_define(al, AL_BANK_ENABLE + module / 8, BIT(module % 8), 0x00);
		al_define(al, AL_BRIGHTNESS + module, 0xff, 0xff);
		for (int i = 0; i < 3; i++) {
			al->slot[channels++] = 3 * module + i;
			al_define_slot(al, 3 * module + i);
		}
	}

	for (int i = 0; i < AL_SLOT_BYTES && al->variant->open_mask_ones; i++) {
		u8 reg = al_led_faults[AL_OPEN].mask[i];

		al_define(al, reg, 0x00, 0x00);
		al->map[reg].ones = ~al->map[reg].bits;
	}

	return channels;
}
