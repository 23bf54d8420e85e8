# Shared libraries on macOS. platform.mk says what each name is for. These rules have never been run.

shared = lib$1.$2.dylib
linked = lib$1.dylib
loading = DYLD_LIBRARY_PATH=$(abspath $1)
SYSTEM_LIBS := -lpthread
ORIGIN := @loader_path

# The loader refuses a library whose version is below the one that a program was linked to. So the
# versions are libjpeg-turbo's, found by the number in the file's name.
CURRENT_VERSION.62 := 62.4.0
CURRENT_VERSION.8 := 8.3.2
CURRENT_VERSION.0 := 0.5.0
MAJOR = $(suffix $(basename $(@F)))

LINK_SHARED = $(LINK_FOLDER)exports $(filter %.map,$^) | sed 's/^/_/' > $@.exports && \
	$(CC) -dynamiclib $(LDFLAGS) -o $@ -install_name @rpath/$(@F) \
	-compatibility_version $(MAJOR:.%=%).0.0 -current_version $(CURRENT_VERSION$(MAJOR)) \
	-Wl,-exported_symbols_list,$@.exports,-dead_strip $(if $(filter release,$(PROFILE)),-Xlinker -S) \
	-Wl,-force_load,$< $(SYSTEM_LIBS)
NAME_FOR_LINKER = ln -sf $(<F) $@
