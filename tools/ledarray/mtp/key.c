// SPDX-License-Identifier: GPL-2.0-only
/* Getting a key from the user. No message here may hold what was read, or the path. */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "common/text.h"
#include "common/wait.h"
#include "mtp/chip.h"
#include "mtp/file.h"

#define KEY_TEXT_SIZE	128

static uint8_t parse(const char *text, size_t len, const char *what)
{
	uint8_t key;

	if (!mtp_parse_key(text, len, &key))
		die(STATUS_INPUT, "the %s must be 0 to 255 with no leading zero, or 0x00 to 0xff",
		    what);

	return key;
}

uint8_t key_from_file(const char *path, const char *what)
{
	char text[KEY_TEXT_SIZE];
	int len = read_input(path, text, sizeof(text));

	if (len < 0)
		die(STATUS_INPUT, "cannot read the %s file: %s", what, strerror(-len));

	return parse(text, len, what);
}

/* Signals must be deferred, or Ctrl-C would leave the terminal without its echo. */
uint8_t key_from_terminal(void)
{
	struct pollfd terminal = { .fd = open("/dev/tty", O_RDWR), .events = POLLIN };
	struct termios usual, quiet;
	char text[KEY_TEXT_SIZE];
	ssize_t len = 0;

	if (terminal.fd < 0 || tcgetattr(terminal.fd, &usual))
		die(STATUS_INPUT, "--ask-key needs a terminal; use --key-file");

	quiet = usual;
	quiet.c_lflag = (quiet.c_lflag & ~ECHO) | ECHONL | ICANON;
	if (tcsetattr(terminal.fd, TCSAFLUSH, &quiet))
		die(STATUS_DEVICE, "cannot turn the echo off: %s", strerror(errno));

	dprintf(terminal.fd, "MTP key (decimal, or hexadecimal after 0x): ");
	if (wait_until(FOREVER, &terminal, 1))
		len = read(terminal.fd, text, sizeof(text));

	tcsetattr(terminal.fd, TCSAFLUSH, &usual);
	close(terminal.fd);
	deliver_signals();

	return parse(text, len > 0 ? len : 0, "key");
}
