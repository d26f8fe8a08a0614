#!/usr/bin/env bash
# Lints and type-checks the grader's Java, C and C++. On Debian:
#   apt-get install default-jdk-headless checkstyle g++ cppcheck
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/grader"
classes=$(mktemp -d)
trap 'rm -rf "$classes"' EXIT

find src tests -name '*.java' -exec javac -Xlint:all -Werror -d "$classes" {} +
# Checkstyle exits 0 on warnings. CS 245 gave its packages capital letters.
report=$(checkstyle -c /google_checks.xml src tests)
if grep -F '[WARN]' <<<"$report" | grep -v 'fixtures/cs245/.*PackageName'; then
  exit 1
fi

sources=(-Itests/fixtures/cs133 src/drivers/*.cpp tests/fixtures/cs133/*.cpp)
g++ -std=c++17 -fsyntax-only -Wall -Wextra -Werror "${sources[@]}"
cppcheck --quiet --enable=warning,style --error-exitcode=1 --language=c++ "${sources[@]}"
gcc -std=c11 -fsyntax-only -Wall -Wextra -Werror tests/fixtures/c/*.c
