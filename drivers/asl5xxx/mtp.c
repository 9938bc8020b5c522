// SPDX-License-Identifier: GPL-2.0-only
/*
 * ASL5xxx: the MTP memory, as an nvmem device.
 *
 * Three wrong keys in a row lock it for good, and it lasts 200 writes. So there
 * is no access until user space gives a key, a key goes only to a chip that has just
 * shown itself ready for it, a refused key is never sent again, and no word is
 * written that holds its value already.
 */

#include <linux/bitfield.h>
#include <linux/cleanup.h>
#include <linux/delay.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/nvmem-provider.h>
#include <uapi/linux/ledarray-mtp.h>

#include "asl5xxx.h"

/* The most refused keys in a row that we risk; a third would lock the MTP. */
#define ASL5XXX_MTP_REFUSALS	2
#define ASL5XXX_MTP_PROGRAM_US	10000
/* For a frame that may have been lost, or an access that a busy chip has ignored */
#define ASL5XXX_MTP_TRIES	3

#define ASL5XXX_MTP_RESULTS	(ASL5XXX_ILLEGAL_COMMAND | ASL5XXX_MTP_ILLEGAL | ASL5XXX_MTP_DONE)

/* A reply. ASL5XXX_ASK_MTP_MODE reads the first three bytes, ASL5XXX_ASK_MTP_RESULT all five. */
struct asl5xxx_mtp_state {
	u8 flags;
	u8 id;
	u8 watchdog;
	u8 data[2];
};

/* Read the chip's state. Returns -ECOMM if it is not in MTP mode, so its flags mean nothing. */
static int asl5xxx_mtp_look(struct asl5xxx_chip *chip, enum asl5xxx_question question,
			    struct asl5xxx_mtp_state *state)
{
	static const u8 regs[sizeof(*state)] = {
		ASL5XXX_FLAGS, ASL5XXX_ID, ASL5XXX_WATCHDOG, ASL5XXX_MTP_DATA, ASL5XXX_MTP_DATA + 1,
	};
	int ret = -ETIMEDOUT;
	unsigned int i;

	for (i = 0; ret == -ETIMEDOUT && i < ASL5XXX_MTP_TRIES; i++)
		ret = asl5xxx_link_read(&chip->bus->link, chip->address, regs, question,
					(u8 *)state);
	if (ret)
		return ret;

	/* asl5xxx_clear_flags() can hide a reset, but a reset also zeroes the watchdog register. */
	chip->was_reset |= !(state->flags & ASL5XXX_CONFIGURED) || !state->watchdog;

	if (chip->was_reset || state->id & ASL5XXX_LIMPING || !(state->watchdog & ASL5XXX_MTP_MODE))
		return -ECOMM;

	return 0;
}

/* Clear the result flags and read them back, so that an old result cannot pass for a new one. */
static int asl5xxx_mtp_ready(struct asl5xxx_chip *chip)
{
	struct asl5xxx_mtp_state state;
	unsigned int i;
	int ret;

	for (i = 0; i < ASL5XXX_MTP_TRIES; i++) {
		ret = asl5xxx_clear_flags(chip, ASL5XXX_MTP_RESULTS) ?:
		      asl5xxx_mtp_look(chip, ASL5XXX_ASK_MTP_MODE, &state);
		if (ret || !(state.flags & ASL5XXX_MTP_RESULTS))
			return ret;
	}

	return -ECOMM;
}

/* Send one access, and fetch the flags and the data. */
static int asl5xxx_mtp_try(struct asl5xxx_chip *chip, const struct canfd_frame *frame, bool writing,
			   struct asl5xxx_mtp_state *result)
{
	struct asl5xxx_link *link = &chip->bus->link;
	int ret = asl5xxx_mtp_ready(chip);

	if (ret)
		return ret;

	/* Count an unproven key as refused beforehand, in case the result never arrives. */
	if (!chip->key_proven) {
		chip->refusals++;
		chip->has_key = false;
	}

	ret = asl5xxx_link_send(link, frame) ?: asl5xxx_link_drain(link);
	if (ret)
		return ret;

	if (writing)
		fsleep(ASL5XXX_MTP_PROGRAM_US);

	return asl5xxx_mtp_look(chip, ASL5XXX_ASK_MTP_RESULT, result);
}

/* Read a word into @value or, if @writing, write it from there. */
static int asl5xxx_mtp_access(struct asl5xxx_chip *chip, u8 word, u16 *value, bool writing)
{
	unsigned int i, refusals = chip->refusals;
	struct asl5xxx_mtp_state result;
	struct canfd_frame frame;
	int ret;

	if (writing)
		asl5xxx_mtp_write(&frame, chip->address, word, *value, chip->key);
	else
		asl5xxx_mtp_read(&frame, chip->address, word, chip->key);

	for (i = 0; i < ASL5XXX_MTP_TRIES; i++) {
		ret = asl5xxx_mtp_try(chip, &frame, writing, &result);
		if (ret)
			return ret;

		if (result.flags & (ASL5XXX_ILLEGAL_COMMAND | ASL5XXX_MTP_LOCKED)) {
			chip->refusals = refusals + 1;
			chip->has_key = false;
			return -EKEYREJECTED;
		}

		if (result.flags & ASL5XXX_MTP_ILLEGAL)
			return -EIO;

		if (result.flags & ASL5XXX_MTP_DONE) {
			chip->refusals = 0;
			chip->has_key = true;
			chip->key_proven = true;
			*value = result.data[1] << BITS_PER_BYTE | result.data[0];
			return 0;
		}

		/* No result: the chip was busy, or the frame lost. Retry only with a proven key. */
		if (!chip->key_proven)
			break;

		fsleep(ASL5XXX_MTP_PROGRAM_US);
	}

	return -EBUSY;
}

/* Uses a register write, since it is not known that a refresh command can set MTP_MODE. */
static int asl5xxx_mtp_set_mode(struct asl5xxx_chip *chip, bool on)
{
	struct asl5xxx_link *link = &chip->bus->link;
	u8 pair[] = { ASL5XXX_WATCHDOG, ASL5XXX_EXIT_STEP | ASL5XXX_TIMEOUT };

	if (on)
		pair[1] |= ASL5XXX_MTP_MODE;
	if (link->bypass & BIT(chip->address))
		pair[1] |= ASL5XXX_BYPASS_BINNING;

	return asl5xxx_link_write(link, chip->address, pair, 1);
}

/*
 * Put a chip in MTP mode, and pause its refresh, which would end that mode. Its watchdog
 * stands still meanwhile. The other chips are refreshed as usual.
 */
static int asl5xxx_mtp_enter(struct asl5xxx_chip *chip)
{
	struct asl5xxx_link *link = &chip->bus->link;
	struct asl5xxx_mtp_state state;
	unsigned int i;
	int ret;

	if (!chip->has_key)
		return -ENOKEY;
	if (!chip->online || !ledarray_running(link->la))
		return -ENXIO;
	if (asl5xxx_status(chip, ASL5XXX_FLAGS) & ASL5XXX_MTP_LOCKED ||
	    chip->refusals >= ASL5XXX_MTP_REFUSALS)
		return -EPERM;
	if (asl5xxx_link_starving(link) || atomic_read(&chip->bus->reclaim) ||
	    !asl5xxx_link_can_single_out(link))
		return -EBUSY;

	asl5xxx_link_assign(link, &link->paused, chip->address, true);

	/* Look before any flag is cleared, so that an earlier reset is seen. */
	for (i = 0; i < ASL5XXX_MTP_TRIES; i++) {
		ret = asl5xxx_link_refresh(link, BIT(chip->address)) ?:
		      asl5xxx_mtp_set_mode(chip, true) ?:
		      asl5xxx_mtp_look(chip, ASL5XXX_ASK_MTP_MODE, &state);
		if (ret != -ECOMM || chip->was_reset || state.id & ASL5XXX_LIMPING)
			break;
	}

	return ret ?: state.flags & ASL5XXX_MTP_LOCKED ? -EPERM : 0;
}

static void asl5xxx_mtp_leave(struct asl5xxx_chip *chip, int error)
{
	struct asl5xxx_link *link = &chip->bus->link;

	if (!(link->paused & BIT(chip->address)))
		return;

	/* A chip that was lost on the way is reloaded, since it may have been reset unseen. */
	if (error == -ECOMM || error == -ETIMEDOUT || error == -ENETDOWN ||
	    asl5xxx_mtp_ready(chip)) {
		chip->online = false;
		asl5xxx_forget(chip);
		ledarray_check_soon(link->la);
	}

	/* The write and the refresh each end MTP mode. If both fail, the next check retries. */
	chip->bus->in_mtp_mode |= BIT(chip->address);
	asl5xxx_mtp_set_mode(chip, false);
	asl5xxx_end_mtp_mode(chip->bus);

	asl5xxx_link_assign(link, &link->paused, chip->address, false);
}

static int asl5xxx_mtp_get(void *priv, unsigned int offset, void *buf, size_t len)
{
	unsigned int i, first = offset / 2;
	struct asl5xxx_chip *chip = priv;
	u8 *bytes = buf;
	int ret;

	if ((offset | len) & 1)
		return -EINVAL;

	guard(ledarray)(&chip->bus->la);

	ret = asl5xxx_mtp_enter(chip);

	for (i = 0; !ret && i < len / 2; i++) {
		u16 value = 0;

		if (asl5xxx_mtp_readable(first + i))
			ret = asl5xxx_mtp_access(chip, first + i, &value, false);

		bytes[2 * i] = value;
		bytes[2 * i + 1] = value >> BITS_PER_BYTE;
	}

	asl5xxx_mtp_leave(chip, ret);

	return ret;
}

static int asl5xxx_mtp_change(struct asl5xxx_chip *chip, u8 word, u16 value)
{
	u16 held = 0, scratch = value;
	int ret;

	ret = asl5xxx_mtp_access(chip, word, &held, false);
	if (ret || (held & asl5xxx_mtp_writable(word)) == value)
		return ret;

	ret = asl5xxx_mtp_access(chip, word, &scratch, true);

	/*
	 * Do not read back a new key: it may not apply yet, and a wrong guess counts as a
	 * refusal.
	 */
	if (word == ASL5XXX_MTP_SYSTEM && (held ^ value) & ASL5XXX_MTP_KEY) {
		chip->has_key = false;
		return ret;
	}

	ret = ret ?: asl5xxx_mtp_access(chip, word, &held, false);

	return ret ?: (held & asl5xxx_mtp_writable(word)) == value ? 0 : -EIO;
}

static int asl5xxx_mtp_put(void *priv, unsigned int offset, void *buf, size_t len)
{
	unsigned int i, first = offset / 2;
	struct asl5xxx_chip *chip = priv;
	const u8 *bytes = buf;
	int ret;

	if ((offset | len) & 1)
		return -EINVAL;

	for (i = 0; i < len / 2; i++) {
		if (!asl5xxx_mtp_writable(first + i))
			return -EROFS;
		if ((bytes[2 * i + 1] << BITS_PER_BYTE | bytes[2 * i]) &
		    ~asl5xxx_mtp_writable(first + i))
			return -EINVAL;
	}

	guard(ledarray)(&chip->bus->la);

	ret = asl5xxx_mtp_enter(chip);

	/* The word after the key's is read-only, so no write can go on past a new key. */
	for (i = 0; !ret && i < len / 2; i++)
		ret = asl5xxx_mtp_change(chip, first + i,
					 bytes[2 * i + 1] << BITS_PER_BYTE | bytes[2 * i]);

	asl5xxx_mtp_leave(chip, ret);

	return ret;
}

/* A number, in hexadecimal after 0x; or an empty line, to forget the key. */
static ssize_t mtp_key_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct asl5xxx_chip *chip = asl5xxx_child_chip(dev);
	bool forget = sysfs_streq(buf, "");
	u8 key = 0;

	/* Not base 0: a leading zero would make it octal, and a wrong key. */
	if (!forget && kstrtou8(buf, strncasecmp(buf, "0x", 2) ? 10 : 16, &key))
		return -EINVAL;

	guard(ledarray)(&chip->bus->la);

	if (!forget && chip->refusals >= ASL5XXX_MTP_REFUSALS)
		return -EPERM;

	chip->key = key;
	chip->has_key = !forget;
	chip->key_proven = false;

	return count;
}
static DEVICE_ATTR_WO(mtp_key);

static struct attribute *asl5xxx_mtp_attrs[] = {
	&dev_attr_mtp_key.attr,
	NULL
};

const struct attribute_group asl5xxx_mtp_group = {
	.attrs = asl5xxx_mtp_attrs,
};

static void asl5xxx_remove_mtp(void *nvmem)
{
	nvmem_unregister(nvmem);
}

/* The nvmem device goes under @dev, the chip's device, and lasts while the bus is bound. */
int devm_asl5xxx_add_mtp(struct asl5xxx_chip *chip, struct device *dev)
{
	struct nvmem_config config = {
		.dev = dev,
		.name = dev_name(dev),
		.id = NVMEM_DEVID_NONE,
		.owner = THIS_MODULE,
		.type = NVMEM_TYPE_EEPROM,
		.root_only = true,
		.reg_read = asl5xxx_mtp_get,
		.reg_write = asl5xxx_mtp_put,
		.size = 2 * ASL5XXX_MTP_WORDS,
		/* Whole words are checked for here: nvmem would drop an odd byte silently. */
		.word_size = 1,
		.stride = 1,
		.priv = chip,
	};
	struct nvmem_device *nvmem;

	if (!IS_ENABLED(CONFIG_NVMEM))
		return 0;

	nvmem = nvmem_register(&config);
	if (IS_ERR(nvmem))
		return PTR_ERR(nvmem);

	return devm_add_action_or_reset(dev->parent, asl5xxx_remove_mtp, nvmem);
}
