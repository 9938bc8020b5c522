// SPDX-License-Identifier: GPL-2.0-only
/* The pins of an AL58263 chain: where their edges come from, and their timing. */
#include <linux/bitops.h>

#include "al58263.h"

/* The data sheet's figures for 3.3 V */
#define CHAIN_DCK_PERIOD_NS	67
#define CHAIN_DCK_LEVEL_NS	20
#define CHAIN_DI_SETUP_NS	5
#define CHAIN_DI_HOLD_NS	5
#define CHAIN_LAT_SETUP_NS	20
#define CHAIN_LAT_HOLD_NS	20
#define CHAIN_LAT_PULSE_NS	50
#define CHAIN_DO_DELAY_NS	55
#define CHAIN_DI_LEVEL_NS	230
#define CHAIN_DETECT_NS		100
#define CHAIN_DETECT_GROUND_NS	180

/* The data sheet gives no reset threshold, only this lowest supply. */
#define CHAIN_MIN_MV		3000

enum chain_rule {
	CHAIN_DCK_PERIOD,
	CHAIN_DCK_LEVEL,
	CHAIN_DI_SETUP,
	CHAIN_DI_HOLD,
	CHAIN_LAT_SETUP,
	CHAIN_LAT_HOLD,
	CHAIN_LAT_PULSE,
	CHAIN_DO_DELAY,
	CHAIN_DI_LEVEL,
	CHAIN_RIPPLE,
	CHAIN_DETECT_TIME,
	CHAIN_PULSE_SHAPE,
};

/* True once for each rule between two falls of LAT, or every bit would log a violation. */
static bool chain_is_news(struct chain *chain, enum chain_rule rule)
{
	return chain->powered && !__test_and_set_bit(rule, &chain->reported);
}

static void chain_report(struct chain *chain, enum chain_rule rule, s64 ns, u32 min_ns)
{
	static const char *const names[] = {
		[CHAIN_DCK_PERIOD] = "DCK period",
		[CHAIN_DCK_LEVEL] = "DCK level",
		[CHAIN_DI_SETUP] = "DI setup",
		[CHAIN_DI_HOLD] = "DI hold",
		[CHAIN_LAT_SETUP] = "LAT setup",
		[CHAIN_LAT_HOLD] = "LAT hold",
		[CHAIN_LAT_PULSE] = "LAT pulse",
		[CHAIN_DO_DELAY] = "wait for DO",
		[CHAIN_DI_LEVEL] = "DI pulse level",
		[CHAIN_RIPPLE] = "wait for the DI pulses to ripple",
		[CHAIN_DETECT_TIME] = "detection time",
	};

	if (chain_is_news(chain, rule))
		emu_violation(&chain->model.node, "%s of %lld ns; it needs %u ns", names[rule], ns,
			      min_ns);
}

static void chain_check(struct chain *chain, enum chain_rule rule, s64 ns, u32 min_ns)
{
	if (ns < min_ns && emu_time_is_short(ns, min_ns))
		chain_report(chain, rule, ns, min_ns);
}

static void chain_check_detection_time(struct chain *chain, s64 now)
{
	if (chain->detect_ns)
		chain_check(chain, CHAIN_DETECT_TIME, now - chain->lat.changed, chain->detect_ns);
}

static bool chain_counts_pulses(const struct chain *chain)
{
	return chain->strobe.clocks == CHAIN_DETECT_CLOCKS;
}

/* DO */

static bool chain_do_level(const struct chain *chain)
{
	enum chain_mode mode = chain->chips[chain->count - 1].mode;

	if (!chain->powered)
		return false;
	if (chain_counts_pulses(chain) && !chain->dck.high)
		return chain->di.high && chain->cut == chain->count;
	if (mode == CHAIN_READ_BACK ||
	    (mode == CHAIN_DETECTION && chain->option[CHAIN_DETECT_LATE]))
		return chain->shifted_out;

	return chain_top_bit(chain);
}

void chain_drive_do(struct chain *chain)
{
	emu_pin_sink(&chain->dout, !chain_do_level(chain));
}

static void chain_check_do(struct chain *chain, s64 now)
{
	chain_check(chain, CHAIN_DO_DELAY, now - chain->dck_rose, CHAIN_DO_DELAY_NS);
	chain_check_detection_time(chain, now);
}

/* Edges. A handler runs before its &struct chain_input takes the new level. */

static void chain_di_edge(struct chain *chain, s64 now, bool dck)
{
	chain_check(chain, CHAIN_DI_HOLD, now - chain->dck_rose, CHAIN_DI_HOLD_NS);
	if (!chain_counts_pulses(chain))
		return;

	if (chain->strobe.pulses || !chain->di.high)
		chain_check(chain, CHAIN_DI_LEVEL, now - chain->di.changed, CHAIN_DI_LEVEL_NS);
	if (chain->di.high)
		return;

	chain->strobe.pulses++;
	if (dck && chain_is_news(chain, CHAIN_PULSE_SHAPE))
		emu_violation(&chain->model.node, "DI pulse with DCK high");
}

static void chain_end_pulses(struct chain *chain, s64 now)
{
	chain_check(chain, CHAIN_RIPPLE, now - chain->di.changed, chain->count * CHAIN_DO_DELAY_NS);
	if (chain->di.high && chain_is_news(chain, CHAIN_PULSE_SHAPE))
		emu_violation(&chain->model.node, "LAT fell during a DI pulse");

	if (chain->strobe.pulses == CHAIN_DETECT_GROUND)
		chain->detect_ns = CHAIN_DETECT_GROUND_NS;
	else if (chain->strobe.pulses != CHAIN_GO_TO_SLEEP)
		chain->detect_ns = CHAIN_DETECT_NS;
}

static void chain_lat_edge(struct chain *chain, s64 now)
{
	chain_check(chain, CHAIN_LAT_HOLD, now - chain->dck_rose, CHAIN_LAT_HOLD_NS);
	chain->detect_ns = 0;
	if (!chain->lat.high)
		return;

	chain_check(chain, CHAIN_LAT_PULSE, now - chain->lat.changed, CHAIN_LAT_PULSE_NS);
	if (chain_counts_pulses(chain) && chain->strobe.pulses)
		chain_end_pulses(chain, now);

	chain->stats.latches++;
	if (chain->powered)
		chain_execute(chain, now);
	chain->strobe = (struct chain_strobe){ };
	chain->reported = 0;
}

static void chain_brown_out(struct chain *chain)
{
	struct emu_board *board = chain->model.node.board;
	bool injecting = board->injecting;

	board->injecting = true;
	chain_reset(chain, chain->brownout_chip);
	board->injecting = injecting;
}

static void chain_dck_edge(struct chain *chain, s64 now)
{
	chain_check(chain, CHAIN_DCK_LEVEL, now - chain->dck.changed, CHAIN_DCK_LEVEL_NS);
	if (chain->dck.high)
		return;

	chain_check(chain, CHAIN_DCK_PERIOD, now - chain->dck_rose, CHAIN_DCK_PERIOD_NS);
	chain_check(chain, CHAIN_DI_SETUP, now - chain->di.changed, CHAIN_DI_SETUP_NS);
	chain_check(chain, CHAIN_LAT_SETUP, now - chain->lat.changed, CHAIN_LAT_SETUP_NS);
	chain_check_detection_time(chain, now);

	if (chain->testing)
		chain_end_test(chain);

	/* A period counts only if both of its clocks came after the stats were reset. */
	if (chain->stats.clocks == 1 ||
	    (chain->stats.clocks && now - chain->dck_rose < chain->stats.min_period_ns))
		chain->stats.min_period_ns = now - chain->dck_rose;
	chain->dck_rose = now;
	chain->stats.clocks++;
	chain->stats.spi_clocks += chain->on_spi;
	chain->strobe.clocks += chain->lat.high;
	if (chain->powered)
		chain_shift(chain, chain->di.high);

	if (chain->brownout_in && !--chain->brownout_in && chain->powered)
		chain_brown_out(chain);
}

static void chain_set_input(struct chain_input *input, s64 now, bool high)
{
	input->high = high;
	input->changed = now;
}

static void chain_set_inputs(struct chain *chain, s64 now, bool dck, bool di, bool lat)
{
	/* Edges of one instant have no setup time, however coarse the clock is. */
	bool rising = dck && !chain->dck.high;

	if (di != chain->di.high) {
		chain_di_edge(chain, now, dck);
		chain_set_input(&chain->di, now, di);
		if (rising)
			chain_report(chain, CHAIN_DI_SETUP, 0, CHAIN_DI_SETUP_NS);
	}

	if (lat != chain->lat.high) {
		chain_lat_edge(chain, now);
		chain_set_input(&chain->lat, now, lat);
		if (rising)
			chain_report(chain, CHAIN_LAT_SETUP, 0, CHAIN_LAT_SETUP_NS);
	}

	if (dck != chain->dck.high) {
		chain_dck_edge(chain, now);
		chain_set_input(&chain->dck, now, dck);
	}
}

/* VDD */

void chain_supply_changed(struct emu_node *node)
{
	struct chain *chain = to_chain(node);
	bool powered = !emu_pin_is_low(&chain->supply) && chain->vin_mv >= CHAIN_MIN_MV;

	if (powered == chain->powered)
		return;

	chain->powered = powered;
	chain_reset(chain, -1);
	chain_drive_do(chain);
}

/* GPIO */

static void chain_lines_changed(struct emu_node *node)
{
	struct chain *chain = to_chain(node);
	bool dck = chain->on_spi ? false : !emu_pin_is_low(&chain->dck.pin);
	bool di = chain->on_spi ? chain->mosi : !emu_pin_is_low(&chain->di.pin);

	chain_set_inputs(chain, emu_time_ns(), dck, di, !emu_pin_is_low(&chain->lat.pin));
	chain_drive_do(chain);
}

static void chain_do_sampled(struct emu_node *node)
{
	chain_check_do(to_chain(node), emu_time_ns());
}

/* SPI */

static void chain_mux_changed(struct emu_node *node, bool spi)
{
	to_chain(node)->on_spi = spi;
	chain_lines_changed(node);
}

static void chain_spi_begin(struct emu_node *node, bool idles_high)
{
	if (!to_chain(node)->on_spi)
		emu_violation(node, "SPI transfer while GPIO has the pins");
	else if (idles_high)
		emu_violation(node, "SPI mode whose clock idles high");
}

static void chain_spi_drive(struct emu_node *node, s64 when, bool sclk, bool mosi)
{
	struct chain *chain = to_chain(node);

	chain->mosi = mosi;
	if (chain->on_spi)
		chain_set_inputs(chain, when, sclk, mosi, chain->lat.high);
}

static bool chain_spi_sample(struct emu_node *node, s64 when)
{
	struct chain *chain = to_chain(node);

	if (!chain->on_spi)
		return false;

	chain_check_do(chain, when);

	return chain_do_level(chain);
}

static void chain_spi_pause(struct emu_node *node)
{
	chain_drive_do(to_chain(node));
}

static const struct emu_spi_wire_ops chain_spi_ops = {
	.begin = chain_spi_begin,
	.drive = chain_spi_drive,
	.sample = chain_spi_sample,
	.pause = chain_spi_pause,
};

/* Setting up */

static int chain_wire_input(struct chain *chain, struct chain_input *input, const char *property)
{
	struct emu_node *node = &chain->model.node;

	if (!of_property_present(node->np, property))
		return emu_bad_property(node, property);

	return emu_pin_input(node, &input->pin, property, EMU_PULL_DOWN, chain_lines_changed);
}

int chain_wire_serial(struct chain *chain)
{
	struct emu_node *node = &chain->model.node;
	int ret;

	ret = chain_wire_input(chain, &chain->dck, "ledarray,dck-line");
	if (ret)
		return ret;

	ret = chain_wire_input(chain, &chain->di, "ledarray,di-line");
	if (ret)
		return ret;

	ret = chain_wire_input(chain, &chain->lat, "ledarray,lat-line");
	if (ret)
		return ret;

	ret = emu_pin_output(node, &chain->dout, "ledarray,do-line", chain_do_sampled);
	if (ret)
		return ret;

	if (!of_property_present(node->np, "ledarray,bus") &&
	    !of_property_present(node->np, "ledarray,pins"))
		return 0;

	ret = emu_pinctrl_attach(node, chain_mux_changed);
	if (ret)
		return ret;

	chain->wire.ops = &chain_spi_ops;

	return emu_spi_attach_wire(node, &chain->wire);
}
