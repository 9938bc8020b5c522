// SPDX-License-Identifier: GPL-2.0-only
/*
 * A sign: which channels show which pixel. The first picture settles what the options
 * leave open.
 */

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "picture/sign.h"

#define ONE_COLOR_ADVICE	"If the sign has one colour, add --color-order w."

/* What each primary adds to grey, in thousandths: ITU-R BT.601, as in ffmpeg's "gray" */
static const unsigned int grey_shares[PRIMARIES] = { 299, 587, 114 };

bool sign_order_is_valid(const char *order)
{
	bool white = strpbrk(order, "wW");
	bool color = strpbrk(order, "rR") && strpbrk(order, "gG") && strpbrk(order, "bB");

	return *order && strlen(order) == (size_t)PRIMARIES * color + white;
}

/* Whether the controller has the channels for the size or the map, and they agree */
char *sign_check(const struct sign *sign)
{
	const struct controller *controller = sign->controller;
	unsigned int parts = strlen(sign->order);
	uint32_t width, height;

	if (!sign->map.count) {
		if (sign->width * sign->height * parts <= controller->num_channels)
			return NULL;

		return text_of("a sign of %ux%u needs %u channels, %u a pixel, but %s has %u",
			       sign->width, sign->height, sign->width * sign->height * parts, parts,
			       controller->name, controller->num_channels);
	}

	map_size(&sign->map, &width, &height);
	if (sign->width && !map_takes(&sign->map, sign->width, sign->height, true))
		return text_of("--size is %ux%u, but %s is %ux%u", sign->width, sign->height,
			       sign->map.name, width, height);

	return map_check(&sign->map, controller->num_channels, parts);
}

/* Give @picture the size and the colours that the options imply, for lack of a header. */
char *sign_describe(const struct sign *sign, struct picture *picture)
{
	picture->color = sign->order_given;
	picture->width = sign->width;
	picture->height = sign->height;
	if (sign->width)
		return NULL;

	if (sign->map.count) {
		map_size(&sign->map, &picture->width, &picture->height);
		return NULL;
	}

	if (sign->serpentine || sign->columns || sign->flip_x || sign->flip_y)
		return text_of("give the sign's size too, such as --size 32x8");

	picture->width = sign->controller->num_channels / strlen(sign->order) ?: 1;
	picture->height = 1;

	return NULL;
}

static bool mostly_multicolor(struct controller *controller)
{
	unsigned int i, count = 0;

	load_leds(controller);
	for (i = 0; i < controller->num_channels; i++)
		count += controller->wires[i].led && controller->wires[i].led->num_colors;

	return 2 * count > controller->num_channels;
}

/* If all the multicolor LEDs have one colour @order, returns how many they are. Otherwise 0. */
static unsigned int order_of_leds(struct controller *controller, char *order)
{
	unsigned int i, count = 0;
	const struct led *led;

	if (!mostly_multicolor(controller))
		return 0;

	for (led = controller->leds; led; led = led->next) {
		const struct wire *wires = &controller->wires[led->first_channel];
		unsigned int room = controller->num_channels - led->first_channel;
		char own[sizeof("rgbw")] = "";

		if (!led->num_colors)
			continue;

		for (i = 0; i < room && wires[i].led == led && i < sizeof(own) - 1; i++)
			own[i] = *led->colors[wires[i].color];
		if (i != led->num_colors || i < PRIMARIES || !sign_order_is_valid(own) ||
		    (count++ && strcmp(own, order)))
			return 0;
		memcpy(order, own, sizeof(own));
	}

	return count;
}

/*
 * Guess whether a sign with no --color-order has colour. For a colour picture, doubt
 * means yes: if that is wrong, the picture is likely not to fit and is refused, whereas a
 * wrong guess of grey would show noise.
 */
static bool seems_color(const struct sign *sign, const struct picture *picture)
{
	uint64_t pixels = sign->map.count ?: (uint64_t)picture->width * picture->height;
	unsigned int channels = sign->controller->num_channels;
	char order[sizeof(sign->order)];

	if (!picture->color)
		return !picture->raw && pixels == order_of_leds(sign->controller, order);
	if (mostly_multicolor(sign->controller))
		return true;
	if (sign->map.count)
		return !map_is_dense(&sign->map, channels);
	if (pixels > channels || pixels * PRIMARIES <= channels)
		return true;

	return !sign->width && 2 * pixels <= channels;
}

static char *wrong_size(const struct picture *picture, const char *name, const char *other,
			uint32_t width, uint32_t height)
{
	return text_of("%s is %ux%u, but %s is %ux%u; scale it with ffmpeg's -s %ux%u", name,
		       picture->width, picture->height, other, width, height, width, height);
}

/* The sign's size is unknown, so this suggests the largest of the picture's shape that fits. */
static char *too_large(const struct sign *sign, const struct picture *picture, const char *name)
{
	unsigned int channels = sign->controller->num_channels, parts = strlen(sign->order);
	uint32_t room = channels / parts, width = room ?: 1, height = 1, rows;

	for (rows = 1; rows <= room; rows++) {
		uint64_t across = (uint64_t)rows * picture->width / picture->height ?: 1;

		if (across * rows > room)
			break;
		width = across;
		height = rows;
	}

	return text_of("%s is %ux%u, but the %u channels of %s make only %u %s pixels\n"
		       "Scale it to the sign's size with ffmpeg's -s, such as -s %ux%u.", name,
		       picture->width, picture->height, channels, sign->controller->name, room,
		       parts > 1 ? "colour" : "grey", width, height);
}

static char *take_size(struct sign *sign, const struct picture *picture, const char *name)
{
	uint32_t width = sign->width, height = sign->height;

	if (width) {
		if (picture->width != width || picture->height != height)
			return wrong_size(picture, name, "the sign", width, height);
	} else if (sign->map.count) {
		map_size(&sign->map, &width, &height);
		if (!map_takes(&sign->map, picture->width, picture->height, false))
			return wrong_size(picture, name, sign->map.name, width, height);
	} else if ((uint64_t)picture->width * picture->height >
		   sign->controller->num_channels / strlen(sign->order)) {
		return too_large(sign, picture, name);
	}

	sign->width = picture->width;
	sign->height = picture->height;

	return NULL;
}

static void place(struct sign *sign, uint32_t x, uint32_t y, uint32_t channel)
{
	if (sign->flip_x)
		x = sign->width - 1 - x;
	if (sign->flip_y)
		y = sign->height - 1 - y;

	sign->pixels[y * sign->width + x] = channel;
	memset(sign->used + channel, true, strlen(sign->order));
}

static void lay_out(struct sign *sign)
{
	uint32_t i, x, y, count = sign->width * sign->height;
	uint32_t length = sign->columns ? sign->height : sign->width;

	sign->used = allocate(sign->controller->num_channels, sizeof(*sign->used));
	sign->pixels = allocate(count, sizeof(*sign->pixels));
	for (i = 0; i < count; i++)
		sign->pixels[i] = SIGN_GAP;

	for (i = 0; i < sign->map.count; i++) {
		map_place(&sign->map, &sign->map.cells[i], sign->width, sign->height, &x, &y);
		place(sign, x, y, sign->map.cells[i].channel);
	}

	for (i = 0; !sign->map.count && i < count; i++) {
		uint32_t line = i / length, along = i % length;

		if (sign->serpentine && line % 2)
			along = length - 1 - along;
		place(sign, sign->columns ? line : along, sign->columns ? along : line,
		      i * strlen(sign->order));
	}
}

/* Whether @picture, which errors call @name, can be shown. Its samples are not looked at. */
char *sign_fit(struct sign *sign, const struct picture *picture, const char *name)
{
	bool guess_color = !sign->order_given && !sign->order[1] && seems_color(sign, picture);
	char *error, *advised;

	if (sign->pixels) {
		error = take_size(sign, picture, name);
		if (!error && guess_color)
			return text_of("%s has colour, unlike the first; give --color-order", name);

		return error;
	}

	if (guess_color && !order_of_leds(sign->controller, sign->order))
		memcpy(sign->order, "rgb", sizeof("rgb"));

	error = take_size(sign, picture, name);
	if (error && (sign->width || sign->map.count))
		return error;

	error = error ?: sign_check(sign);
	if (!error)
		lay_out(sign);
	if (!error || !guess_color)
		return error;

	advised = text_of("%s\n%s", error, ONE_COLOR_ADVICE);
	free(error);

	return advised;
}

/* The grey of a colour pixel, interpolated between two samples' levels, since there may be few. */
static uint16_t grey_level(const uint16_t *rgb, const uint16_t *levels)
{
	unsigned int i, grey = 0;

	for (i = 0; i < PRIMARIES; i++)
		grey += grey_shares[i] * rgb[i];

	levels += grey / 1000;

	return levels[0] + (grey % 1000 ? scale(levels[1] - levels[0], grey % 1000, 1000) : 0);
}

static void paint_pixel(const char *order, const uint16_t *samples, bool color,
			const uint16_t *levels, uint16_t *words)
{
	uint16_t light[PRIMARIES], white = strchr(order, 'w') ? UINT16_MAX : 0;
	unsigned int i;

	/* A white part takes what red, green and blue have in common. */
	for (i = 0; i < PRIMARIES; i++) {
		light[i] = levels[samples[color ? i : 0]];
		if (light[i] < white)
			white = light[i];
	}

	for (; *order; order++) {
		i = *order == 'r' ? RED : *order == 'g' ? GREEN : BLUE;
		*words++ = htole16(*order == 'w' ? white : light[i] - white);
	}
}

/* Set the pixels' channels in the frame @words. @levels has the level for each sample. */
void sign_paint(const struct sign *sign, const struct picture *picture, const uint16_t *levels,
		uint16_t *words)
{
	const uint16_t *samples = picture->samples;
	uint32_t i, step = picture->color ? PRIMARIES : 1;

	for (i = 0; i < sign->width * sign->height; i++, samples += step) {
		uint32_t channel = sign->pixels[i];

		if (channel == SIGN_GAP)
			continue;

		if (sign->order[1])
			paint_pixel(sign->order, samples, picture->color, levels, words + channel);
		else if (picture->color)
			words[channel] = htole16(grey_level(samples, levels));
		else
			words[channel] = htole16(levels[*samples]);
	}
}

void sign_free(struct sign *sign)
{
	free(sign->map.cells);
	free(sign->pixels);
	free(sign->used);
}
