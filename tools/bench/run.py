"""Runs every benchmark here, or those named, and prints one Markdown table."""

import os
import platform
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve()


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next(
        (line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine()
    )


def main(names):
    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Target | Measured |\n|---|---|---|", flush=True)
    scripts = [HERE.with_name(f"{name}.py") for name in names] or sorted(
        set(HERE.parent.glob("*.py")) - {HERE}
    )
    for script in scripts:
        printed = subprocess.run(
            [sys.executable, script], check=True, text=True, stdout=subprocess.PIPE
        ).stdout
        print("\n".join(f"| {line} |" for line in printed.splitlines() if line.count("|") == 2), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
