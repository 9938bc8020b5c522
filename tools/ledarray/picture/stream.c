// SPDX-License-Identifier: GPL-2.0-only
/*
 * The pictures in a file or a pipe. Each is fitted to the sign before its samples are read.
 *
 * Input that begins with a whole PGM or PPM header is a series of those; any other is raw.
 * The static functions return an error for the caller to free, or NULL.
 */

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>

#include "picture/foreign.h"
#include "picture/pnm.h"
#include "picture/stream.h"

#define PNM_READ_AHEAD	4096
#define PNM_ADVICE	"ffmpeg writes pictures with -f image2pipe -c:v ppm"
#define RAW_ADVICE	"If it really is raw pictures, add --raw."

/* Returns how many bytes there were. */
static size_t read_samples(struct stream *stream)
{
	struct picture *picture = &stream->picture;
	size_t len = source_take(&stream->source, picture->samples, picture_bytes(picture));
	size_t i = picture_samples(picture);
	uint16_t *samples = picture->samples;

	/* Backwards, since bytes are widened in place */
	while (i--) {
		if (picture->max_sample <= UINT8_MAX)
			samples[i] = ((uint8_t *)samples)[i];
		else if (picture->raw)
			samples[i] = le16toh(samples[i]);
		else
			samples[i] = be16toh(samples[i]);
	}

	return len;
}

static char *fit(struct stream *stream, const char *name)
{
	struct picture *picture = &stream->picture;
	char *error = sign_fit(stream->sign, picture, name);

	/* Later pictures have the same size, but may have colour. */
	if (!error && !picture->samples)
		picture->samples = allocate(picture->width * picture->height * PRIMARIES,
					    sizeof(*picture->samples));

	return error;
}

static char *describe_raw(struct stream *stream)
{
	stream->picture.raw = true;
	stream->picture.max_sample = stream->raw_max_sample;

	return sign_describe(stream->sign, &stream->picture);
}

/* Add to @error, which this frees, what the options take a raw picture to be. */
static char *advise_raw(const struct stream *stream, char *error)
{
	static const char *const formats[2][2] = { { "gray", "gray16le" }, { "rgb24", "rgb48le" } };
	const struct picture *picture = &stream->picture;
	char *advised;

	advised = text_of("%s\nffmpeg writes such frames with -s %ux%u -pix_fmt %s -f rawvideo.",
			  error, picture->width, picture->height,
			  formats[picture->color][picture->max_sample > UINT8_MAX]);
	free(error);

	return advised;
}

static char *wrong_file_size(const struct stream *stream)
{
	const struct picture *picture = &stream->picture;
	const struct source *source = &stream->source;

	if (stream->sign->wired)
		return advise_raw(stream, text_of("%s has %lld bytes, but a raw frame has %zu",
						  source->name, (long long)source->size,
						  picture_bytes(picture)));

	return text_of("%s has %lld bytes, but a frame is %zu (%u channels of %u bits)\n"
		       "It has no valid PGM or PPM header. Raw pictures need --size; %s.",
		       source->name, (long long)source->size, picture_bytes(picture),
		       picture->width, picture->max_sample > UINT8_MAX ? 16 : 8, PNM_ADVICE);
}

/*
 * Refuse input that looks like another file format. With no wiring option this only
 * warns, since any bytes are then a valid frame, and scripts rely on that.
 */
static char *check_raw(struct stream *stream)
{
	struct source *source = &stream->source;
	size_t most = source->regular ? SOURCE_WINDOW : picture_bytes(&stream->picture);
	const char *format = foreign_format(source, most);

	if (!stream->sign->wired) {
		if (format)
			complain("%s looks like %s, but is taken as raw; %s", source->name, format,
				 PNM_ADVICE);
		return NULL;
	}

	if (format)
		return text_of("%s is %s, not PGM or PPM; %s\n%s", source->name, format, PNM_ADVICE,
			       RAW_ADVICE);
	if (foreign_broken_header(source, most))
		return text_of("%s has a broken PGM or PPM header\n%s\n%s", source->name,
			       "It needs the width, the height and the largest sample: P6 16 8 255.",
			       RAW_ADVICE);

	return NULL;
}

/* @guessed: the input is taken as raw because it has no header, and not because of --raw. */
static char *begin_raw(struct stream *stream, bool guessed)
{
	const struct sign *sign = stream->sign;
	uint32_t width, height;
	char *error;

	if (sign->map.count && !sign->width && !map_size(&sign->map, &width, &height))
		complain("%s has empty rows or columns; without --size, raw pictures are %ux%u",
			 sign->map.name, width, height);

	error = describe_raw(stream);
	if (!error && guessed)
		error = check_raw(stream);
	error = error ?: fit(stream, stream->source.name);

	/* A file that is not whole frames is most likely for another size or depth. */
	if (!error && stream->source.size % (off_t)picture_bytes(&stream->picture))
		return wrong_file_size(stream);

	return error;
}

static char *read_raw(struct stream *stream, bool guessed)
{
	char *error = stream->picture.samples ? NULL : begin_raw(stream, guessed);
	size_t len;

	if (error)
		return error;

	len = read_samples(stream);
	if (len == picture_bytes(&stream->picture))
		return NULL;

	error = text_of("%s ended %zu bytes into frame %lu, which needs %zu", stream->source.name,
			len, stream->count + 1, picture_bytes(&stream->picture));

	return stream->sign->wired ? advise_raw(stream, error) : error;
}

static char *too_bright(const struct picture *picture, const char *name, uint32_t sample)
{
	return text_of("%s has a sample of %u, but its header allows only %u", name, sample,
		       picture->max_sample);
}

static char *read_plain(struct stream *stream, const char *name)
{
	struct picture *picture = &stream->picture;
	size_t i, count = picture_samples(picture);
	uint32_t sample;

	for (i = 0; i < count; i++) {
		enum pnm_result result = pnm_plain_sample(&stream->source, &sample);

		if (result != PNM_OK)
			return text_of("%s %s after %zu of its %zu samples", name,
				       result == PNM_CUT ? "is cut short" : "has no number", i,
				       count);
		if (sample > picture->max_sample)
			return too_bright(picture, name, sample);
		picture->samples[i] = sample;
	}

	return NULL;
}

static char *read_binary(struct stream *stream, const char *name, bool checking)
{
	const struct picture *picture = &stream->picture;
	bool all_valid = picture->max_sample == UINT8_MAX || picture->max_sample == UINT16_MAX;
	size_t i, len, size = picture_bytes(picture);

	len = checking && all_valid ? source_skip(&stream->source, size) : read_samples(stream);
	if (len < size)
		return text_of("%s is cut short: it has %zu bytes of samples, and %ux%u needs %zu",
			       name, len, picture->width, picture->height, size);

	for (i = 0; !all_valid && i < picture_samples(picture); i++)
		if (picture->samples[i] > picture->max_sample)
			return too_bright(picture, name, picture->samples[i]);

	return NULL;
}

static char *check_header(const struct picture *picture, const char *name, enum pnm_result result)
{
	if (result == PNM_OTHER)
		return text_of("%s has no PGM or PPM header; %s", name,
			       "has the one before too many samples, or too few?");
	if (result == PNM_CUT)
		return text_of("%s is cut short in its header", name);
	if (result == PNM_ENDLESS)
		return text_of("%s has a header of more than %u bytes", name, SOURCE_WINDOW);
	if (!picture->width || !picture->height)
		return text_of("%s is %ux%u, so it has no pixels", name, picture->width,
			       picture->height);
	if (!picture->max_sample || picture->max_sample > UINT16_MAX)
		return text_of("%s gives %u as its largest sample, which must be 1 to %u", name,
			       picture->max_sample, UINT16_MAX);

	return NULL;
}

/* Whether input that has ended, and so far looks like a header, can be raw frames instead */
static bool is_whole_frames(struct stream *stream)
{
	char *error = describe_raw(stream);
	bool whole = !error && stream->source.end % picture_bytes(&stream->picture) == 0;

	free(error);

	return whole;
}

static char *read_picture(struct stream *stream, bool checking)
{
	enum pnm_result result = PNM_OTHER;
	bool first = stream->format == FORMAT_UNKNOWN;
	char *name, *error;

	if (stream->format != FORMAT_RAW)
		result = pnm_header(&stream->source, &stream->picture, &stream->plain);

	if (first) {
		bool raw = result == PNM_OTHER || (result == PNM_CUT && is_whole_frames(stream));

		stream->format = raw ? FORMAT_RAW : FORMAT_PNM;
		stream->source.ahead = raw ? 0 : PNM_READ_AHEAD;
	}
	if (stream->format == FORMAT_RAW)
		return read_raw(stream, first);

	if (stream->count)
		name = text_of("picture %lu of %s", stream->count + 1, stream->source.name);
	else
		name = text_of("the picture in %s", stream->source.name);
	error = check_header(&stream->picture, name, result) ?: fit(stream, name);
	if (!error)
		error = stream->plain ? read_plain(stream, name) :
					read_binary(stream, name, checking);
	free(name);

	return error;
}

static bool advance(struct stream *stream, bool checking)
{
	struct source *source = &stream->source;

	if (stream->format == FORMAT_PNM ? !pnm_more(source, stream->plain) :
					   source_peek(source, 0) == EOF)
		return false;

	stream->error = read_picture(stream, checking);
	stream->count += !stream->error;

	return !stream->error;
}

/* Returns whether @stream->picture holds another. */
bool stream_next(struct stream *stream)
{
	return advance(stream, false);
}

/* Look through a regular file, so that none of it shows if any is bad. Returns whether none is. */
bool stream_check(struct stream *stream)
{
	/* For raw frames, the size of the file says it all. */
	while (advance(stream, true) && stream->format == FORMAT_PNM)
		;
	stream_rewind(stream);

	return !stream->error;
}

void stream_rewind(struct stream *stream)
{
	source_rewind(&stream->source);
	stream->count = 0;
}

void stream_close(struct stream *stream)
{
	source_close(&stream->source);
	free(stream->picture.samples);
	free(stream->error);
}
