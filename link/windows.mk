# DLLs by MinGW, under the names of libjpeg-turbo's build. platform.mk says what each name is for.

shared = lib$1$(if $(filter-out 0,$2),-$2).dll
linked = lib$1.dll.a
loading = PATH="$(abspath $1):$$PATH" WINEPATH="$(abspath $1);$$WINEPATH"
SYSTEM_LIBS := -lws2_32 -luserenv -lntdll
EXE := .exe

# A DLL exports what its .def file lists. With libgcc linked in, it needs only Windows's own DLLs.
LINK_SHARED = $(call binutil,nm) --extern-only --defined-only --quiet $< | \
	$(LINK_FOLDER)exports --def $(@F) $(filter %.map,$^) > $(@:.dll=.def) && \
	$(CC) -shared -static-libgcc $(LDFLAGS) -o $@ $(@:.dll=.def) -Wl,--gc-sections \
	$(if $(filter release,$(PROFILE)),-Xlinker --strip-debug) $< $(SYSTEM_LIBS)
NAME_FOR_LINKER = $(call binutil,dlltool) --input-def $(<:.dll=.def) --output-lib $@ --temp-prefix $@
