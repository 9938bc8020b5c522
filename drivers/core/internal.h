/* SPDX-License-Identifier: GPL-2.0-only */
/* What the files of the core share. */

#ifndef LEDARRAY_INTERNAL_H
#define LEDARRAY_INTERNAL_H

#include "ledarray.h"

/* Room for every fault word, with spaces */
#define LEDARRAY_FAULT_TEXT_SIZE	192

#define ledarray_for_each_led(la, led) \
	for ((led) = (la)->leds; (led) < (la)->leds + (la)->num_leds; (led)++)

/* controller.c */
extern struct workqueue_struct *ledarray_wq;
void *ledarray_alloc(struct ledarray *la, size_t count, size_t size);

/* describe.c */
int ledarray_describe(struct ledarray *la);

/* fault.c */
int ledarray_faults_init(struct ledarray *la);
void ledarray_faults_forget(struct ledarray *la);
void ledarray_faults_unforget(struct ledarray *la);
void ledarray_faults_publish(struct ledarray *la);
void ledarray_faults_text(char *text, unsigned long kinds);
void ledarray_faults_copy(struct ledarray *la, enum ledarray_fault fault, unsigned long *channels);

/* flush.c */
void ledarray_flush_init(struct ledarray *la);
void ledarray_flush_cancel(struct ledarray *la);
void ledarray_kick(struct ledarray *la);
int ledarray_sync(struct ledarray *la, bool check);
int ledarray_diagnose(struct ledarray *la);
void ledarray_halt(struct ledarray *la, enum ledarray_mode mode);

/* frame.c */
int ledarray_frame_register(struct ledarray *la);

/* irq.c */
int ledarray_irq_request(struct ledarray *la);

/* led.c */
void ledarray_leds_preset(struct ledarray *la);
int ledarray_leds_register(struct ledarray *la);

/* power.c */
int ledarray_power_init(struct ledarray *la);
int ledarray_power_on(struct ledarray *la);
void ledarray_power_off(struct ledarray *la);

/* target.c */
void ledarray_take_target(struct ledarray *la);

#endif /* LEDARRAY_INTERNAL_H */
