// SPDX-License-Identifier: GPL-2.0-only
/* Text in whatever encoding it was saved. */

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "common/text.h"

enum encoding { UTF8, UTF16_LE, UTF16_BE };

/* Returns the length of the first character, or 0 if it is not valid. */
unsigned int utf8_decode(const unsigned char *bytes, size_t len, uint32_t *code)
{
	static const uint32_t lowest[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	unsigned int i, size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;

	*code = bytes[0];
	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || len < size)
		return 0;

	*code &= 0x7f >> size;
	for (i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}

	if (*code < lowest[size] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;

	return size;
}

/* Without a byte-order mark, UTF-16 shows in the zero half of an ASCII character. */
static enum encoding detect(const unsigned char *bytes, size_t len)
{
	if (len < 2)
		return UTF8;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
		return UTF16_LE;
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
		return UTF16_BE;

	return UTF8;
}

static unsigned int decode(enum encoding encoding, const unsigned char *bytes, size_t len,
			   uint32_t *code)
{
	unsigned int size;

	if (encoding != UTF8) {
		bool little = encoding == UTF16_LE;

		*code = len < 2 ? 0 : bytes[little] << 8 | bytes[!little];
		return 2;
	}

	size = utf8_decode(bytes, len, code);
	/* The Windows code pages agree with Latin-1 on every sign that fold() knows. */
	if (!size)
		*code = bytes[0];

	return size ?: 1;
}

/* The ASCII that a character stands for; 0 for none, and '?' if it is unknown. */
static char fold(uint32_t code)
{
	switch (code) {
	case '\t':
		return '\t';
	case 0x00a0:	/* no-break space */
	case 0x2009:	/* thin space */
	case 0x202f:	/* narrow no-break space */
	case 0x3000:	/* ideographic space */
		return ' ';
	case '\r':
	case '\n':
		return '\n';
	case 0x00b5:	/* micro sign */
	case 0x03bc:	/* mu */
		return 'u';
	case 0x2013:	/* en dash */
	case 0x2212:	/* minus sign */
		return '-';
	case 0x00b0:	/* degree sign */
		return ' ';
	case 0x001a:	/* DOS's end of file */
	case 0x200b:	/* zero-width space */
	case 0xfeff:	/* byte-order mark */
		return 0;
	case 0xff01 ... 0xff5e:	/* full-width forms, from East Asian keyboards */
		return code - 0xff01 + '!';
	default:
		return code >= ' ' && code <= '~' ? code : '?';
	}
}

/* Printable ASCII and tabs, with a '\n' for each line ending of any kind. The caller frees it. */
char *text_to_ascii_and_tabs(const void *data, size_t len)
{
	char *text = allocate(len + 1, 1), *end = text;
	enum encoding encoding = detect(data, len);
	const unsigned char *bytes = data;
	uint32_t code, before = 0;
	size_t at = 0;

	for (; at < len; before = code) {
		at += decode(encoding, bytes + at, len - at, &code);
		if (fold(code) && !(before == '\r' && code == '\n'))
			*end++ = fold(code);
	}

	return text;
}

/* The same, with a space for each tab */
char *text_to_ascii(const void *data, size_t len)
{
	char *text = text_to_ascii_and_tabs(data, len), *tab;

	for (tab = strchr(text, '\t'); tab; tab = strchr(tab, '\t'))
		*tab = ' ';

	return text;
}

char *trim(char *text)
{
	size_t len = strlen(text);

	while (len && isspace((unsigned char)text[len - 1]))
		text[--len] = '\0';

	return text + strspn(text, "\n ");
}

/* Read all of a file, or of standard input for "-". Returns its length or -errno. */
int read_input(const char *path, void *buf, size_t size)
{
	int ret, fd = strcmp(path, "-") ? open(path, O_RDONLY) : dup(STDIN_FILENO);
	size_t len = 0;

	if (fd < 0)
		return -errno;

	do {
		ret = read(fd, (char *)buf + len, size - len);
		len += ret > 0 ? ret : 0;
	} while (ret > 0 && len < size);

	ret = ret < 0 ? -errno : len == size ? -EFBIG : (int)len;
	close(fd);

	return ret;
}
