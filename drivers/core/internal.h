/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the core share. */

#ifndef LEDARRAY_INTERNAL_H
#define LEDARRAY_INTERNAL_H

#include "ledarray.h"

/* controller.c */
extern struct workqueue_struct *ledarray_wq;
void ledarray_free(void *memory);

/* describe.c */
int ledarray_describe(struct ledarray *la);

/* fault.c */
void ledarray_faults_forget(struct ledarray *la);
void ledarray_faults_unforget(struct ledarray *la);
void ledarray_faults_forget_live(struct ledarray *la);
void ledarray_faults_publish(struct ledarray *la);
void ledarray_faults_copy(struct ledarray *la, enum ledarray_fault fault, unsigned long *channels);
ssize_t ledarray_led_faults_show(struct ledarray_led *led, char *buf);

/* flush.c */
void ledarray_flush_init(struct ledarray *la);
void ledarray_flush_cancel(struct ledarray *la);
int ledarray_sync(struct ledarray *la, bool check);
int ledarray_diagnose(struct ledarray *la);
void ledarray_halt(struct ledarray *la, enum ledarray_mode mode);

/* frame.c */
int ledarray_frame_register(struct ledarray *la);

/* irq.c */
int ledarray_irq_request(struct ledarray *la);

/* led.c */
bool ledarray_led_apply(struct ledarray_led *led, enum ledarray_source source, u16 brightness);
void ledarray_led_settle(struct ledarray_led *led, u16 brightness);
void ledarray_led_note_writer(struct ledarray_led *led);
void ledarray_leds_preset(struct ledarray *la);
void ledarray_led_words(const struct ledarray_led *led, u16 brightness, u16 *words);
int ledarray_leds_register(struct ledarray *la);

/* player.c */
void ledarray_player_init(struct ledarray *la);
void ledarray_player_cancel(struct ledarray *la);
void ledarray_player_kick(struct ledarray *la);
void ledarray_player_drop(struct ledarray *la, unsigned int member);
bool ledarray_player_has_members(struct ledarray *la, const unsigned long *channels);
void ledarray_player_freeze(struct ledarray *la);
void ledarray_player_start(struct ledarray *la);
void ledarray_player_step(struct ledarray *la);

/* power.c */
int ledarray_power_init(struct ledarray *la);
int ledarray_power_on(struct ledarray *la);
void ledarray_power_off(struct ledarray *la);

/* program.c */
int ledarray_program_start(struct ledarray_led *led, struct ledarray_program *program);
ktime_t ledarray_programs_expire(struct ledarray *la, ktime_t now);
void ledarray_programs_overlay(struct ledarray *la, u16 *words);
void ledarray_program_hooks(struct led_classdev *cdev);
void ledarray_blink_dim(struct ledarray_led *led, u16 brightness);

/* target.c */
void ledarray_take_target(struct ledarray *la);

#endif /* LEDARRAY_INTERNAL_H */
