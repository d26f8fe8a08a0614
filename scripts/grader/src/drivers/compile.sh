#!/bin/sh
# Builds a C program without a Makefile: compile.sh SOURCE PROGRAM.
# It takes SOURCE, and each other C file here that has no main and is not included by one.
source=$1
program=$2
set --
for file in ./*.c; do
  if ! grep -q '^[a-z ]*main *(' "$file" && ! grep -qs "include *\"${file#./}\"" ./*.c ./*.h; then
    set -- "$@" "$file"
  fi
done
exec cc -w -fcommon -o "$program" "$source" "$@" -lm
