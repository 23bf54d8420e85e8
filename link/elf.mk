# Shared libraries on Linux and the BSDs. platform.mk says what each name is for.

shared = lib$1.so.$2
linked = lib$1.so
loading = LD_LIBRARY_PATH=$(abspath $1)$${LD_LIBRARY_PATH:+:$$LD_LIBRARY_PATH}
SYSTEM_LIBS := -lpthread -ldl
ORIGIN := $$ORIGIN

# Calls inside the library bind to it, whatever other libjpeg the process has loaded.
LINK_SHARED = $(CC) -shared $(LDFLAGS) -o $@ -Wl,-soname,$(@F),-Bsymbolic-functions,--gc-sections \
	$(addprefix -Xlinker --version-script=,$(filter %.map,$^)) -Wl,-z,defs,-z,relro,-z,now \
	$(if $(filter release,$(PROFILE)),-Xlinker --strip-debug) \
	-Wl,--whole-archive $< -Wl,--no-whole-archive,--as-needed $(SYSTEM_LIBS)
NAME_FOR_LINKER = ln -sf $(<F) $@
