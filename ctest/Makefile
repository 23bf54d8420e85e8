# make            runs every program on the shared and on the static library; ABI=8 for that layout
# make compat     compares with PEER, and runs on it the programs that test libjpeg's behaviour
# make valgrind   runs every program under valgrind
#
# A program in this folder uses jpeglib.h as any libjpeg allows. One in tintype/ needs Tintype,
# and one in turbojpeg/ its TurboJPEG too.

ABI ?= 62
PEER ?= $(abspath $(shell $(CC) -print-file-name=libjpeg.so.62))
SEEDS ?= 5000

BUILD := $(if $(filter 8,$(ABI)),../build/abi8,../build)
LIB := $(BUILD)/lib
OUT := $(BUILD)/ctest
FLAGS := -g -Wall -Wextra -Werror -I../include -DJPEG_LIB_VERSION=$(if $(filter 8,$(ABI)),80,62)
SYSTEM_LIBS := -lpthread -ldl -lm
HEADERS := $(wildcard ../include/*.h support/*.h tintype/*.h turbojpeg/*.h layout/*.inc)
DIALECTS := c89 c99 c11 c17 c2x c++98 c++11 c++17 c++20

PORTABLE := $(basename $(wildcard *.c *.cpp))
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

run: dialects $(SHARED:=.run) $(STATIC:=.run) $(OUT)/reload $(if $(filter 62,$(ABI)),$(OUT)/compat)
	$(OUT)/reload $(LIB)/libjpeg.so.$(ABI)
ifeq ($(ABI),62)
	$(OUT)/compat -d compat/digests $(LIB)/libjpeg.so.62
endif

dialects:
	@for dialect in $(DIALECTS); do \
	  $(CC) -x $${dialect%%[0-9]*} -std=$$dialect -pedantic $(FLAGS) -fsyntax-only layout/dialects.c || exit; \
	done

compat: libraries
	@test -e $(PEER) || { echo "No libjpeg.so.62 to compare with: install libjpeg-turbo, or set PEER"; exit 1; }
	@mkdir -p $(OUT)/peer && ln -sf $(abspath $(PEER)) $(OUT)/peer/libjpeg.so.62
	@$(MAKE) --no-print-directory $(PORTABLE:%=$(OUT)/%.shared.run) $(OUT)/compat RUN_ON=$(OUT)/peer
	$(OUT)/compat -n $(SEEDS) $(LIB)/libjpeg.so.62 $(PEER)

valgrind: libraries
	@$(MAKE) --no-print-directory $(SHARED:=.run) RUNNER='$(VALGRIND)'

RUN_ON := $(LIB)
%.run: %
	@result=$$(LD_LIBRARY_PATH=$(abspath $(RUN_ON)) $(RUNNER) $<); status=$$?; \
	  echo "$(notdir $<): $$result"; exit $$status

$(OUT)/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -fexceptions -c -o $@ $<

$(OUT)/%.o: %.cpp $(HEADERS)
	@mkdir -p $(@D)
	@$(CXX) $(FLAGS) -c -o $@ $<

$(OUT)/support.a: $(patsubst %.c,$(OUT)/%.o,$(wildcard support/*.c))
	@$(AR) rcs $@ $^

# Bound lazily, so that a libjpeg-turbo without the jpeg12_ functions can run the other tests.
$(OUT)/%.shared: $(OUT)/%.o $(OUT)/support.a $(LIB)/libjpeg.so
	@$(CXX) -Wl,-z,lazy -o $@ $(filter-out %.so,$^) -L$(LIB) \
	  $(if $(filter turbojpeg/%,$*),-lturbojpeg) -l$(if $(filter tintype/%,$*),tintype,jpeg) $(SYSTEM_LIBS)

$(OUT)/%.static: $(OUT)/%.o $(OUT)/support.a $(LIB)/libjpeg.a
	@$(CXX) -Wl,--gc-sections -o $@ $^ $(SYSTEM_LIBS)

$(OUT)/reload: loader/reload.c support/library.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -rdynamic -o $@ $(filter %.c,$^) $(SYSTEM_LIBS)

$(OUT)/compat: $(wildcard compat/*.[ch]) support/library.c support/tame.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -O2 -o $@ $(filter %.c,$^) $(SYSTEM_LIBS)
