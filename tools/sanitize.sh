#!/usr/bin/env bash
# Builds hiasim with AddressSanitizer and UBSan in a temporary library and runs the tests that reach the C++ core.
# The first finding stops the run with a stack trace. Needs Linux and g++.
#
#   tools/sanitize.sh [FILTER]    FILTER as for tools/test.R
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The assertions of libstdc++ and Eigen catch an index that is wrong but stays inside its allocation.
cat >"$work/Makevars" <<'MAKEVARS'
CXX17 = env -u LD_PRELOAD g++ -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS -UNDEBUG
MAKEVARS
export R_MAKEVARS_USER=$work/Makevars

# R itself is not instrumented, so the runtime is loaded ahead of it, with libstdc++ so that it sees exceptions.
# R never frees its heap, which would drown any leak report.
runtime="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
export ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1

LD_PRELOAD=$runtime Rscript "$(dirname "$0")/test.R" "${1:-^(?!input|plot|read)}"
