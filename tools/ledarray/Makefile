# SPDX-License-Identifier: GPL-2.0-only
# The ledarray tool. O=DIR keeps what is built out of the sources.
#
# commands/  a file for each command
# verify/    the checks of what the drivers assume
# mtp/       the ASL5xxx's MTP: its fields, its files and the chip
# picture/   pictures, and where their pixels are on a sign
# device/    controllers and LEDs, through sysfs and the frame device
# common/    options, numbers, text, JSON and waiting
#
# Each folder uses only those below it in this list.

O ?= .
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
INSTALL ?= install

uapi := ../../drivers/include/uapi
folders := commands verify mtp picture device common
headers := $(wildcard $(folders:=/*.h) $(uapi)/linux/*.h) ../../drivers/core/fault-kinds.h
objects := $(patsubst %.c,$(O)/%.o,main.c $(wildcard $(folders:=/*.c)))
# Apart from CFLAGS and CPPFLAGS, which a packager replaces
required := -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I. -I$(uapi)

.PHONY: all install clean

all: $(O)/ledarray

$(O)/ledarray: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/%.o: %.c $(headers)
	@mkdir -p $(@D)
	$(CC) $(required) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

install: all
	$(INSTALL) -D -m 755 $(O)/ledarray $(DESTDIR)$(BINDIR)/ledarray
	$(INSTALL) -D -m 644 ledarray.1 $(DESTDIR)$(MANDIR)/man1/ledarray.1
	$(INSTALL) -D -m 644 ledarray.bash $(DESTDIR)$(COMPLETIONDIR)/ledarray

clean:
	rm -f $(O)/ledarray $(objects)
