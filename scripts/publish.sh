#!/usr/bin/env bash
# Runs the studies in datasets/studies afresh, writes their reports into reports/, and puts the figures
# into the README and the manual. The rows stay in results/published, which git ignores. Name some
# studies to run only those. `speed` and `rows` are timed, so leave the machine idle.
set -euo pipefail
cd "$(dirname "$0")/.."
python3 -c 'import jinja2' || { echo "error: run pip install -r scripts/requirements.txt" >&2; exit 2; }
cargo build --release --locked
inflow=${CARGO_TARGET_DIR:-target}/release/inflow

[ $# -gt 0 ] || set -- $(basename -s .toml datasets/studies/*.toml)
for name in "$@"; do
    study=datasets/studies/$name.toml
    [ -f "$study" ] || { echo "error: there is no $study" >&2; exit 2; }
    rm -rf "results/published/$name" "reports/$name"
    "$inflow" run "$study" --out "results/published/$name" --no-report
    "$inflow" report "results/published/$name" --out "reports/$name" >/dev/null
done
python3 scripts/write_findings.py
echo "done in $SECONDS s"
