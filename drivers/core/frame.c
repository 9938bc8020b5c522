// SPDX-License-Identifier: GPL-2.0-only
/* The frame device, /dev/ledarrayN. */

#include <linux/bitmap.h>
#include <linux/cleanup.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/rwsem.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/uio.h>

#include "internal.h"
#include "level.h"

/**
 * struct ledarray_frame - a frame device, which open files keep past unbind
 * @misc: the device node
 * @ref: one for the controller and one for each open file
 * @id: the N in @name
 * @name: the node's name
 * @num_channels: words in a frame
 * @lock: guards @la. Never held across a copy from or to user space, which
 *	could stall an unbind.
 * @la: the controller, or NULL after unbind
 */
struct ledarray_frame {
	struct miscdevice misc;
	struct kref ref;
	int id;
	char name[sizeof("ledarray2147483647")];
	unsigned int num_channels;
	struct rw_semaphore lock;
	struct ledarray *la;
};

static DEFINE_IDA(ledarray_frame_ida);

static struct ledarray_frame *to_ledarray_frame(struct file *file)
{
	return container_of(file->private_data, struct ledarray_frame, misc);
}

static size_t ledarray_frame_size(const struct ledarray_frame *frame)
{
	return frame->num_channels * sizeof(__le16);
}

/* Take a channel from whoever had it. */
static void ledarray_frame_claim(struct ledarray *la, unsigned int channel)
{
	struct ledarray_led *led = ledarray_led_of(la, channel);

	if (led)
		led->wanted.source = LEDARRAY_SOURCE_FRAME;
	if (led || !la->owner)
		ledarray_player_drop(la, led ? led->first : channel);
}

static int ledarray_frame_show(struct ledarray *la, u16 *words, unsigned int first,
			       unsigned int count)
{
	unsigned int i;
	int ret;

	for (i = 0; i < count; i++) {
		u16 max = ledarray_max_level(la, first + i), cap = ledarray_cap(la, first + i);
		u16 level;

		le16_to_cpus(&words[i]);
		level = min(ledarray_rescale(words[i], U16_MAX, max), cap);
		words[i] = level ? ledarray_rescale(level, max, U16_MAX) : 0;
	}

	ret = mutex_lock_killable(&la->io_lock);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &la->lock) {
		memcpy(&la->wanted.level[first], words, count * sizeof(*words));
		if (la->owner || la->player.state != LEDARRAY_PLAYER_STOPPED)
			for (i = 0; i < count; i++)
				ledarray_frame_claim(la, first + i);
	}

	if (la->chip->written)
		la->chip->written(la);

	ret = ledarray_sync(la, false);
	mutex_unlock(&la->io_lock);

	return ret;
}

/* The file position stays, so that a program can write frame after frame. */
static ssize_t ledarray_frame_write(struct kiocb *iocb, struct iov_iter *from)
{
	struct ledarray_frame *frame = to_ledarray_frame(iocb->ki_filp);
	size_t size = ledarray_frame_size(frame), len = iov_iter_count(from);
	loff_t pos = iocb->ki_pos;
	int ret = -EFAULT;
	u16 *words;

	if (pos > size || len > size - pos || (pos | len) & 1)
		return -EINVAL;
	if (!len)
		return 0;

	words = kvmalloc(len, GFP_KERNEL);
	if (!words)
		return -ENOMEM;

	if (copy_from_iter_full(words, len, from)) {
		ret = -ENODEV;
		scoped_guard(rwsem_read, &frame->lock)
			if (frame->la)
				ret = ledarray_frame_show(frame->la, words, (size_t)pos / 2,
							  len / 2);
	}

	kvfree(words);

	return ret ?: len;
}

static int ledarray_frame_get_levels(struct ledarray_frame *frame, u16 *words)
{
	unsigned int i;

	guard(rwsem_read)(&frame->lock);

	if (!frame->la)
		return -ENODEV;

	scoped_guard(spinlock_irqsave, &frame->la->lock) {
		memcpy(words, frame->la->wanted.level, ledarray_frame_size(frame));
		ledarray_programs_overlay(frame->la, words);
	}

	for (i = 0; i < frame->num_channels; i++)
		cpu_to_le16s(&words[i]);

	return 0;
}

static ssize_t ledarray_frame_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	struct ledarray_frame *frame = to_ledarray_frame(file);
	size_t size = ledarray_frame_size(frame);
	u16 *words = kvmalloc(size, GFP_KERNEL);
	ssize_t ret;

	if (!words)
		return -ENOMEM;

	ret = ledarray_frame_get_levels(frame, words) ?:
	      simple_read_from_buffer(buf, len, pos, words, size);
	kvfree(words);

	return ret;
}

static loff_t ledarray_frame_llseek(struct file *file, loff_t offset, int whence)
{
	return fixed_size_llseek(file, offset, whence,
				 ledarray_frame_size(to_ledarray_frame(file)));
}

static int ledarray_frame_get_faults(struct ledarray_frame *frame, u32 kind, unsigned long *bits)
{
	unsigned int i;

	guard(rwsem_read)(&frame->lock);

	if (!frame->la)
		return -ENODEV;

	ledarray_faults_copy(frame->la, array_index_nospec(kind, LEDARRAY_NUM_FAULTS), bits);

	/* Bit N % 8 of byte N / 8, whatever the CPU */
	for (i = 0; i < BITS_TO_LONGS(frame->num_channels); i++) {
		if (BITS_PER_LONG == 64)
			cpu_to_le64s((u64 *)&bits[i]);
		else
			cpu_to_le32s((u32 *)&bits[i]);
	}

	return 0;
}

static long ledarray_frame_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct ledarray_frame *frame = to_ledarray_frame(file);
	unsigned int size = BITS_TO_BYTES(frame->num_channels);
	struct ledarray_fault_map map;
	unsigned long *bits;
	int ret;

	if (cmd != LEDARRAY_GET_FAULT_MAP)
		return -ENOTTY;
	if (copy_from_user(&map, (void __user *)arg, sizeof(map)))
		return -EFAULT;
	if (map.kind >= LEDARRAY_NUM_FAULTS || map.size < size)
		return -EINVAL;

	bits = bitmap_alloc(frame->num_channels, GFP_KERNEL);
	if (!bits)
		return -ENOMEM;

	ret = ledarray_frame_get_faults(frame, map.kind, bits);
	if (!ret && copy_to_user(u64_to_user_ptr(map.bitmap), bits, size))
		ret = -EFAULT;
	bitmap_free(bits);

	return ret;
}

static void ledarray_frame_free(struct kref *ref)
{
	kfree(container_of(ref, struct ledarray_frame, ref));
}

/* misc_deregister() waits for this, so the controller's reference still stands. */
static int ledarray_frame_open(struct inode *inode, struct file *file)
{
	kref_get(&to_ledarray_frame(file)->ref);

	return 0;
}

static int ledarray_frame_release(struct inode *inode, struct file *file)
{
	kref_put(&to_ledarray_frame(file)->ref, ledarray_frame_free);

	return 0;
}

static const struct file_operations ledarray_frame_fops = {
	.owner = THIS_MODULE,
	.open = ledarray_frame_open,
	.release = ledarray_frame_release,
	.read = ledarray_frame_read,
	.write_iter = ledarray_frame_write,
	.llseek = ledarray_frame_llseek,
	.unlocked_ioctl = ledarray_frame_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static void ledarray_frame_unregister(void *data)
{
	struct ledarray_frame *frame = data;

	misc_deregister(&frame->misc);
	ida_free(&ledarray_frame_ida, frame->id);

	scoped_guard(rwsem_write, &frame->lock)
		frame->la = NULL;

	kref_put(&frame->ref, ledarray_frame_free);
}

int ledarray_frame_register(struct ledarray *la)
{
	struct ledarray_frame *frame __free(kfree) = kzalloc(sizeof(*frame), GFP_KERNEL);
	int ret;

	if (!frame)
		return -ENOMEM;

	frame->id = ida_alloc(&ledarray_frame_ida, GFP_KERNEL);
	if (frame->id < 0)
		return frame->id;

	kref_init(&frame->ref);
	init_rwsem(&frame->lock);
	snprintf(frame->name, sizeof(frame->name), "ledarray%d", frame->id);
	frame->num_channels = la->num_channels;
	frame->la = la;
	frame->misc.minor = MISC_DYNAMIC_MINOR;
	frame->misc.name = frame->name;
	frame->misc.fops = &ledarray_frame_fops;
	frame->misc.parent = la->dev;
	frame->misc.mode = 0600;

	ret = misc_register(&frame->misc);
	if (ret) {
		ida_free(&ledarray_frame_ida, frame->id);
		return dev_err_probe(la->dev, ret, "cannot register the frame device\n");
	}

	return devm_add_action_or_reset(la->dev, ledarray_frame_unregister, no_free_ptr(frame));
}
