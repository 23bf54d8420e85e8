# make compat     the differential test, against PEER

PEER ?= $(abspath $(shell $(CC) -print-file-name=libjpeg.so.62))
SEEDS ?= 5000
OUT := ../build/ctest
WARNINGS := -Wall -Wextra -Werror

.PHONY: compat libjpeg

libjpeg:
	$(MAKE) -C .. libjpeg

compat: libjpeg $(OUT)/compat
	$(OUT)/compat -n $(SEEDS) ../build/lib/libjpeg.so.62 $(PEER)

$(OUT)/compat: $(wildcard compat/*.[ch]) support/library.c support/library.h
	@mkdir -p $(@D)
	$(CC) -O2 -g $(WARNINGS) -o $@ $(filter %.c,$^) -ldl -lm
