/* SPDX-License-Identifier: GPL-2.0-only */
/* Waiting, and the signals that end it. */

#ifndef LEDARRAY_TOOL_WAIT_H
#define LEDARRAY_TOOL_WAIT_H

#include <poll.h>

#include "common/util.h"

#define NS_PER_MS	1000000LL
#define NS_PER_S	1000000000LL
#define FOREVER		INT64_MAX

int64_t now_ns(void);
void defer_signals(void);
bool interrupted(void);
void deliver_signals(void);
bool wait_until(int64_t deadline_ns, struct pollfd *fds, unsigned int count);

#endif /* LEDARRAY_TOOL_WAIT_H */
