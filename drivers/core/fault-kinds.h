/* SPDX-License-Identifier: GPL-2.0-only */
/* What the core and the ledarray tool both know of enum ledarray_fault. */

#ifndef LEDARRAY_FAULT_KINDS_H
#define LEDARRAY_FAULT_KINDS_H

#define LEDARRAY_NUM_FAULTS	(LEDARRAY_FAULT_PROTOCOL + 1)
/* The first kinds are faults of one channel; the rest are of a whole chip. */
#define LEDARRAY_CHANNEL_FAULTS	(LEDARRAY_FAULT_SHORT_TO_GROUND + 1)

#define LEDARRAY_FAULT_WORDS { \
	[LEDARRAY_FAULT_OPEN] = "open", \
	[LEDARRAY_FAULT_SHORT] = "short", \
	[LEDARRAY_FAULT_SHORT_TO_GROUND] = "short-to-ground", \
	[LEDARRAY_FAULT_OVER_TEMPERATURE_WARNING] = "over-temperature-warning", \
	[LEDARRAY_FAULT_OVER_TEMPERATURE] = "over-temperature", \
	[LEDARRAY_FAULT_UNDER_VOLTAGE] = "under-voltage", \
	[LEDARRAY_FAULT_REXT] = "rext", \
	[LEDARRAY_FAULT_RESET] = "reset", \
	[LEDARRAY_FAULT_CLOCK] = "clock", \
	[LEDARRAY_FAULT_OFFLINE] = "offline", \
	[LEDARRAY_FAULT_LIMP_HOME] = "limp-home", \
	[LEDARRAY_FAULT_CHARGE_PUMP] = "charge-pump", \
	[LEDARRAY_FAULT_SENSOR] = "sensor", \
	[LEDARRAY_FAULT_PROTOCOL] = "protocol", \
}

#endif /* LEDARRAY_FAULT_KINDS_H */
