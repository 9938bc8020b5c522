// SPDX-License-Identifier: GPL-2.0-only
/* MTP files and key files: what is accepted fits its field, and survives a dump. */

#include "fuzz/fuzz.h"
#include "mtp/file.h"

static void check_accepted(const struct mtp_file *file)
{
	uint16_t words[ASL5XXX_MTP_WORDS] = { };
	const struct mtp_field *fields = mtp_fields();
	struct mtp_file again;
	unsigned int i;
	size_t len;
	char *text;
	FILE *stream = open_memstream(&text, &len);

	mtp_file_print(file, stream);
	fclose(stream);
	assert(mtp_file_parse(&again, text, len));
	free(text);

	for (i = 0; i < MTP_FIELDS; i++)
		mtp_put(&fields[i], words, file->codes[i]);

	for (i = 0; i < MTP_FIELDS; i++) {
		assert(!file->lines[i] == !again.lines[i] && file->codes[i] == again.codes[i]);
		assert(mtp_get(&fields[i], words) == file->codes[i]);
	}

	for (i = 0; i < ASL5XXX_MTP_WORDS; i++)
		assert(!(words[i] & ~asl5xxx_mtp_writable(i)));
	assert(!(words[ASL5XXX_MTP_SYSTEM] & ASL5XXX_MTP_KEY));
}

int fuzz(const uint8_t *data, size_t size)
{
	struct mtp_file file;
	uint8_t key;

	if (mtp_file_parse(&file, data, size)) {
		check_accepted(&file);
		/* No settings file may parse as a key, or a mix-up would cost a key attempt. */
		assert(!mtp_parse_key(data, size, &key));
	} else {
		assert(file.error_line && file.error_line <= size + 1 && *file.error);
		mtp_parse_key(data, size, &key);
	}

	return 0;
}
