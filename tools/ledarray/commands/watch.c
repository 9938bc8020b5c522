// SPDX-License-Identifier: GPL-2.0-only
/* ledarray watch. Levels are sampled; faults wake it at once. */

#include <endian.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/command.h"
#include "common/json.h"
#include "common/wait.h"
#include "device/faults.h"
#include "device/frame.h"
#include "device/sysfs.h"
#include "picture/cells.h"
#include "picture/wiring.h"

#define LOG_LINES	6

enum style { STYLE_SCREEN, STYLE_LINES, STYLE_JSON };

struct view {
	const struct controller *controller;
	int frame;
	uint16_t *words, *before;
	/* NULL unless the options say how it is wired */
	const struct sign *sign;
	struct cell *cells;
	char *faults;
};

struct watch {
	enum style style;
	struct view *views;
	/* The faults attribute of each view */
	struct pollfd *fds;
	unsigned int count;
	double seconds;
	/* The newest last */
	char *log[LOG_LINES];
	const struct view *logging;
};

static void log_event(struct watch *watch, const char *text)
{
	char *line = text_of("%.2f %s %s", watch->seconds, watch->logging->controller->name, text);

	if (watch->style == STYLE_LINES)
		puts(line);

	free(watch->log[0]);
	memmove(watch->log, watch->log + 1, (LOG_LINES - 1) * sizeof(*watch->log));
	watch->log[LOG_LINES - 1] = line;
}

static void log_finding(const struct finding *finding, void *context)
{
	char *text = describe_finding(finding);

	log_event(context, text);
	free(text);
}

static void json_event(const struct watch *watch, const struct view *view)
{
	json_open(NULL, '{');
	json_value("time", "%.3f", watch->seconds);
	json_string("name", view->controller->name);
}

static void update_faults(struct watch *watch, struct view *view, int fd)
{
	char byte;

	/* Reading is what makes poll() wait again. It fails once the controller is gone. */
	if (pread(fd, &byte, 1, 0) < 0)
		die(STATUS_DEVICE, "%s has gone", view->controller->name);

	free(view->faults);
	view->faults = attr_get(view->controller->dir, "faults");
	watch->logging = view;

	if (watch->style == STYLE_JSON) {
		json_event(watch, view);
		json_words("faults", view->faults);
		json_findings(view->controller, view->frame);
		json_close('}');
	} else if (strcmp(view->faults, "none")) {
		visit_findings(view->controller, view->frame, log_finding, watch);
	} else {
		log_event(watch, "no faults");
	}
}

/* Returns whether the levels have changed. */
static bool update_levels(struct view *view)
{
	size_t size = view->controller->num_channels * sizeof(*view->words);

	memcpy(view->before, view->words, size);
	frame_read(view->controller, view->frame, view->words);

	return memcmp(view->before, view->words, size);
}

/* Returns the number of cells. */
static unsigned int update_cells(const struct view *view)
{
	return view->sign ? cells_from_sign(view->sign, view->words, view->cells) :
			    cells_from_frame(view->controller, view->words, view->cells);
}

static void json_pixels(const struct view *view)
{
	const struct cell *cell = view->cells;
	unsigned int x, y;

	update_cells(view);
	json_open("pixels", '[');
	for (y = 0; y < view->sign->height; y++) {
		json_open(NULL, '[');
		for (x = 0; x < view->sign->width; x++, cell++)
			json_string(NULL, cell->gap ? NULL : cell_text(cell));
		json_close(']');
	}
	json_close(']');
}

static void print_levels(const struct watch *watch, const struct view *view)
{
	unsigned int i, count;

	if (watch->style == STYLE_JSON) {
		json_event(watch, view);
		json_open("levels", '[');
		for (i = 0; i < view->controller->num_channels; i++)
			json_value(NULL, "%u", le16toh(view->words[i]));
		json_close(']');
		if (view->sign)
			json_pixels(view);
		json_close('}');
		return;
	}

	printf("%.2f %s levels", watch->seconds, view->controller->name);
	count = update_cells(view);
	for (i = 0; i < count; i++)
		printf(" %s", cell_text(&view->cells[i]));
	putchar('\n');
}

/* Returns the screen rows used: at most @rows, but a title and one row always show. */
static int draw_view(const struct view *view, unsigned int across, int rows)
{
	/* A sign keeps its shape, and loses the columns that the terminal has no room for. */
	unsigned int width = view->sign ? view->sign->width : across;
	unsigned int i, count = update_cells(view);
	int shown = (count + width - 1) / width;

	printf("\033[1m%s\033[m (%s)  faults: %s%s\033[m", view->controller->name,
	       view->controller->device, strcmp(view->faults, "none") ? "\033[1;31m" : "",
	       view->faults);

	if (shown > 1 && shown >= rows) {
		shown = rows > 1 ? rows - 1 : 1;
		printf("  (the first %u of %u)", shown * width, count);
		count = shown * width;
	}
	if (view->sign && !view->sign->order_given && !view->sign->order[1])
		fputs("  (one colour: no --color-order)", stdout);
	if (width > across)
		printf("  (%u of %u columns)", across, width);

	for (i = 0; i < count; i++) {
		if (i % width == 0)
			fputs("\033[K\n", stdout);
		if (i % width < across)
			cell_draw(&view->cells[i]);
	}
	fputs("\033[K\n", stdout);

	return shown + 1;
}

static void draw_screen(const struct watch *watch, unsigned int across)
{
	struct winsize size = { };
	unsigned int i, room;
	int rows;

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	room = (size.ws_col > 2 ? size.ws_col - 1 : 79) / 2;
	if (!across || across > room)
		across = room;
	rows = (size.ws_row ?: 24) - LOG_LINES - 2;

	fputs("\033[H", stdout);
	/* Each view leaves two rows for every view after it. */
	for (i = 0; i < watch->count; i++)
		rows -= draw_view(&watch->views[i], across, rows - 2 * (int)(watch->count - 1 - i));

	fputs("\033[K\n", stdout);
	for (i = 0; i < LOG_LINES; i++)
		if (watch->log[i])
			printf("%.*s\033[K\n", 2 * (int)room, watch->log[i]);
	fputs("\033[J", stdout);
}

static void show_cursor(void)
{
	fputs("\033[?25h", stdout);
	fflush(stdout);
}

static void open_views(struct watch *watch, const struct controller *first)
{
	const struct controller *controller;
	unsigned int count = 0;

	for (controller = first; controller; controller = controller->next)
		count += controller->chosen;
	watch->views = allocate(count, sizeof(*watch->views));
	watch->fds = allocate(count, sizeof(*watch->fds));

	for (controller = first; controller; controller = controller->next) {
		if (!controller->chosen)
			continue;

		watch->views[watch->count] = (struct view){
			.controller = controller,
			.frame = frame_open(controller, O_RDONLY),
			.words = allocate(controller->num_channels, sizeof(uint16_t)),
			.before = allocate(controller->num_channels, sizeof(uint16_t)),
			.cells = allocate(controller->num_channels, sizeof(struct cell)),
		};
		watch->fds[watch->count].fd = attr_open(controller->dir, "faults", O_RDONLY);
		watch->fds[watch->count++].events = POLLPRI;
	}
}

/* Whether the map leaves three channels for each pixel, and most channels are then in use */
static bool is_color_map(const struct map *map, unsigned int num_channels)
{
	char *error = map_check(map, num_channels, PRIMARIES);
	bool fits = !error;

	free(error);

	return fits && 2 * PRIMARIES * map->count > num_channels;
}

static void open_sign(struct watch *watch, const struct wiring *wiring)
{
	struct view *view = watch->views;
	static struct sign sign;
	struct picture picture = { };

	if (watch->count > 1)
		die(STATUS_INPUT, "name the sign's controller; see 'ledarray list'");

	wiring_apply(wiring, find_controller(view->controller->name), &sign);
	refuse(sign_describe(&sign, &picture));
	picture.color |= is_color_map(&sign.map, view->controller->num_channels);
	refuse(sign_fit(&sign, &picture, "the sign"));

	view->sign = &sign;
	free(view->cells);
	view->cells = allocate(sign.width * sign.height, sizeof(*view->cells));
}

static void update(struct watch *watch, bool first, unsigned int across)
{
	bool changed = first;
	unsigned int i;

	for (i = 0; i < watch->count; i++) {
		struct view *view = &watch->views[i];

		if (first || watch->fds[i].revents) {
			update_faults(watch, view, watch->fds[i].fd);
			changed = true;
		}

		if (update_levels(view) || first) {
			if (watch->style != STYLE_SCREEN)
				print_levels(watch, view);
			changed = true;
		}
	}

	if (changed && watch->style == STYLE_SCREEN)
		draw_screen(watch, across);
}

static enum status run_watch(char **argv)
{
	const char *fps = "20", *time = NULL, *width = NULL, *term = getenv("TERM");
	static struct watch watch;
	bool json = false, first = true;
	struct wiring wiring = { };
	const struct option_spec options[] = {
		{ "--fps", .value = &fps },
		{ "--json", .flag = &json },
		{ "--time", .value = &time },
		{ "--width", .value = &width },
		{ }
	};
	char **names = wiring_parse_options(&wiring, &watch_command, argv, options, 0, UINT_MAX);
	int64_t interval = 1000 * NS_PER_S / option_number("--fps", fps, 3, 1, 100000);
	int64_t length = time ? option_duration("--time", time) * NS_PER_MS : FOREVER;
	unsigned int across = width ? option_number("--width", width, 0, 1, UINT16_MAX) : 0;
	int64_t start, elapsed = 0, next;

	watch.style = json ? STYLE_JSON : STYLE_LINES;
	if (!json && isatty(STDOUT_FILENO) && !(term && !strcmp(term, "dumb")))
		watch.style = STYLE_SCREEN;

	if (width && wiring_given(&wiring))
		die(STATUS_INPUT, "--width is for LEDs; give a sign's width with --size");

	open_views(&watch, choose_controllers(names));
	if (wiring_given(&wiring))
		open_sign(&watch, &wiring);
	defer_signals();

	if (watch.style == STYLE_SCREEN) {
		/* Flush whole screens, not lines, or the picture would tear. */
		setvbuf(stdout, NULL, _IOFBF, 0);
		fputs("\033[?25l\033[2J", stdout);
		atexit(show_cursor);
	}

	for (start = now_ns(); elapsed < length && !interrupted(); first = false) {
		watch.seconds = (double)elapsed / NS_PER_S;
		update(&watch, first, across);
		if (fflush(stdout))
			break;

		next = ((now_ns() - start) / interval + 1) * interval;
		wait_until(start + (next < length ? next : length), watch.fds, watch.count);
		elapsed = now_ns() - start;
	}

	if (watch.style == STYLE_SCREEN && interrupted())
		show_cursor();
	deliver_signals();

	return STATUS_OK;
}

const struct command watch_command = {
	.name = "watch",
	.summary = "follow levels and faults as they change",
	.help = "usage: ledarray watch [OPTION...] [CONTROLLER...]\n\n"
		"Draw a cell for each LED, or for each pixel of a sign, and log faults as they\n"
		"happen. Into a pipe or a file, print a line for each change instead.\n\n"
		"  --fps N       samples a second, default 20\n"
		"  --time TIME   stop after this long, such as 10s\n"
		"  --width N     cells in a row\n"
		"  --json        a JSON object for each change, one a line\n"
		WIRING_HELP,
	.run = run_watch,
};
