// SPDX-License-Identifier: GPL-2.0-only
/* An I2C or SMBus adapter that hands each byte to the chip models in wire time. */
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/string.h>

#include "buses/bus.h"

/* Eight bits and the acknowledge */
#define EMU_I2C_BYTE_CLOCKS 9

struct emu_i2c {
	struct emu_bus bus;
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
	u32 functionality;
	u32 hz;
};

static struct emu_i2c *to_emu_i2c(struct emu_node *node)
{
	return container_of(node, struct emu_i2c, bus.node);
}

static int emu_i2c_address(struct emu_i2c *i2c, struct emu_transfer *t, u8 address)
{
	bool ack = false;

	emu_bus_clock(t, 1 + EMU_I2C_BYTE_CLOCKS, i2c->hz);
	t->bytes++;
	if (emu_bus_fails_now(t))
		return t->error;

	scoped_guard(spinlock_irqsave, &i2c->bus.node.board->lock)
		ack = emu_bus_i2c_start(&i2c->bus, address, i2c->hz);

	return ack ? 0 : -ENXIO;
}

static int emu_i2c_data(struct emu_i2c *i2c, struct emu_transfer *t, u8 *byte, bool read)
{
	bool ack = read;

	if (emu_bus_fails_now(t))
		return t->error;

	emu_bus_clock(t, EMU_I2C_BYTE_CLOCKS, i2c->hz);
	t->bytes++;
	if (t->error)
		t->good_bytes--;

	scoped_guard(spinlock_irqsave, &i2c->bus.node.board->lock) {
		if (read)
			*byte = emu_bus_i2c_read(&i2c->bus);
		else
			ack = emu_bus_i2c_write(&i2c->bus, *byte);
	}

	return ack ? 0 : -EREMOTEIO;
}

static void emu_i2c_log(struct emu_log *log, const struct emu_transfer *t,
			const struct i2c_msg *msgs, int num, int status)
{
	emu_log_printf(log, "%lld", ktime_to_ns(t->start));

	for (int i = 0; i < num; i++) {
		bool read = msgs[i].flags & I2C_M_RD;

		if (!i || msgs[i].addr != msgs[i - 1].addr)
			emu_log_printf(log, " %02x", msgs[i].addr);
		emu_log_printf(log, " %c", read ? 'r' : 'w');

		/* The buffer of a failed read holds nothing worth showing. */
		if (read && status)
			continue;

		for (int j = 0; j < msgs[i].len; j++)
			emu_log_printf(log, " %02x", msgs[i].buf[j]);
	}
}

static int emu_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int num)
{
	struct emu_i2c *i2c = i2c_get_adapdata(adapter);
	struct emu_bus *bus = &i2c->bus;
	unsigned int data_bytes = 0;
	struct emu_transfer t;
	int ret = 0;

	if (READ_ONCE(bus->bypass)) {
		for (int i = 0; i < num; i++)
			if (msgs[i].flags & I2C_M_RD)
				memset(msgs[i].buf, 0, msgs[i].len);
		return num;
	}

	for (int i = 0; i < num; i++) {
		if (msgs[i].flags & ~(I2C_M_RD | I2C_M_DMA_SAFE) || msgs[i].addr > 0x7f)
			return -EOPNOTSUPP;
		data_bytes += msgs[i].len;
	}

	scoped_guard(spinlock_irqsave, &bus->node.board->lock)
		emu_bus_begin(bus, &t, data_bytes);

	for (int i = 0; i < num; i++) {
		bool read = msgs[i].flags & I2C_M_RD;

		/* The first byte written only picks the register. */
		t.writes |= !read && msgs[i].len > 1;
		t.reads |= read;

		if (!ret)
			ret = emu_i2c_address(i2c, &t, msgs[i].addr);
		for (int j = 0; j < msgs[i].len && !ret; j++)
			ret = emu_i2c_data(i2c, &t, &msgs[i].buf[j], read);
	}

	/* The stop condition */
	emu_bus_clock(&t, 1, i2c->hz);

	scoped_guard(spinlock_irqsave, &bus->node.board->lock) {
		emu_i2c_log(&bus->log, &t, msgs, num, ret);
		emu_bus_end(bus, &t, ret);
	}

	return ret ? ret : num;
}

/* The core could build SMBus on emu_i2c_xfer(), but the adapter would then do plain I2C too. */
static int emu_smbus_xfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			  char read_write, u8 command, int size, union i2c_smbus_data *data)
{
	struct emu_i2c *i2c = i2c_get_adapdata(adapter);
	bool read = read_write == I2C_SMBUS_READ;
	u8 out[1 + I2C_SMBUS_BLOCK_MAX] = { command };
	struct i2c_msg msgs[] = {
		{ .addr = address, .len = 1, .buf = out },
		{ .addr = address, .flags = I2C_M_RD },
	};
	struct i2c_msg *payload = &msgs[1];
	int ret;

	if (flags & (I2C_CLIENT_TEN | I2C_CLIENT_PEC))
		return -EOPNOTSUPP;

	switch (size) {
	case I2C_SMBUS_QUICK:
		msgs[0].len = 0;
		break;
	case I2C_SMBUS_BYTE:
		if (!read)
			break;
		fallthrough;
	case I2C_SMBUS_BYTE_DATA:
		payload->buf = &data->byte;
		payload->len = 1;
		break;
	case I2C_SMBUS_I2C_BLOCK_DATA:
		if (!(i2c->functionality & I2C_FUNC_SMBUS_I2C_BLOCK))
			return -EOPNOTSUPP;
		if (data->block[0] > I2C_SMBUS_BLOCK_MAX)
			return -EINVAL;
		payload->buf = &data->block[1];
		payload->len = data->block[0];
		break;
	default:
		return -EOPNOTSUPP;
	}

	if (!read) {
		for (int i = 0; i < payload->len; i++)
			out[msgs[0].len++] = payload->buf[i];
		ret = emu_i2c_xfer(adapter, msgs, 1);
	} else if (size == I2C_SMBUS_QUICK || size == I2C_SMBUS_BYTE) {
		ret = emu_i2c_xfer(adapter, payload, 1);
	} else {
		ret = emu_i2c_xfer(adapter, msgs, 2);
	}

	return ret < 0 ? ret : 0;
}

static u32 emu_i2c_functionality(struct i2c_adapter *adapter)
{
	struct emu_i2c *i2c = i2c_get_adapdata(adapter);

	return i2c->functionality;
}

static const struct i2c_algorithm emu_i2c_algorithm = {
	.master_xfer = emu_i2c_xfer,
	.functionality = emu_i2c_functionality,
};

static const struct i2c_algorithm emu_smbus_algorithm = {
	.smbus_xfer = emu_smbus_xfer,
	.functionality = emu_i2c_functionality,
};

static int emu_i2c_read_limit(struct emu_node *node, const char *property, u16 *limit)
{
	u32 value = 0;

	of_property_read_u32(node->np, property, &value);
	if (value > U16_MAX)
		return emu_bad_property(node, property);

	*limit = value;

	return 0;
}

static int emu_i2c_create(struct emu_node *node)
{
	struct emu_i2c *i2c = to_emu_i2c(node);
	struct i2c_adapter *adapter = &i2c->adapter;
	int ret;

	i2c->hz = I2C_MAX_STANDARD_MODE_FREQ;
	of_property_read_u32(node->np, "clock-frequency", &i2c->hz);
	if (!i2c->hz)
		return emu_bad_property(node, "clock-frequency");

	ret = emu_i2c_read_limit(node, "ledarray,max-write-len", &i2c->quirks.max_write_len);
	if (ret)
		return ret;

	ret = emu_i2c_read_limit(node, "ledarray,max-read-len", &i2c->quirks.max_read_len);
	if (ret)
		return ret;

	ret = emu_i2c_read_limit(node, "ledarray,max-combined-read-len",
				 &i2c->quirks.max_comb_2nd_msg_len);
	if (ret)
		return ret;

	if (i2c->quirks.max_comb_2nd_msg_len)
		i2c->quirks.flags = I2C_AQ_COMB_WRITE_THEN_READ;

	i2c->functionality = I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA;
	if (of_property_read_bool(node->np, "ledarray,smbus-byte-only")) {
		adapter->algo = &emu_smbus_algorithm;
	} else if (of_property_read_bool(node->np, "ledarray,smbus-only")) {
		adapter->algo = &emu_smbus_algorithm;
		i2c->functionality |= I2C_FUNC_SMBUS_I2C_BLOCK;
	} else {
		adapter->algo = &emu_i2c_algorithm;
		i2c->functionality |= I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	}

	if (i2c->quirks.max_write_len || i2c->quirks.max_read_len || i2c->quirks.flags)
		adapter->quirks = &i2c->quirks;
	adapter->owner = THIS_MODULE;
	adapter->dev.of_node = node->np;
	strscpy(adapter->name, node->name, sizeof(adapter->name));
	i2c_set_adapdata(adapter, i2c);

	return emu_bus_init(&i2c->bus);
}

static void emu_i2c_remove_parent(void *parent)
{
	platform_device_unregister(parent);
}

static int emu_i2c_start(struct emu_node *node)
{
	struct i2c_adapter *adapter = &to_emu_i2c(node)->adapter;
	struct device *dev = node->board->dev;
	struct platform_device *parent;
	int ret;

	/*
	 * The I2C core also matches an adapter by its parent's node. With the board as
	 * the parent, the core would take each node that an overlay adds to the board
	 * for an I2C client.
	 */
	parent = platform_device_register_data(dev, "ledarray-emu-i2c", PLATFORM_DEVID_AUTO,
					       NULL, 0);
	if (IS_ERR(parent))
		return PTR_ERR(parent);

	ret = devm_add_action_or_reset(dev, emu_i2c_remove_parent, parent);
	if (ret)
		return ret;

	adapter->dev.parent = &parent->dev;

	return devm_i2c_add_adapter(dev, adapter);
}

static const struct emu_command emu_i2c_commands[] = {
	{ "dead", emu_bus_dead, { EMU_ARG_BOOL } },
	{ "bypass", emu_bus_bypass, { EMU_ARG_BOOL } },
	{ "fail", emu_bus_fail, { EMU_ARG_UINT } },
	{ "fail-late", emu_bus_fail_late, { EMU_ARG_UINT } },
	{ "after", emu_bus_after, { EMU_ARG_UINT, EMU_ARG_REST } },
	{ }
};

const struct emu_type emu_i2c_type = {
	.compatible = "ledarray,emu-i2c",
	.size = sizeof(struct emu_i2c),
	.create = emu_i2c_create,
	.start = emu_i2c_start,
	.files = emu_bus_files,
	.commands = emu_i2c_commands,
};
