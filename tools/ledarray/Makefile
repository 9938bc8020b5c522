# SPDX-License-Identifier: GPL-2.0-only
# The ledarray tool. O=DIR keeps what is built out of the sources.

O ?= .
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
INSTALL ?= install

uapi := ../../drivers/include/uapi
headers := $(wildcard *.h $(uapi)/linux/*.h) ../../drivers/core/fault-kinds.h
objects := $(patsubst %.c,$(O)/%.o,$(wildcard *.c))
# Apart from CFLAGS and CPPFLAGS, which a packager replaces
required := -std=gnu11 -Wall -Wextra -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I$(uapi)

.PHONY: all install clean

all: $(O)/ledarray

$(O)/ledarray: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/%.o: %.c $(headers)
	@mkdir -p $(O)
	$(CC) $(required) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

install: all
	$(INSTALL) -D -m 755 $(O)/ledarray $(DESTDIR)$(BINDIR)/ledarray
	$(INSTALL) -D -m 644 ledarray.1 $(DESTDIR)$(MANDIR)/man1/ledarray.1
	$(INSTALL) -D -m 644 ledarray.bash $(DESTDIR)$(COMPLETIONDIR)/ledarray

clean:
	rm -f $(O)/ledarray $(objects)
