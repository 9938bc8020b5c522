// SPDX-License-Identifier: GPL-2.0-only
/*
 * A QEMU plugin that counts the guest's instructions by their address.
 *
 * The guest starts and ends a count with the two instructions in marks.h. At each
 * end, QEMU's log gets a line of "ADDRESS:INSTRUCTIONS" words, one for each block of
 * code that has run. The guest must have one CPU.
 */

#include <stdio.h>
#include <stdlib.h>

#include "marks.h"
#include "qemu-plugin.h"

int qemu_plugin_version = 1;

struct block {
	unsigned long long address;
	unsigned long long instructions;
	struct block *next;
};

static struct block *blocks;

static void start_count(unsigned int cpu, void *data)
{
	for (struct block *block = blocks; block; block = block->next)
		block->instructions = 0;
}

static void end_count(unsigned int cpu, void *data)
{
	char word[64];

	for (struct block *block = blocks; block; block = block->next) {
		if (!block->instructions)
			continue;

		snprintf(word, sizeof(word), "%llx:%llu ", block->address, block->instructions);
		qemu_plugin_outs(word);
	}

	qemu_plugin_outs("\n");
}

static void translate(uint64_t id, struct tb *tb)
{
	struct block *block = malloc(sizeof(*block));
	size_t length = qemu_plugin_tb_n_insns(tb);

	if (!block)
		abort();

	*block = (struct block){ .address = qemu_plugin_tb_vaddr(tb), .next = blocks };
	blocks = block;
	qemu_plugin_register_vcpu_tb_exec_inline(tb, ADD_U64, &block->instructions, length);

	for (size_t i = 0; i < length; i++) {
		struct insn *insn = qemu_plugin_tb_get_insn(tb, i);
		const uint32_t *code = qemu_plugin_insn_data(insn);

		if (*code == START_COUNT || *code == END_COUNT)
			qemu_plugin_register_vcpu_insn_exec_cb(insn, *code == START_COUNT ?
							       start_count : end_count,
							       NO_REGISTERS, NULL);
	}
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	qemu_plugin_register_vcpu_tb_trans_cb(id, translate);

	return 0;
}
