// SPDX-License-Identifier: GPL-2.0-only
/*
 * An ASL5xxx's MTP memory, through its nvmem device.
 *
 * Three wrong keys lock it for good, so no access is ever tried again: the first
 * failure ends the program.
 */

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "common/number.h"
#include "common/wait.h"
#include "device/controller.h"
#include "device/sysfs.h"
#include "mtp/chip.h"

static struct {
	char *name;
	char *dir;
	int nvmem;
	bool key_given;
	bool shares_bus;
} chip;

static NORETURN void fail(const char *action, int error)
{
	switch (error) {
	case ENOKEY:
		die(STATUS_KEY, "%s: the driver has no key; use --key-file or --ask-key",
		    chip.name);
	case EKEYREJECTED:
		die(STATUS_KEY, "%s refused the key. Three refusals in a row lock its MTP for good",
		    chip.name);
	case EPERM:
		die(STATUS_KEY, "%s: the MTP is locked, or one more wrong key could lock it",
		    chip.name);
	case ECOMM:
		die(STATUS_DEVICE, "%s did not stay in MTP mode, which says nothing about the key",
		    chip.name);
	case ENXIO:
		die(STATUS_DEVICE, "%s is offline", chip.name);
	default:
		die(STATUS_DEVICE, "%s: cannot %s: %s", chip.name, action, explain(error));
	}
}

static int open_nvmem(int flags)
{
	char **names = list_directory(chip.dir, "asl5xxx*"), *path;
	int fd;

	if (!*names)
		die(STATUS_DEVICE, "%s has no nvmem device; the kernel needs CONFIG_NVMEM_SYSFS",
		    chip.name);

	path = text_of("%s/nvmem", *names);
	fd = attr_open(chip.dir, path, flags);
	if (fd < 0)
		fail("open its nvmem file", -fd);

	free(path);
	free_list(names);

	return fd;
}

void mtp_open(const char *name, const char *address, bool writing)
{
	const struct controller *controller = find_controller(name);
	char **chips = list_directory(controller->dir, "chip[0-9]*");
	uint32_t number;

	if (!strncmp(address, "chip", strlen("chip")))
		address += strlen("chip");
	if (!parse_integer(address, &number))
		die(STATUS_INPUT, "a chip goes by its address, such as 0, not '%s'", address);

	chip.name = text_of("%s chip%u", controller->name, number);
	chip.dir = text_of("%s/chip%u", controller->dir, number);
	if (!attr_exists(chip.dir, "mtp_key"))
		die(STATUS_INPUT, "%s has no ASL5xxx at that address; see 'ledarray list'",
		    controller->name);

	chip.shares_bus = chips[0] && chips[1];
	free_list(chips);
	chip.nvmem = open_nvmem(writing ? O_RDWR : O_RDONLY);

	/* Two runs would swap keys under each other, and undo each other's fields. */
	if (flock(chip.nvmem, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		die(STATUS_DEVICE, "%s is in use by another ledarray", chip.name);
}

const char *mtp_name(void)
{
	return chip.name;
}

bool mtp_shares_bus(void)
{
	return chip.shares_bus;
}

/* A key that someone else gave the driver stays there. */
void mtp_forget_key(void)
{
	int ret = chip.key_given ? attr_try(chip.dir, "mtp_key", "\n") : 0;

	chip.key_given = false;
	if (ret && ret != -ENOENT)
		complain("%s: the driver may still have the key: %s", chip.name, explain(-ret));
}

void mtp_give_key(uint8_t key)
{
	char text[sizeof("255\n")];
	int ret;

	atexit(mtp_forget_key);

	snprintf(text, sizeof(text), "%u\n", key);
	ret = attr_try(chip.dir, "mtp_key", text);
	if (ret)
		fail("give the driver the key", -ret);

	chip.key_given = true;
}

void mtp_read(uint16_t *words)
{
	ssize_t len, size = ASL5XXX_MTP_WORDS * sizeof(*words);
	unsigned int i;

	len = pread(chip.nvmem, words, size, 0);
	if (len != size)
		fail("read the MTP", len < 0 ? errno : EIO);

	for (i = 0; i < ASL5XXX_MTP_WORDS; i++)
		words[i] = le16toh(words[i]);
}

/* Write the @count words whose addresses are in @order. The driver reads each one back. */
void mtp_write(const uint16_t *words, const unsigned int *order, unsigned int count)
{
	unsigned int i;
	int error = 0;

	for (i = 0; i < count && !interrupted(); i++) {
		uint16_t word = htole16(words[order[i]]);

		if (pwrite(chip.nvmem, &word, sizeof(word), order[i] * sizeof(word)) < 0) {
			error = errno;
			break;
		}
	}
	if (i == count)
		return;

	complain("%s: stopped at word %02Xh, with %u of %u written", chip.name, order[i], i, count);
	if (error == ETIMEDOUT || error == ENETDOWN)
		complain("that word may yet be written, when the bus works again");
	if (error && order[i] == ASL5XXX_MTP_SYSTEM)
		complain("word 60h holds the key and the bit rate, and may have changed even so");

	mtp_forget_key();
	deliver_signals();
	fail("write the MTP", error);
}
