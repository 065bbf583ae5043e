# Forecast a hub's next round each week, and open the pull request. docs/hubs.md says how to set it up.
# Copy this file to .github/workflows/ in your own copy of spreadcurves, and change the schedule and the four settings.
name: Forecast
on:
  schedule:
    - cron: "0 20 * * 3" # Wednesdays at 20:00 UTC: after the hub's data come out, and before its deadline
  workflow_dispatch:
permissions:
  contents: read
concurrency: forecast
env:
  HUB: cdcepi/FluSight-forecast-hub
  FORK: your-team/FluSight-forecast-hub
  MODEL_ID: team-model
  TARGET: all
jobs:
  forecast:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"

      - name: Get the hub
        run: git clone --quiet --filter=blob:none "$GITHUB_SERVER_URL/$HUB.git" hub

      # With today's date as `as_of`, data that the hub has not updated stop the run.
      - name: Forecast
        run: >-
          ./run snakemake --cores all --config hub=hub "target=$TARGET" "model_id=$MODEL_ID"
          round=next "as_of=$(date -u +%F)" 2>&1 | tee forecast.log

      - name: Open the pull request
        env:
          GH_TOKEN: ${{ secrets.HUB_TOKEN }}
        run: |
          if grep "Before a first submission" forecast.log; then
            echo "Add model-metadata/$MODEL_ID.yml to the hub first, in a pull request of its own."
            exit 1
          fi
          file=$(sed -n 's|^To submit: results/hub/||p' forecast.log)
          branch=$(basename "${file%.*}")
          if cmp --silent "results/hub/$file" "hub/$file"; then
            echo "The hub has this forecast already."
            exit 0
          fi
          install -D -m 644 "results/hub/$file" "hub/$file"
          sed -n '/^To submit:/,/^[^ ]/{/^  /s/^ /-/p}' forecast.log >notes.md
          cd hub
          git switch --quiet --create "$branch"
          git add "$file"
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Add $branch"
          gh auth setup-git
          git push --quiet --force "$GITHUB_SERVER_URL/$FORK.git" "$branch"
          if [ -z "$(gh pr list --repo "$HUB" --head "$branch" --json number --jq '.[].number')" ]; then
            gh pr create --repo "$HUB" --head "${FORK%%/*}:$branch" --title "$branch" --body-file ../notes.md
          fi
