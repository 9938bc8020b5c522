// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which properties each kind of node may have, and what to say of any other.
 * The test check.properties compares these tables and each driver's lists with the bindings.
 */

#include <linux/bitops.h>
#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/of.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "binding.h"
#include "ledarray.h"

#define LEDARRAY_LEDS		(LEDARRAY_LED | LEDARRAY_MULTI)
#define LEDARRAY_COLORS		(LEDARRAY_LED | LEDARRAY_PART)
#define LEDARRAY_CHIPS		(LEDARRAY_CONTROLLER | LEDARRAY_SECTION)

enum ledarray_type {
	LEDARRAY_FLAG,
	LEDARRAY_CELL,
	LEDARRAY_CELLS,
	LEDARRAY_STRING,
	/* Any value: the driver that reads it judges it. */
	LEDARRAY_VALUE,
};

/**
 * struct ledarray_known - a property that is read. A binding is an array of these.
 * @name: its name; empty at the array's end
 * @roles: the kinds of node that may have it
 * @type: its form
 */
struct ledarray_known {
	char name[48];
	u8 roles;
	u8 type;
};

static const struct ledarray_known ledarray_common[] = {
	{ "color", LEDARRAY_LEDS | LEDARRAY_PART, LEDARRAY_CELL },
	{ "label", LEDARRAY_LEDS, LEDARRAY_STRING },
	{ "function", LEDARRAY_LEDS, LEDARRAY_STRING },
	{ "function-enumerator", LEDARRAY_LEDS, LEDARRAY_CELL },
	{ "led-sources", LEDARRAY_COLORS, LEDARRAY_CELLS },
	{ "led-max-microamp", LEDARRAY_LEDS | LEDARRAY_PART | LEDARRAY_CONTROLLER, LEDARRAY_CELL },
	{ "max-brightness", LEDARRAY_LEDS, LEDARRAY_CELL },
	{ "brightness-scale", LEDARRAY_LEDS | LEDARRAY_CHIPS, LEDARRAY_CELL },
	{ "default-state", LEDARRAY_LEDS, LEDARRAY_STRING },
	{ "linux,default-trigger", LEDARRAY_LEDS, LEDARRAY_STRING },
	{ "led-pattern", LEDARRAY_LEDS, LEDARRAY_CELLS },
	{ "trigger-sources", LEDARRAY_LEDS, LEDARRAY_CELLS },
	{ "retain-state-shutdown", LEDARRAY_LEDS, LEDARRAY_FLAG },
	{ "retain-state-suspended", LEDARRAY_LEDS, LEDARRAY_FLAG },
	{ "compatible", LEDARRAY_CHIPS, LEDARRAY_VALUE },
};

/* What any node may have for the driver core, its bus or a boot loader */
static const char *const ledarray_generic[] = {
	"name", "reg", "#address-cells", "#size-cells", "phandle", "linux,phandle", "status",
	"secure-status", "reg-names", "pinctrl-*", "interrupts", "interrupts-extended",
	"interrupt-parent", "interrupt-names", "wakeup-source", "wakeup-parent", "device_type",
	"assigned-clock*", "clock-names", "power-domain*", "access-controller*",
	"post-init-providers", "bootph-*", "u-boot,*", "host-notify", "spi-*", "rx-sample-delay-ns",
	"cdns,*", "fsl,spi-*", "nvidia,*", "pl022,*", "samsung,spi-*", "st,spi-*", "ti,spi-*",
};

/* Properties of other LED drivers, and common ones that cannot be obeyed */
static const struct {
	const char *name;
	const char *advice;
	/* The advice holds only for a chip that has this. */
	const char *needs;
} ledarray_foreign[] = {
	{ "max-cur", "write led-max-microamp, with 100 times the value", "*-ohms" },
	{ "led-cur", "write led-max-microamp, with 100 times the value", "*-ohms" },
	{ "shutdown-gpios", "write enable-gpios, active high", "enable-gpios" },
	{ "powerdown-gpios", "write enable-gpios, active high", "enable-gpios" },
	{ "chan-name", "write color and function, or label" },
	{ "panic-indicator", "the chip cannot be written after a panic; use an LED on a GPIO" },
	{ "active-low", "an output cannot be inverted" },
	{ "flash-max-*", "the chip has no flash mode" },
};

/* For each bit of &enum ledarray_role */
static const char *const ledarray_role_names[] = {
	"an LED's node", "the multi-led", "each of the parts", "the controller", "a chip's node",
};

/* A * at the start or the end of @pattern stands for any text. */
static bool ledarray_matches(const char *name, const char *pattern)
{
	size_t len = strlen(name), fixed = strlen(pattern) - 1;

	if (pattern[0] == '*')
		return len >= fixed && !strcmp(name + len - fixed, pattern + 1);

	return pattern[fixed] == '*' ? !strncmp(name, pattern, fixed) : !strcmp(name, pattern);
}

/* The first from @known on that matches @pattern, and that one of @roles may have */
static const struct ledarray_known *ledarray_find(const struct ledarray_known *known,
						  const char *pattern, unsigned int roles)
{
	for (; known->name[0]; known++)
		if (known->roles & roles && ledarray_matches(known->name, pattern))
			return known;

	return NULL;
}

/* All that is read on @chip's nodes, to be freed with kfree(); or NULL */
struct ledarray_known *ledarray_binding_alloc(const struct ledarray_chip *chip)
{
	const char *const resistor[] = { chip->resistor, NULL };
	const char *const opt_out[] = { chip->short_opt_out, NULL };
	const struct {
		const char *const *names;
		const char *suffix;
		u8 roles;
		u8 type;
	} lists[] = {
		{ resistor, "", LEDARRAY_CONTROLLER, LEDARRAY_CELL },
		{ opt_out, "", LEDARRAY_CONTROLLER, LEDARRAY_FLAG },
		{ chip->supplies, "-supply", LEDARRAY_CONTROLLER, LEDARRAY_CELL },
		{ chip->flags, "", LEDARRAY_CONTROLLER, LEDARRAY_FLAG },
		{ chip->properties, "", LEDARRAY_CONTROLLER, LEDARRAY_VALUE },
		{ chip->section_properties, "", LEDARRAY_SECTION, LEDARRAY_VALUE },
		{ chip->led_properties, "", LEDARRAY_LEDS, LEDARRAY_VALUE },
	};
	unsigned int i, count = ARRAY_SIZE(ledarray_common);
	struct ledarray_known *binding, *known;
	const char *const *name;

	for (i = 0; i < ARRAY_SIZE(lists); i++)
		for (name = lists[i].names; name && *name; name++)
			count++;

	binding = kcalloc(count + 1, sizeof(*binding), GFP_KERNEL);
	if (!binding)
		return NULL;

	known = binding;
	for (i = 0; i < ARRAY_SIZE(ledarray_common); i++)
		if (chip->resistor || strcmp(ledarray_common[i].name, "led-max-microamp"))
			*known++ = ledarray_common[i];

	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		for (name = lists[i].names; name && *name; name++, known++) {
			scnprintf(known->name, sizeof(known->name), "%s%s", *name, lists[i].suffix);
			known->roles = lists[i].roles;
			known->type = lists[i].type;
		}
	}

	return binding;
}

/* What is wrong with the form of a property, or NULL */
static const char *ledarray_malformed(const struct device_node *node, const struct property *prop,
				      enum ledarray_type type)
{
	int len = prop->length;

	switch (type) {
	case LEDARRAY_FLAG:
		return len ? "takes no value: it is true by being there" : NULL;
	case LEDARRAY_CELL:
		return len != sizeof(u32) ? "must be one cell, as <1>" : NULL;
	case LEDARRAY_CELLS:
		return !len || len % sizeof(u32) ? "must be cells, as <1 2>" : NULL;
	case LEDARRAY_STRING:
		return !len || strnlen(prop->value, len) != len - 1 ? "must be one string" : NULL;
	default:
		break;
	}

	if (!len)
		return "needs a value";

	/* gpiolib would take the first line, and pass over the rest. */
	if ((!strcmp(prop->name, "enable-gpios") || !strcmp(prop->name, "reset-gpios")) &&
	    of_count_phandle_with_args(node, prop->name, "#gpio-cells") > 1)
		return "must be one line";

	return NULL;
}

static bool ledarray_same_letter(char a, char b)
{
	return tolower(a) == b || (a == '_' && b == '-');
}

/* Whether two names differ only in their vendors and in one place of two letters at most */
static bool ledarray_alike(const char *wrong, const char *right)
{
	size_t a, b;

	wrong = strchr(wrong, ',') ? strchr(wrong, ',') + 1 : wrong;
	right = strchr(right, ',') ? strchr(right, ',') + 1 : right;

	for (; *right && ledarray_same_letter(*wrong, *right); right++)
		wrong++;

	a = strlen(wrong);
	for (b = strlen(right); a && b && ledarray_same_letter(wrong[a - 1], right[b - 1]); b--)
		a--;

	return a <= 2 && b <= 2;
}

/* Name the chip's own properties of one kind, such as "*-supply". */
static void ledarray_list_kind(const struct ledarray_known *known, const char *kind, char *text,
			       size_t size)
{
	size_t len = 0;

	strscpy(text, "this chip has none", size);
	for (; (known = ledarray_find(known, kind, LEDARRAY_CONTROLLER)); known++)
		len += scnprintf(text + len, size - len, "%s%s", len ? ", " : "this chip has ",
				 known->name);
}

/* Say what to write in place of a property that a node of this @role does not have. */
static void ledarray_advise(const struct ledarray_known *binding, enum ledarray_role role,
			    const char *name, char *text, size_t size)
{
	static const char *const kinds[] = { "*-supply", "*-gpios" };
	const struct ledarray_known *known;
	unsigned int i, roles;

	for (i = 0; i < ARRAY_SIZE(ledarray_foreign); i++) {
		const char *needs = ledarray_foreign[i].needs;

		if (ledarray_matches(name, ledarray_foreign[i].name) &&
		    (!needs || ledarray_find(binding, needs, LEDARRAY_CONTROLLER))) {
			strscpy(text, ledarray_foreign[i].advice, size);
			return;
		}
	}

	for (known = binding; known->name[0]; known++) {
		if (strcmp(known->name, name))
			continue;

		/* In a multi-led, suggest the multi-led or its parts, not a plain LED's node. */
		roles = known->roles;
		if (role & (LEDARRAY_MULTI | LEDARRAY_PART))
			roles &= ~LEDARRAY_LED;
		scnprintf(text, size, "it belongs on %s", ledarray_role_names[__ffs(roles)]);
		return;
	}

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (ledarray_matches(name, kinds[i])) {
			ledarray_list_kind(binding, kinds[i], text, size);
			return;
		}
	}

	for (known = binding; (known = ledarray_find(known, "*", role)); known++) {
		if (ledarray_alike(name, known->name)) {
			scnprintf(text, size, "did you mean %s?", known->name);
			return;
		}
	}

	strscpy(text, "this chip's binding does not have it", size);
}

/**
 * ledarray_misread() - judge one property
 * @binding: from ledarray_binding_alloc()
 * @role: the kind of node that it is on
 * @node: that node
 * @prop: the property
 * @text: gets what is wrong and what to write, in %LEDARRAY_MISTAKE_SIZE bytes
 *
 * Return: whether it will not do what its writer meant.
 */
bool ledarray_misread(const struct ledarray_known *binding, enum ledarray_role role,
		      const struct device_node *node, const struct property *prop, char *text)
{
	const struct ledarray_known *known;
	const char *name = prop->name, *why;
	size_t i, len = strlen(name);

	for (known = binding; (known = ledarray_find(known, "*", role)); known++) {
		if (!strcmp(name, known->name)) {
			why = ledarray_malformed(node, prop, known->type);

			return why && scnprintf(text, LEDARRAY_MISTAKE_SIZE, "%s %s", name, why);
		}

		/* gpiolib still reads this spelling. */
		if (ledarray_matches(name, "*-gpio") && !strncmp(name, known->name, len) &&
		    !strcmp(known->name + len, "s"))
			return scnprintf(text, LEDARRAY_MISTAKE_SIZE, "%s is deprecated: write %ss",
					 name, name);
	}

	for (i = 0; i < ARRAY_SIZE(ledarray_generic); i++)
		if (ledarray_matches(name, ledarray_generic[i]))
			return false;

	len = scnprintf(text, LEDARRAY_MISTAKE_SIZE, "%.64s is ignored: ", name);
	ledarray_advise(binding, role, name, text + len, LEDARRAY_MISTAKE_SIZE - len);

	return true;
}
