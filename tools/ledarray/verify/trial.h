/* SPDX-License-Identifier: GPL-2.0-only */
/* Checking what a driver assumes of its chip: the checks, and what they can use. */

#ifndef LEDARRAY_TOOL_TRIAL_H
#define LEDARRAY_TOOL_TRIAL_H

#include "device/controller.h"

/* Half of full duty, as a word of a frame. The driver still applies each LED's cap. */
#define HALF	0x8000
/* The lowest level of an 8-bit chip, as a word */
#define DIMMEST	257

enum result {
	UNTESTED,
	CONFIRMED,
	REFUTED,
};

/* One controller, while it is being checked */
struct trial {
	struct controller *controller;
	/* The frame device, and the frame that it last read back, with the caps applied */
	int fd;
	uint16_t *words;
	/* The channels that a frame can light: connected, online, sound, and not in a group */
	bool *usable;
	/* The channel that the present check uses */
	unsigned int channel;
	/* All that the present check has seen, for the report */
	char *detail;
};

struct assumption {
	/* As in the chip's page of the manual. A list of assumptions ends in one with no name. */
	const char *name;
	/* NULL if the assumption is about every controller of the driver */
	bool (*applies)(struct trial *trial);
	enum result (*check)(struct trial *trial);
	/* What misbehaves if it is refuted, and what to do until the driver is mended */
	const char *effect, *remedy;
	/* The checks after this one mean nothing if it is refuted. */
	bool basic;
	/* The check can do without a usable channel. */
	bool dark;
};

extern const struct assumption al5887_assumptions[], al58263_assumptions[],
	asl5xxx_assumptions[], aw21036_assumptions[];

/* Shows something once. It is repeated until the person has answered. */
typedef void (*scene_fn)(struct trial *trial);

/* ask.c. Questions give UNTESTED or false if there is no terminal, or the person skips them. */
void await_foreground(void);
bool has_terminal(void);
PRINTF(2, 3) void note(struct trial *trial, const char *format, ...);
enum result untested(struct trial *trial, const char *reason);
void ask_for_enter(const char *text);
bool ask_favor(struct trial *trial, const char *question);
PRINTF(3, 4)
enum result ask_seen(struct trial *trial, scene_fn scene, const char *format, ...);
PRINTF(3, 4) bool ask_number(struct trial *trial, double *number, const char *format, ...);
bool ask_channels(struct trial *trial, bool *channels, const char *question);

/* lights.c */
void pause_ms(unsigned int ms);
void find_usable(struct trial *trial);
bool next_usable(struct trial *trial, unsigned int from);
void show_words(struct trial *trial);
void show_one(struct trial *trial, uint16_t word);
void show_all(struct trial *trial, uint16_t word);
bool show_dark(struct trial *trial);
const char *channel_name(const struct trial *trial);
bool chip_plays(struct trial *trial, const char *pattern, int repeat);
int diagnose(struct trial *trial);
bool try_diagnosis(struct trial *trial);
enum result check_one_lit(struct trial *trial);
enum result check_open(struct trial *trial, bool while_dim);

/* state.c */
void save_state(struct controller *controller, int fd);
void restore_state(void);

static inline enum result verdict(bool confirmed)
{
	return confirmed ? CONFIRMED : REFUTED;
}

#endif /* LEDARRAY_TOOL_TRIAL_H */
