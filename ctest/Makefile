# make            runs every program on the shared and on the static library; ABI=8 for that layout
# make compat     compares with PEER, and runs on it the programs that test libjpeg's behaviour
# make valgrind   runs every program under valgrind
#
# A program in this folder uses jpeglib.h as any libjpeg allows. One in tintype/ needs Tintype,
# and one in turbojpeg/ its TurboJPEG too.

ABI ?= 62
SEEDS ?= 5000

include ../link/platform.mk
TOP := ../$(BUILD)$(if $(filter 8,$(ABI)),/abi8)
LIB := $(TOP)/lib
OUT := $(TOP)/ctest
JPEG := $(call shared,jpeg,$(ABI))
FLAGS := -g -Wall -Wextra -Werror -I../include -DJPEG_LIB_VERSION=$(if $(filter 8,$(ABI)),80,62)
SYSTEM_LIBS += -lm
ifeq ($(SYSTEM),windows)
# The compiler's own DLLs are not on the path.
PROGRAM_FLAGS := -static -pthread
else
# Bound lazily, so that a libjpeg-turbo without the jpeg12_ functions can run the other tests.
PROGRAM_FLAGS := -Wl,-z,lazy
LOADER_FLAGS := -rdynamic
endif
HEADERS := $(wildcard ../include/*.h support/*.h tintype/*.h turbojpeg/*.h */*.inc)
DIALECTS := c89 c99 c11 c17 c2x c++98 c++11 c++17 c++20

PORTABLE := $(basename $(wildcard *.c *.cpp))
ifeq ($(SYSTEM),windows)
# A program cannot replace a function of a DLL.
PORTABLE := $(filter-out own_converter,$(PORTABLE))
endif
OWN := $(basename $(wildcard tintype/*.c tintype/*.cpp turbojpeg/*.c))
SHARED := $(addprefix $(OUT)/,$(addsuffix .shared,$(PORTABLE) $(OWN)))
STATIC := $(SHARED:.shared=.static)
VALGRIND := valgrind -q --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite \
	--show-leak-kinds=definite --soname-synonyms=somalloc=nouserintercepts

.PHONY: test run dialects compat valgrind libraries
.SECONDARY:

# The libraries are brought up to date before make looks at their dates.
test: libraries
	@$(MAKE) --no-print-directory run

libraries:
	$(MAKE) -C .. ABI=$(ABI) libraries

run: dialects $(SHARED:=.run) $(STATIC:=.run) $(OUT)/reload$(EXE) $(if $(filter 62,$(ABI)),$(OUT)/compat$(EXE))
	$(RUN) $(OUT)/reload$(EXE) $(LIB)/$(JPEG)
ifeq ($(ABI),62)
	$(RUN) $(OUT)/compat$(EXE) -d compat/digests $(LIB)/$(JPEG)
endif

dialects:
	@for dialect in $(DIALECTS); do \
	  $(CC) -x $${dialect%%[0-9]*} -std=$$dialect -pedantic $(FLAGS) -fsyntax-only layout/dialects.c || exit; \
	done

compat: libraries
	@test -e $(PEER) || { echo "No libjpeg.so.62 to compare with: install libjpeg-turbo, or set PEER"; exit 1; }
	@mkdir -p $(OUT)/peer && ln -sf $(abspath $(PEER)) $(OUT)/peer/libjpeg.so.62
	@$(MAKE) --no-print-directory $(PORTABLE:%=$(OUT)/%.shared.run) $(OUT)/compat RUN_ON=$(OUT)/peer
	$(RUN) $(OUT)/compat -n $(SEEDS) $(LIB)/libjpeg.so.62 $(PEER)

# tall_images asks glibc for the size of the heap, which valgrind has taken over.
valgrind: libraries
	@$(MAKE) --no-print-directory $(filter-out %/tall_images.shared.run,$(SHARED:=.run)) RUN='$(VALGRIND)'

RUN_ON := $(LIB)
%.run: %$(EXE)
	@result=$$($(call loading,$(RUN_ON)) $(RUN) $<); status=$$?; \
	  echo "$(notdir $<): $$result"; exit $$status

$(OUT)/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -fexceptions -c -o $@ $<

$(OUT)/%.o: %.cpp $(HEADERS)
	@mkdir -p $(@D)
	@$(CXX) $(FLAGS) -c -o $@ $<

$(OUT)/support.a: $(patsubst %.c,$(OUT)/%.o,$(wildcard support/*.c))
	@$(call binutil,ar) rcs $@ $^

libraries_of = $(if $(filter turbojpeg/%,$1),turbojpeg) $(if $(filter tintype/%,$1),tintype,jpeg)
$(OUT)/%.shared$(EXE): $(OUT)/%.o $(OUT)/support.a $(LIB)/$(call linked,jpeg)
	@$(CXX) $(PROGRAM_FLAGS) -o $@ $< $(OUT)/support.a \
	  $(foreach name,$(call libraries_of,$*),$(LIB)/$(call linked,$(name))) $(SYSTEM_LIBS)

$(OUT)/%.static$(EXE): $(OUT)/%.o $(OUT)/support.a $(LIB)/libjpeg.a
	@$(CXX) $(PROGRAM_FLAGS) -Wl,--gc-sections -o $@ $^ $(SYSTEM_LIBS)

$(OUT)/reload$(EXE): loader/reload.c support/library.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(PROGRAM_FLAGS) $(LOADER_FLAGS) -o $@ $(filter %.c,$^) $(SYSTEM_LIBS)

$(OUT)/compat$(EXE): $(wildcard compat/*.[ch]) support/library.c support/tame.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -O2 -o $@ $(filter %.c,$^) $(SYSTEM_LIBS)
