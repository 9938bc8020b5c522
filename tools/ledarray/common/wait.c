// SPDX-License-Identifier: GPL-2.0-only
/*
 * Waiting, and the signals that end it.
 *
 * A command with something to undo defers the signals that would kill it. They
 * then arrive only inside ppoll(), so none is lost just before a wait.
 */

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include "common/wait.h"

static const int fatal[] = { SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM };
static sigset_t deferred, usual;
static atomic_int caught;

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * NS_PER_S + now.tv_nsec;
}

static void note(int number)
{
	caught = number;
}

void defer_signals(void)
{
	struct sigaction before, action = { .sa_handler = note };
	unsigned int i;

	/* A signal that is ignored, as under nohup, stays ignored. */
	for (i = 0; i < ARRAY_SIZE(fatal); i++)
		if (!sigaction(fatal[i], NULL, &before) && before.sa_handler == SIG_DFL)
			sigaddset(&deferred, fatal[i]);

	sigprocmask(SIG_BLOCK, &deferred, &usual);

	for (i = 0; i < ARRAY_SIZE(fatal); i++)
		if (sigismember(&deferred, fatal[i]))
			sigaction(fatal[i], &action, NULL);
}

bool interrupted(void)
{
	/* ppoll() leaves a signal pending if a descriptor is ready. */
	sigprocmask(SIG_UNBLOCK, &deferred, NULL);
	sigprocmask(SIG_BLOCK, &deferred, NULL);

	return caught;
}

/* Raise the deferred signal, if one came, so that a calling shell stops its script too. */
void deliver_signals(void)
{
	if (!interrupted())
		return;

	signal(caught, SIG_DFL);
	sigprocmask(SIG_UNBLOCK, &deferred, NULL);
	raise(caught);
}

/* Returns whether a descriptor became ready before the deadline or a signal. */
bool wait_until(int64_t deadline_ns, struct pollfd *fds, unsigned int count)
{
	int64_t left = deadline_ns - now_ns();
	struct timespec timeout = { };
	int ret;

	if (left > 0) {
		timeout.tv_sec = left / NS_PER_S;
		timeout.tv_nsec = left % NS_PER_S;
	}
	if (caught)
		return false;

	ret = ppoll(fds, count, deadline_ns == FOREVER ? NULL : &timeout, &usual);
	if (ret < 0 && errno != EINTR)
		die(STATUS_DEVICE, "cannot wait: %s", strerror(errno));

	return ret > 0;
}
