// SPDX-License-Identifier: GPL-2.0-only
/* Attributes in sysfs. Strings that are returned are the caller's to free. */

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/number.h"
#include "common/text.h"
#include "device/sysfs.h"

/* An attribute is at most a page, and no architecture's is larger. */
#define LARGEST_PAGE	(256 * 1024)

const char *explain(int error)
{
	return error == EACCES ? "permission denied; this needs root" : strerror(error);
}

/* Returns a descriptor or -errno. */
int attr_open(const char *dir, const char *name, int flags)
{
	char *path = text_of("%s/%s", dir, name);
	int fd = open(path, flags);

	if (fd < 0)
		fd = -errno;
	free(path);

	return fd;
}

bool attr_exists(const char *dir, const char *name)
{
	int fd = attr_open(dir, name, O_PATH);

	if (fd >= 0)
		close(fd);

	return fd >= 0;
}

/* The last part of the path that a link leads to; "" if there is no link. */
char *attr_link(const char *dir, const char *name)
{
	char *path = text_of("%s/%s", dir, name), target[PATH_MAX];
	char *last = text_of("%s", realpath(path, target) ? strrchr(target, '/') + 1 : "");

	free(path);

	return last;
}

/* Returns NULL, and sets errno, if it cannot be read. */
char *attr_read(const char *dir, const char *name)
{
	static char page[LARGEST_PAGE];
	char *path = text_of("%s/%s", dir, name);
	int len = read_input(path, page, sizeof(page));

	free(path);
	if (len < 0) {
		errno = -len;
		return NULL;
	}

	page[len] = '\0';

	return text_of("%s", trim(page));
}

char *attr_get(const char *dir, const char *name)
{
	char *text = attr_read(dir, name);

	if (!text)
		die(STATUS_DEVICE, "cannot read %s/%s: %s", dir, name, explain(errno));

	return text;
}

unsigned int attr_number(const char *dir, const char *name)
{
	char *text = attr_get(dir, name);
	uint32_t value;

	if (!parse_decimal(text, 0, &value))
		die(STATUS_DEVICE, "%s/%s holds no number", dir, name);

	free(text);

	return value;
}

/* One write, never repeated. Returns 0 or -errno. */
int attr_try(const char *dir, const char *name, const char *value)
{
	int ret, fd = attr_open(dir, name, O_WRONLY);

	if (fd < 0)
		return fd;

	ret = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);

	return ret;
}

void attr_set(const char *dir, const char *name, const char *format, ...)
{
	char value[ATTR_MAX];
	va_list args;
	int ret;

	va_start(args, format);
	ret = vsnprintf(value, sizeof(value), format, args);
	va_end(args);

	ret = ret < ATTR_MAX ? attr_try(dir, name, value) : -E2BIG;
	if (ret)
		die(STATUS_DEVICE, "cannot write %s/%s: %s", dir, name, explain(-ret));
}

/* The names that match, in natural order and ending in NULL. A missing directory is empty. */
char **list_directory(const char *dir, const char *pattern)
{
	struct dirent **entries = NULL;
	int i, count = scandir(dir, &entries, NULL, versionsort);
	char **names, **next;

	if (count < 0 && errno != ENOENT)
		die(STATUS_DEVICE, "cannot read %s: %s", dir, explain(errno));

	names = allocate(count + 1, sizeof(*names));
	for (next = names, i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;

		if (strcmp(name, ".") && strcmp(name, "..") && !fnmatch(pattern, name, 0))
			*next++ = text_of("%s", name);
		free(entries[i]);
	}
	free(entries);

	return names;
}

void free_list(char **names)
{
	char **name;

	for (name = names; *name; name++)
		free(*name);
	free(names);
}
