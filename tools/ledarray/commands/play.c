// SPDX-License-Identifier: GPL-2.0-only
/*
 * ledarray play.
 *
 * Frame N is due N intervals after the start, so no delay adds up. If the bus
 * is too slow, frames are dropped; if the input is, the clock waits for it.
 */

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/command.h"
#include "common/wait.h"
#include "device/frame.h"
#include "picture/gamma.h"

/* However far behind it is, it shows a frame this often. */
#define LONGEST_GAP_NS	(250 * NS_PER_MS)

struct player {
	const struct controller *controller;
	int device;
	uint16_t *levels, *words;

	const char *name;
	int input;
	bool loop;
	unsigned int sample_size;
	size_t frame_size;
	uint8_t *samples;
	/* The last frame had to be waited for */
	bool starved;

	/* 0 for no pacing */
	double interval_ns;
	unsigned long frames, dropped;
};

static void open_input(struct player *player, const char *path)
{
	bool named = path && strcmp(path, "-");
	struct stat file;

	player->name = named ? path : "standard input";
	player->input = named ? open(path, O_RDONLY) : STDIN_FILENO;
	if (player->input < 0 || fstat(player->input, &file))
		die(STATUS_INPUT, "cannot open %s: %s", player->name, strerror(errno));

	if (isatty(player->input) && !named)
		die(STATUS_INPUT, "give a file of frames, or pipe them in");
	if (player->loop && !S_ISREG(file.st_mode))
		die(STATUS_INPUT, "--loop needs a regular file");

	/* Most likely it is for another size or depth, and would show as noise. */
	if (S_ISREG(file.st_mode) && file.st_size % player->frame_size)
		die(STATUS_INPUT, "%s has %lld bytes, but a frame is %zu (%u channels of %u bits)",
		    player->name, (long long)file.st_size, player->frame_size,
		    player->controller->num_channels, 8 * player->sample_size);
}

/* Returns the bytes read: fewer than a frame only at the end, or after a signal. */
static size_t read_frame(struct player *player)
{
	struct pollfd input = { .fd = player->input, .events = POLLIN };
	size_t len = 0;

	player->starved = false;
	while (len < player->frame_size && !interrupted()) {
		ssize_t got;

		if (!wait_until(0, &input, 1)) {
			player->starved = true;
			wait_until(FOREVER, &input, 1);
			continue;
		}

		got = read(player->input, player->samples + len, player->frame_size - len);
		if (!got)
			break;
		if (got > 0)
			len += got;
		else if (errno != EAGAIN)
			die(STATUS_INPUT, "cannot read %s: %s", player->name, strerror(errno));
	}

	return len;
}

static size_t next_frame(struct player *player)
{
	size_t len = read_frame(player);

	if (!len && player->loop && !lseek(player->input, 0, SEEK_SET))
		len = read_frame(player);

	return len;
}

static void convert(struct player *player)
{
	const uint8_t *sample = player->samples;
	unsigned int i;

	for (i = 0; i < player->controller->num_channels; i++, sample += player->sample_size) {
		unsigned int high = player->sample_size == 2 ? sample[1] : 0;

		player->words[i] = htole16(player->levels[high << 8 | sample[0]]);
	}
}

/* Returns the bytes left over after the last whole frame. */
static size_t play_frames(struct player *player)
{
	int64_t start = 0, shown = 0, due = 0, now;
	unsigned long since_start = 0;
	bool held_back = false;
	size_t len;

	while ((len = next_frame(player)) == player->frame_size) {
		convert(player);

		now = now_ns();
		if (!player->frames++ || (player->starved && now > due)) {
			start = now;
			since_start = 0;
		}

		wait_until(start + (int64_t)(since_start * player->interval_ns), NULL, 0);
		if (interrupted())
			return 0;

		due = start + (int64_t)(++since_start * player->interval_ns);
		held_back = player->interval_ns && now >= due && now - shown < LONGEST_GAP_NS;
		if (held_back) {
			player->dropped++;
			continue;
		}

		frame_write(player->controller, player->device, player->words);
		shown = now_ns();
	}

	/* The last frame stays on show, so it is never dropped. */
	if (held_back) {
		frame_write(player->controller, player->device, player->words);
		player->dropped--;
	}
	wait_until(due, NULL, 0);

	return len;
}

static enum status run_play(char **argv)
{
	const char *fps = "30", *depth = "8", *gamma = "1";
	struct player player = { };
	bool clear = false;
	const struct option_spec options[] = {
		{ "--clear", .flag = &clear },
		{ "--depth", .value = &depth },
		{ "--fps", .value = &fps },
		{ "--gamma", .value = &gamma },
		{ "--loop", .flag = &player.loop },
		{ }
	};
	char **args = parse_options(&play_command, argv, options, 1, 2);
	uint32_t millihertz = option_number("--fps", fps, 3, 0, 1000000);
	double exponent = option_number("--gamma", gamma, 3, 100, 10000) / 1000.0;
	size_t left_over;

	if (strcmp(depth, "8") && strcmp(depth, "16"))
		die(STATUS_INPUT, "--depth takes 8 or 16, not '%s'", depth);

	player.controller = find_controller(args[0]);
	player.interval_ns = millihertz ? 1000.0 * NS_PER_S / millihertz : 0;
	player.sample_size = strcmp(depth, "8") ? 2 : 1;
	player.frame_size = player.sample_size * player.controller->num_channels;
	open_input(&player, args[1]);

	player.device = frame_open(player.controller, O_WRONLY);
	player.levels = gamma_table((1 << 8 * player.sample_size) - 1, exponent);
	player.samples = allocate(player.frame_size, 1);
	player.words = allocate(player.controller->num_channels, sizeof(*player.words));

	defer_signals();
	left_over = play_frames(&player);
	if (clear && player.frames)
		frame_fill(player.controller, NULL, 0);
	deliver_signals();

	if (player.dropped)
		complain("dropped %lu of %lu frames to keep time", player.dropped, player.frames);
	if (left_over)
		die(STATUS_INPUT, "%s ended %zu bytes into frame %lu, which needs %zu", player.name,
		    left_over, player.frames + 1, player.frame_size);
	if (!player.frames)
		die(STATUS_INPUT, "%s has no frames", player.name);

	free(player.words);
	free(player.samples);
	free(player.levels);

	return STATUS_OK;
}

const struct command play_command = {
	.name = "play",
	.summary = "show raw frames from a file or a pipe",
	.help = "usage: ledarray play CONTROLLER [OPTION...] [FILE]\n\n"
		"Show frames of one sample a channel, from FILE or standard input.\n\n"
		"  --fps N        frames a second, default 30; 0 shows each as it comes\n"
		"  --depth 8|16   bits a sample, default 8; 16 is little-endian\n"
		"  --gamma G      raise samples to this power, default 1; 2.2 suits video\n"
		"  --loop         repeat FILE until interrupted\n"
		"  --clear        go dark at the end, even if interrupted\n",
	.run = run_play,
};
