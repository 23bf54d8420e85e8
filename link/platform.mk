# What is built for, and where. Both Makefiles include this.
#
# The file for each kind of system defines:
#   $(call shared,NAME,VERSION)  the file that a program loads
#   $(call linked,NAME)          the file that -lNAME finds
#   $(call loading,FOLDER)       the environment in which a program loads libraries from there
#   LINK_SHARED                  makes $@ from the archive $<, exporting what the maps in $^ name
#   NAME_FOR_LINKER              makes the linked file $@ for the shared one $<
#   SYSTEM_LIBS                  what the archive needs
#   ORIGIN                       a program's own folder, as a run path spells it

LINK_FOLDER := $(dir $(lastword $(MAKEFILE_LIST)))
MACHINE := $(or $(CARGO_BUILD_TARGET),$(shell $(CC) -dumpmachine))
SYSTEM := $(firstword \
	$(if $(findstring wasm,$(MACHINE)),wasm) \
	$(if $(findstring windows,$(MACHINE))$(findstring mingw,$(MACHINE)),windows) \
	$(if $(findstring darwin,$(MACHINE)),macos) \
	elf)
BUILD := build$(addprefix /,$(CARGO_BUILD_TARGET))
# RUN is the emulator, if programs for the target need one. The Rust tests read it too.
export RUN
EXE :=
binutil = $(shell $(CC) -print-prog-name=$1)

ifneq ($(SYSTEM),wasm)
include $(LINK_FOLDER)$(SYSTEM).mk
endif

# The libjpeg-turbo to compare with: the one under CROSS_ROOT, or else the one that CC finds.
system_library = $(abspath $(or $(if $(CROSS_ROOT),$(wildcard $(CROSS_ROOT)/usr/lib/*/$1)), \
	$(shell $(CC) -print-file-name=$1)))
PEER ?= $(call system_library,$(call shared,jpeg,62))
