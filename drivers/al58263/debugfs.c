// SPDX-License-Identifier: GPL-2.0-only
/*
 * Diodes AL58263: a raw read-back in debugfs, for "ledarray verify". User space cannot
 * reach the chain by itself, since the driver holds its pins.
 */

#include <linux/cleanup.h>
#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include "al58263.h"

static void al58263_print_record(struct al58263 *al, unsigned int chip, const u16 *record,
				 void *file)
{
	unsigned int i;

	seq_printf(file, "%u", chip);
	for (i = 0; i < AL58263_RECORD_WORDS; i++)
		seq_printf(file, " %04x", record[i]);
	seq_putc(file, '\n');
}

static int al58263_records_show(struct seq_file *file, void *unused)
{
	struct al58263 *al = file->private;

	guard(ledarray)(&al->la);

	if (!ledarray_running(&al->la) || al->state != AL58263_AWAKE)
		return -ENODATA;

	seq_printf(file, "command %04x\n", al58263_command(al));

	return al58263_end(al, al58263_read_back(al, al58263_print_record, file));
}
DEFINE_SHOW_ATTRIBUTE(al58263_records);

static void al58263_remove_debugfs(void *dentry)
{
	debugfs_remove(dentry);
}

int devm_al58263_add_debugfs(struct al58263 *al)
{
	struct device *dev = al->la.dev;
	char name[64];

	if (!al->link->readable)
		return 0;

	snprintf(name, sizeof(name), "al58263-%s", dev_name(dev));

	return devm_add_action_or_reset(dev, al58263_remove_debugfs,
					debugfs_create_file(name, 0400, NULL, al,
							    &al58263_records_fops));
}
