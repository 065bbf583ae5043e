#!/usr/bin/env bash
# Run integrations/chap under CHAP's own `chap eval`, on Thailand's and Vietnam's dengue, with weights that saw no dengue.
# It fails unless the CRPS is at most 0.8 of that of CHAP's seasonal median. Its arguments go to Snakemake, which
# fetches the data and trains those weights. CHAP names an installed `chap`; otherwise python3.13 installs one.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

files=(corpus/thailand_dengue_climate.csv surveillance/vietnam_dengue_monthly.csv)
export SPREADCURVES_WEIGHTS=$root/results/learn/weights_without_dengue.npz MLFLOW_DISABLE_TELEMETRY=true
cd "$root"
./run snakemake --cores all results/learn/weights_without_dengue.npz "${files[@]/#/resources/downloads/}" "$@"
if [ -z "${CHAP:-}" ]; then
    python3.13 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet chap-core==2.5.1
    CHAP=$work/venv/bin/chap
fi

cd "$work"
evaluate() { # model, data, name
    "$root/run" "$CHAP" eval --model-name "$1" --dataset-csv "$2" --output-file "$3.nc" --run-config.ignore-environment \
        --backtest-params.n-periods 3 --backtest-params.n-splits 12 --backtest-params.stride 5 >"$3.log" 2>&1 ||
        { tail -n 30 "$3.log" >&2; exit 1; }
    "$CHAP" export-metrics --input-files "$3.nc" --output-file "$3.csv" >>"$3.log" 2>&1
}

for file in "${files[@]}"; do
    name=$(basename "$file" .csv)
    cp "$root/resources/downloads/$file" all.csv
    cut -d, -f1-4 all.csv >no_climate.csv # time_period, location, disease_cases and population
    evaluate builtin:seasonal_median all.csv "$name.seasonal_median"
    evaluate "$root/integrations/chap" all.csv "$name.with_climate"
    evaluate "$root/integrations/chap" no_climate.csv "$name.without_climate"
done

"$root/run" python - <<'END'
import sys
from pathlib import Path

import pandas as pd

scores = pd.concat({tuple(path.stem.split(".")): pd.read_csv(path) for path in sorted(Path().glob("*.*.csv"))})
scores = scores.droplevel(2)[["crps", "crps_log1p"]]
ratios = scores.div(scores.xs("seasonal_median", level=1), level=0)
print(scores.join(ratios.add_suffix(" / seasonal median")).round(3).to_string())
sys.exit(not (ratios["crps"].xs("with_climate", level=1) <= 0.8).all())
END
