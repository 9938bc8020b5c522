// SPDX-License-Identifier: GPL-2.0-only
/* The board's debugfs files, and the parser behind the inject files. */
#include <linux/ctype.h>
#include <linux/debugfs.h>
#include <linux/fs.h>
#include <linux/kstrtox.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "emulator.h"

#define EMU_MAX_COMMAND_LEN 127

struct emu_node_file {
	struct emu_node *node;
	const struct emu_file *file;
};

/* Cuts the first word off @text. At the end of the text, the word is empty. */
char *emu_next_word(char **text)
{
	char *word = skip_spaces(*text);
	char *end = word;

	while (*end && !isspace(*end))
		end++;
	if (*end)
		*end++ = '\0';
	*text = skip_spaces(end);

	return word;
}

static bool emu_parse_number(struct emu_node *node, enum emu_arg kind, const char *word,
			     int *value)
{
	if (kind == EMU_ARG_UP_DOWN) {
		*value = !strcmp(word, "up");
		return *value || !strcmp(word, "down");
	}

	if (kstrtoint(word, kind == EMU_ARG_HEX_BYTE ? 16 : 10, value))
		return false;

	switch (kind) {
	case EMU_ARG_BOOL:
		return *value == 0 || *value == 1;
	case EMU_ARG_CHANNEL:
		return *value >= 0 && *value < node->channels;
	case EMU_ARG_UINT:
	case EMU_ARG_OPTIONAL:
		return *value >= 0;
	case EMU_ARG_HEX_BYTE:
		return *value >= 0 && *value <= U8_MAX;
	default:
		return true;
	}
}

static int emu_parse(struct emu_node *node, char *text, struct emu_call *call)
{
	const struct emu_command *command;
	size_t len = 0;

	text = skip_spaces(text);
	for (command = node->type->commands; command->name; command++) {
		len = str_has_prefix(text, command->name);
		if (len && (!text[len] || isspace(text[len])))
			break;
	}
	if (!command->name)
		return -EINVAL;

	*call = (struct emu_call){ .node = node, .command = command };
	text = skip_spaces(text + len);

	for (int i = 0; i < EMU_MAX_ARGS && command->args[i]; i++) {
		if (command->args[i] == EMU_ARG_REST) {
			call->rest = text;
			return 0;
		}
		if (command->args[i] == EMU_ARG_OPTIONAL && !*text) {
			call->arg[i] = -1;
			return 0;
		}
		if (!emu_parse_number(node, command->args[i], emu_next_word(&text), &call->arg[i]))
			return -EINVAL;
	}

	return *text ? -EINVAL : 0;
}

/* Parses "NODE COMMAND". */
int emu_parse_with_node(struct emu_board *board, char *text, struct emu_call *call)
{
	const char *name = emu_next_word(&text);
	struct emu_node *node;

	list_for_each_entry(node, &board->nodes, list)
		if (!strcmp(node->name, name))
			return emu_parse(node, text, call);

	return -EINVAL;
}

int emu_inject(const struct emu_call *call)
{
	struct emu_board *board = call->node->board;
	int ret;

	board->injecting = true;
	ret = call->command->run(call);
	board->injecting = false;

	return ret;
}

static ssize_t emu_inject_write(struct file *file, const char __user *buf, size_t count,
				loff_t *pos)
{
	struct emu_node *node = file->private_data;
	char text[EMU_MAX_COMMAND_LEN + 1] = { };
	struct emu_call call;
	int ret;

	if (count > EMU_MAX_COMMAND_LEN)
		return -EINVAL;
	if (copy_from_user(text, buf, count))
		return -EFAULT;

	ret = emu_parse(node, text, &call);
	if (ret)
		return ret;

	scoped_guard(spinlock_irqsave, &node->board->lock)
		ret = emu_inject(&call);

	return ret ? ret : count;
}

static const struct file_operations emu_inject_fops = {
	.owner = THIS_MODULE,
	.open = simple_open,
	.write = emu_inject_write,
};

/* DEFINE_SHOW_STORE_ATTRIBUTE(), which 6.1 lacks */
#define EMU_SHOW_WRITE_FOPS(name)					\
static int name##_open(struct inode *inode, struct file *file)		\
{									\
	return single_open(file, name##_show, inode->i_private);	\
}									\
									\
static const struct file_operations name##_fops = {			\
	.owner = THIS_MODULE,						\
	.open = name##_open,						\
	.read = seq_read,						\
	.write = name##_write,						\
	.llseek = seq_lseek,						\
	.release = single_release,					\
}

static int emu_file_show(struct seq_file *s, void *unused)
{
	struct emu_node_file *nf = s->private;

	scoped_guard(spinlock_irqsave, &nf->node->board->lock)
		nf->file->show(nf->node, s);

	return 0;
}

static ssize_t emu_file_write(struct file *file, const char __user *buf, size_t count,
			      loff_t *pos)
{
	struct emu_node_file *nf = file_inode(file)->i_private;

	if (!nf->file->reset)
		return -EINVAL;

	scoped_guard(spinlock_irqsave, &nf->node->board->lock)
		nf->file->reset(nf->node);

	return count;
}

EMU_SHOW_WRITE_FOPS(emu_file);

static int emu_violations_show(struct seq_file *s, void *unused)
{
	struct emu_board *board = s->private;

	scoped_guard(spinlock_irqsave, &board->lock)
		emu_log_show(&board->violations, s);

	return 0;
}

static ssize_t emu_violations_write(struct file *file, const char __user *buf, size_t count,
				    loff_t *pos)
{
	struct emu_board *board = file_inode(file)->i_private;

	scoped_guard(spinlock_irqsave, &board->lock)
		emu_log_clear(&board->violations);

	return count;
}

EMU_SHOW_WRITE_FOPS(emu_violations);

static int emu_debugfs_add_node(struct emu_node *node, struct dentry *root)
{
	struct dentry *dir = debugfs_create_dir(node->name, root);

	for (const struct emu_file *file = node->type->files; file->name; file++) {
		struct emu_node_file *nf = devm_kzalloc(node->board->dev, sizeof(*nf), GFP_KERNEL);

		if (!nf)
			return -ENOMEM;

		nf->node = node;
		nf->file = file;
		debugfs_create_file(file->name, file->reset ? 0644 : 0444, dir, nf, &emu_file_fops);
	}
	debugfs_create_file("inject", 0200, dir, node, &emu_inject_fops);

	return 0;
}

static void emu_debugfs_remove(void *root)
{
	debugfs_remove(root);
}

int emu_debugfs_init(struct emu_board *board)
{
	struct emu_node *node;
	struct dentry *root;
	int ret;

	/* Without its files a board is of no use. This also refuses a second board. */
	root = debugfs_create_dir("ledarray-emulator", NULL);
	if (IS_ERR(root))
		return dev_err_probe(board->dev, PTR_ERR(root), "no debugfs directory\n");

	debugfs_create_file("violations", 0644, root, board, &emu_violations_fops);

	list_for_each_entry(node, &board->nodes, list) {
		ret = emu_debugfs_add_node(node, root);
		if (ret) {
			debugfs_remove(root);
			return ret;
		}
	}

	/* Added last, so that the files go before the memory behind them. */
	return devm_add_action_or_reset(board->dev, emu_debugfs_remove, root);
}
