#!/bin/sh
# Stands first in PATH under the name of a C or C++ compiler, and runs that one with sanitizers.
PATH=${PATH#*:}
compiler=${0##*/}
for word in "$@"; do
  shift
  case $word in
    -w | -s | -static | -Werror*) ;;
    *) set -- "$@" "$word" ;;
  esac
done
set -- "$@" -g -O0 -Wall -fno-omit-frame-pointer -fsanitize=address,undefined
# Clang is often installed without the sanitizers' libraries.
case $compiler in
  clang) clang "$@" || exec gcc "$@" ;;
  clang++) clang++ "$@" || exec g++ "$@" ;;
  *) exec "$compiler" "$@" ;;
esac
