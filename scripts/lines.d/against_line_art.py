"""Runs the comparison with Line Art and prints it. Fails on any shortfall but the named models' share of ink."""

import argparse
import re
import runpy
import subprocess
import sys
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", type=Path)
    parser.add_argument("--svg", action="store_true")
    parser.add_argument("--except-ink-of", nargs="*", default=[], metavar="MODEL")
    options = parser.parse_args()

    sys.path.insert(0, str(options.check.parent))
    least_shares = runpy.run_path(str(options.check))["LEAST"]
    form = ["--svg"] if options.svg else []
    command = [sys.executable, "-B", options.check, *form]
    report = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
    print(report, end="")
    if not re.search(r"^\d+ of [1-9]\d* agree", report, re.MULTILINE):
        print("The comparison did not finish", file=sys.stderr)
        return 1

    for line in report.splitlines():
        if not line.endswith("short"):
            continue
        model = line.split(":")[0]
        shares = re.findall(r"(\w+) ([\d.]+)%", line)
        # The figures are rounded, so one that equals its limit may be short of it.
        short = [kind for kind, percent in shares if float(percent) <= 100 * least_shares[kind]]
        if model not in options.except_ink_of or short != ["ink"]:
            print(f"{model} falls short", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
