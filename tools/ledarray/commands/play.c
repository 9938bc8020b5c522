// SPDX-License-Identifier: GPL-2.0-only
/*
 * ledarray play.
 *
 * Frame N is due N intervals after the start, so no delay adds up. If the bus
 * is too slow, frames are dropped. If the input is late, the count starts again.
 */

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "common/wait.h"
#include "device/frame.h"
#include "picture/gamma.h"
#include "picture/stream.h"
#include "picture/wiring.h"

/* However far behind it is, it shows a frame this often. */
#define LONGEST_GAP_NS	(250 * NS_PER_MS)

struct player {
	struct sign sign;
	struct stream stream;
	bool loop;

	/* The level for each sample up to @max_sample */
	uint16_t *levels;
	uint32_t max_sample;
	double gamma;

	int device;
	/* The frame to show, and a buffer for reading back the one that the device has */
	uint16_t *words, *current;

	/* 0 for no pacing */
	double interval_ns;
	unsigned long frames, dropped;
};

static bool next_picture(struct player *player)
{
	struct stream *stream = &player->stream;

	stream->source.starved = false;
	if (stream_next(stream))
		return true;
	if (stream->error || !player->loop)
		return false;

	stream_rewind(stream);

	return stream_next(stream);
}

static void paint(struct player *player)
{
	const struct picture *picture = &player->stream.picture;

	if (player->max_sample != picture->max_sample) {
		free(player->levels);
		player->levels = gamma_table(picture->max_sample, player->gamma);
		player->max_sample = picture->max_sample;
	}

	sign_paint(&player->sign, picture, player->levels, player->words);
}

/*
 * A picture is one write, so that it shows whole and costs one update of the chips. Spare
 * channels within that range may drive other LEDs, so they are read first and written
 * back unchanged.
 */
static void show(struct player *player)
{
	const struct controller *controller = player->sign.controller;
	unsigned int i, first = 0, end = controller->num_channels;
	const bool *used = player->sign.used;

	while (!used[first])
		first++;
	while (!used[end - 1])
		end--;

	if (memchr(used + first, false, end - first)) {
		frame_read(controller, player->device, player->current);
		for (i = first; i < end; i++)
			if (!used[i])
				player->words[i] = player->current[i];
	}

	frame_write(controller, player->device, player->words, first, end);
}

static void play_frames(struct player *player)
{
	int64_t start = 0, shown = 0, due = 0, now;
	unsigned long since_start = 0;
	bool held_back = false;

	while (next_picture(player)) {
		paint(player);

		now = now_ns();
		if (!player->frames++ || (player->stream.source.starved && now > due)) {
			start = now;
			since_start = 0;
		}

		wait_until(start + (int64_t)(since_start * player->interval_ns), NULL, 0);
		if (interrupted())
			return;

		due = start + (int64_t)(++since_start * player->interval_ns);
		held_back = player->interval_ns && now >= due && now - shown < LONGEST_GAP_NS;
		if (held_back) {
			player->dropped++;
			continue;
		}

		show(player);
		shown = now_ns();
	}

	/* The last frame stays on show, so it is never dropped. */
	if (held_back) {
		show(player);
		player->dropped--;
	}
	wait_until(due, NULL, 0);
}

static void open_stream(struct player *player, const char *path)
{
	struct stream *stream = &player->stream;

	stream->sign = &player->sign;
	source_open(&stream->source, path);

	if (player->loop && !stream->source.regular)
		die(STATUS_INPUT, "--loop needs a regular file");
	if (stream->source.regular && !stream_check(stream))
		refuse(stream->error);
}

static enum status run_play(char **argv)
{
	const char *fps = "30", *depth = "8", *gamma = "1";
	struct player player = { };
	bool clear = false, raw = false;
	struct wiring wiring = { };
	const struct option_spec options[] = {
		{ "--clear", .flag = &clear },
		{ "--depth", .value = &depth },
		{ "--fps", .value = &fps },
		{ "--gamma", .value = &gamma },
		{ "--loop", .flag = &player.loop },
		{ "--raw", .flag = &raw },
		{ }
	};
	char **args = wiring_parse_options(&wiring, &play_command, argv, options, 1, 2);
	uint32_t millihertz = option_number("--fps", fps, 3, 0, 1000000);
	struct controller *controller;

	player.gamma = option_number("--gamma", gamma, 3, 100, 10000) / 1000.0;
	player.interval_ns = millihertz ? 1000.0 * NS_PER_S / millihertz : 0;
	player.stream.raw_max_sample = strcmp(depth, "8") ? UINT16_MAX : UINT8_MAX;
	player.stream.format = raw ? FORMAT_RAW : FORMAT_UNKNOWN;
	if (strcmp(depth, "8") && strcmp(depth, "16"))
		die(STATUS_INPUT, "--depth takes 8 or 16, not '%s'", depth);
	if (wiring.map && !strcmp(wiring.map, "-") && !strcmp(args[1] ?: "-", "-"))
		die(STATUS_INPUT, "the map and the pictures cannot both come from standard input");

	controller = find_controller(args[0]);
	wiring_apply(&wiring, controller, &player.sign);
	open_stream(&player, args[1]);

	/* Only a map can leave channels among the sign's for show() to read. */
	player.device = frame_open(controller, wiring.map ? O_RDWR : O_WRONLY);
	player.words = allocate(controller->num_channels, sizeof(*player.words));
	player.current = allocate(controller->num_channels, sizeof(*player.current));

	defer_signals();
	play_frames(&player);
	if (clear && player.frames) {
		memset(player.words, 0, controller->num_channels * sizeof(*player.words));
		show(&player);
	}
	deliver_signals();

	if (player.dropped)
		complain("dropped %lu of %lu frames to keep time", player.dropped, player.frames);
	refuse(player.stream.error);
	if (!player.frames)
		die(STATUS_INPUT, "%s has no frames", player.stream.source.name);

	free(player.current);
	free(player.words);
	free(player.levels);
	stream_close(&player.stream);
	sign_free(&player.sign);

	return STATUS_OK;
}

const struct command play_command = {
	.name = "play",
	.summary = "show pictures or video from a file or a pipe",
	.help = "usage: ledarray play CONTROLLER [OPTION...] [FILE]\n\n"
		"Show PGM or PPM pictures, or raw ones, from FILE or standard input. A raw picture\n"
		"has a sample for each channel, unless the sign's wiring is given: then it has one\n"
		"for each pixel, or red, green and blue if there is a colour order.\n\n"
		"  --fps N        frames a second, default 30; 0 shows each as it comes\n"
		"  --depth 8|16   bits a raw sample, default 8; 16 is little-endian\n"
		"  --raw          the input is raw, even if it begins like a picture file\n"
		"  --gamma G      raise samples to this power, default 1; 2.2 suits video\n"
		"  --loop         repeat FILE until interrupted\n"
		"  --clear        go dark at the end, even if interrupted\n"
		WIRING_HELP,
	.run = run_play,
};
