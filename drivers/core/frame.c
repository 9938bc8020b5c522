// SPDX-License-Identifier: GPL-2.0-only
/* The frame device, /dev/ledarrayN. */

#include <linux/bitmap.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/rwsem.h>
#include <linux/sched/signal.h>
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
 * @size: bytes in a frame
 * @lock: guards @la. Never held across a copy from or to user space, which
 *	could stall an unbind.
 * @la: the controller, or NULL after unbind
 */
struct ledarray_frame {
	struct miscdevice misc;
	struct kref ref;
	int id;
	char name[sizeof("ledarray2147483647")];
	size_t size;
	struct rw_semaphore lock;
	struct ledarray *la;
};

/**
 * struct ledarray_file - an open frame device
 * @frame: the device
 * @lock: guards the rest
 * @filled: with O_APPEND, how many bytes of the next frame have come
 * @stream: that frame; then room for another, as scratch for any one call
 */
struct ledarray_file {
	struct ledarray_frame *frame;
	struct mutex lock; /* see above */
	size_t filled;
	unsigned long stream[];
};

static DEFINE_IDA(ledarray_frame_ida);

static void *ledarray_scratch(struct ledarray_file *file)
{
	return file->stream + DIV_ROUND_UP(file->frame->size, sizeof(long));
}

/* The word for the level that a channel would show, which is at most its cap */
static u16 ledarray_round_word(const struct ledarray *la, unsigned int channel, u16 word)
{
	u16 max = ledarray_max_level(la, channel), cap = ledarray_cap(la, channel);
	u16 level = min(ledarray_rescale(word, U16_MAX, max), cap);

	return level ? ledarray_rescale(level, max, U16_MAX) : 0;
}

/* Show part of a frame. @words are little-endian, and are converted in place. */
static int ledarray_frame_show(struct ledarray_frame *frame, u16 *words, unsigned int first,
			       unsigned int count)
{
	struct ledarray *la;
	unsigned int i;
	int ret;

	guard(rwsem_read)(&frame->lock);

	la = frame->la;
	if (!la)
		return -ENODEV;

	for (i = 0; i < count; i++)
		le16_to_cpus(&words[i]);

	/* A 16-bit chip with no LED nodes shows every word as it is. */
	if (la->core->color_of || la->chip->max_level != U16_MAX)
		for (i = 0; i < count; i++)
			words[i] = ledarray_round_word(la, first + i, words[i]);

	ret = mutex_lock_killable(&la->core->io_lock);
	if (ret)
		return ret;

	ledarray_write_words(la, words, first, count);
	ledarray_note_written(la);
	ret = ledarray_sync(la, false);
	ledarray_unlock(la);

	return ret;
}

/* After a bus error all the bytes are still consumed, so that later frames stay aligned. */
static ssize_t ledarray_frame_append(struct ledarray_file *file, struct iov_iter *from)
{
	int ret = READ_ONCE(file->frame->la) ? 0 : -ENODEV;
	size_t size = file->frame->size, done = 0;
	void *stream = file->stream;

	while (iov_iter_count(from) && ret != -ENODEV && !(done && signal_pending(current))) {
		size_t got = copy_from_iter(stream + file->filled, size - file->filled, from);

		if (!got)
			return done ?: -EFAULT;

		done += got;
		file->filled = (file->filled + got) % size;
		if (!file->filled)
			ret = ledarray_frame_show(file->frame, stream, 0, size / 2) ?: ret;
		cond_resched();
	}

	return ret ?: done;
}

/* The file position stays, so that a program can write frame after frame. */
static ssize_t ledarray_frame_write(struct kiocb *iocb, struct iov_iter *from)
{
	struct ledarray_file *file = iocb->ki_filp->private_data;
	size_t size = file->frame->size, len = iov_iter_count(from);
	/* A read leaves the position at the end. */
	loff_t pos = iocb->ki_pos == size ? 0 : iocb->ki_pos;

	guard(mutex)(&file->lock);

	if (iocb->ki_flags & IOCB_APPEND)
		return ledarray_frame_append(file, from);

	if (pos > size || len > size - pos || (pos | len) & 1)
		return -EINVAL;
	if (!len)
		return 0;
	if (!copy_from_iter_full(ledarray_scratch(file), len, from))
		return -EFAULT;

	return ledarray_frame_show(file->frame, ledarray_scratch(file), pos >> 1, len / 2) ?: len;
}

static ssize_t ledarray_frame_read(struct file *filp, char __user *buf, size_t len, loff_t *pos)
{
	struct ledarray_file *file = filp->private_data;
	struct ledarray_frame *frame = file->frame;
	u16 *words = ledarray_scratch(file);
	unsigned int i;

	guard(mutex)(&file->lock);

	scoped_guard(rwsem_read, &frame->lock) {
		if (!frame->la)
			return -ENODEV;

		ledarray_read_words(frame->la, words);
	}

	for (i = 0; i < frame->size / 2; i++)
		cpu_to_le16s(&words[i]);

	return simple_read_from_buffer(buf, len, pos, words, frame->size);
}

static loff_t ledarray_frame_llseek(struct file *filp, loff_t offset, int whence)
{
	struct ledarray_file *file = filp->private_data;

	return fixed_size_llseek(filp, offset, whence, file->frame->size);
}

static long ledarray_frame_ioctl(struct file *filp, unsigned int cmd, unsigned long arg)
{
	struct ledarray_file *file = filp->private_data;
	struct ledarray_frame *frame = file->frame;
	unsigned int i, size = BITS_TO_BYTES(frame->size / 2);
	unsigned long *bits = ledarray_scratch(file);
	struct ledarray_fault_map map;

	if (cmd != LEDARRAY_GET_FAULT_MAP)
		return -ENOTTY;
	if (copy_from_user(&map, (void __user *)arg, sizeof(map)))
		return -EFAULT;
	if (map.kind >= LEDARRAY_NUM_FAULTS || map.size < size)
		return -EINVAL;

	guard(mutex)(&file->lock);

	scoped_guard(rwsem_read, &frame->lock) {
		if (!frame->la)
			return -ENODEV;

		ledarray_faults_copy(frame->la, array_index_nospec(map.kind, LEDARRAY_NUM_FAULTS),
				     bits);
	}

	/* Bit N % 8 of byte N / 8, whatever the CPU */
	for (i = 0; i < size; i++)
		if (put_user(bitmap_get_value8(bits, 8 * i),
			     (u8 __user *)u64_to_user_ptr(map.bitmap) + i))
			return -EFAULT;

	return 0;
}

static void ledarray_frame_free(struct kref *ref)
{
	kfree(container_of(ref, struct ledarray_frame, ref));
}

/* misc_deregister() waits for this, so the controller's reference still stands. */
static int ledarray_frame_open(struct inode *inode, struct file *filp)
{
	struct ledarray_frame *frame = container_of(filp->private_data, typeof(*frame), misc);
	size_t longs = 2 * DIV_ROUND_UP(frame->size, sizeof(long));
	struct ledarray_file *file = kvzalloc(struct_size(file, stream, longs), GFP_KERNEL_ACCOUNT);

	if (!file)
		return -ENOMEM;

	file->frame = frame;
	kref_get(&frame->ref);
	mutex_init(&file->lock);
	filp->private_data = file;

	return 0;
}

static int ledarray_frame_release(struct inode *inode, struct file *filp)
{
	struct ledarray_file *file = filp->private_data;

	if (file->filled / 2)
		ledarray_frame_show(file->frame, (u16 *)file->stream, 0, file->filled / 2);

	kref_put(&file->frame->ref, ledarray_frame_free);
	kvfree(file);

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
		WRITE_ONCE(frame->la, NULL);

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
	frame->size = la->num_channels * sizeof(__le16);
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
