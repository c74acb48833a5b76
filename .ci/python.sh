#!/usr/bin/env bash
# Checks the Python with flake8, or all of it but the tests with mypy: .ci/python.sh flake8|mypy
set -euo pipefail
cd "$(dirname "$0")/.."

# Every script, wherever it is, but those that .ci/unchecked-python.txt names.
scripts() {
  find . -type d \( -name .git -o -name bin -o -name obj -o -name artifacts -o -name node_modules \) -prune \
    -o -name '*.py' -printf '%P\n' | grep -vxFf .ci/unchecked-python.txt | sort
}

case $1 in
  flake8) scripts | xargs -rd '\n' /usr/bin/python3 -m flake8 --max-line-length 120 ;;
  # One at a time, since scripts in different folders may share a name. Debian has no types for PyArrow.
  mypy)
    scripts | sed -E '\#(^|/)tests/#d' |
      xargs -rd '\n' -n 1 /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir artifacts/mypy
    ;;
  *) exit 2 ;;
esac
