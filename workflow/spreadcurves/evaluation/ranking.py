"""Compare a replay's models: with the hub's ensemble and baseline, and each with all others as the hubs do."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

TASK = ["reference_date", "horizon", "location"]
SCORES = ["wis", "log_wis", "coverage_50", "coverage_95"]
HUB_MODELS = ("ensemble", "baseline")  # words in the names of the hub's own models


def _hub_models(scores: pd.DataFrame, ours: Mapping[str, str]) -> dict[str, str]:
    """Return the hub's baseline and its ensemble: of several, that of the baseline's team, then the busiest."""
    sizes = scores["model"][~scores["model"].str.startswith(tuple(ours))].value_counts()
    found: dict[str, str] = {}
    for word in reversed(HUB_MODELS):
        team = found.get("baseline", "").split("-")[0]
        named = [model for model in sizes.index if word in model.lower()]
        if named:
            found[word] = max(
                named, key=lambda model: (model.split("-")[0] == team, model.lower().endswith(f"-{word}"), sizes[model])
            )
    return found


def pairwise(scores: pd.DataFrame, baseline: str | None, ours: str) -> pd.DataFrame:
    """Return each model's pairwise relative WIS (Cramer et al. 2022), its rank, and the share of tasks that it did.

    Two models are compared on the tasks that they share. A model's score is the geometric mean of its ratios to all
    models, over the baseline's.
    """
    wis = scores.pivot_table(index=TASK, columns="model", values="wis")
    sums = wis.fillna(0.0).T @ wis.notna().astype(float)  # of the row's model, on the tasks that the column's did too
    ratios = (sums / sums.T).where(lambda ratio: np.isfinite(ratio) & (ratio > 0))
    relative = np.exp(np.log(ratios).mean(axis=1))
    columns = {
        "pairwise_wis": relative / relative.get(baseline, 1.0),
        "rank": relative.rank(method="min"),
        "share_of_tasks": wis.notna().mean(),
        "wis_to_ours": ratios.get(ours, np.nan),
    }
    return pd.DataFrame(columns)


def relative_skill(scores: pd.DataFrame, total: str | None, ours: Mapping[str, str]) -> pd.DataFrame:
    """Compare each model on the tasks that it shares with the hub's two. Only `location` has the national total.

    `ours` has the roles of our own models, the unblended one first.
    """
    hub_models = _hub_models(scores, ours)
    ranks = pairwise(scores[scores["location"] != total], hub_models.get("baseline"), next(iter(ours)))
    for word, model in hub_models.items():
        own = scores[scores["model"] == model].set_index(TASK)[["wis", "log_wis"]]
        scores = scores.join(own.add_prefix(f"{word}_"), on=TASK, how="inner")
    groupings = {
        "all": "all",
        "horizon": scores["horizon"],
        "date": scores["reference_date"].dt.strftime("%Y-%m-%d"),
        "location": scores["location"],
    }
    parts = []
    for by, group in groupings.items():
        rows = scores.assign(by=by, group=group)[(scores["location"] != total) | (by == "location")]
        groups = rows.groupby(["model", "by", "group"])
        means = groups.mean(numeric_only=True)
        table = means[SCORES].copy()
        table.insert(0, "forecasts", groups.size())
        for word in HUB_MODELS:
            for name in ("wis", "log_wis"):
                table[f"{name}_to_{word}"] = (
                    means[name] / means[f"{word}_{name}"].replace(0, np.nan) if word in hub_models else np.nan
                )
        parts.append(table.reset_index().astype({"group": str}))
    skill = pd.concat(parts, ignore_index=True)
    roles = {model: word for word, model in hub_models.items()} | dict(ours)
    overall = ranks.reindex(skill["model"].where(skill["by"] == "all")).set_axis(skill.index)
    return skill.assign(role=skill["model"].map(roles)).join(overall)


def verdicts(skill: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence or two on each target of a replay."""
    for target, rows in skill[skill["by"] == "all"].groupby("target", sort=False):
        by_role = rows.dropna(subset="role").set_index("role")
        if "ours" not in by_role.index:
            continue
        ours = by_role.loc["ours"]
        said = f"{target}: {ours['model']} ranks {ours['rank']:.0f} of {len(rows)} by pairwise relative WIS."
        if "ensemble" in by_role.index:
            said += f" Its WIS is {ours['wis_to_ensemble']:.2f} of the hub ensemble's."
        if "blend" in by_role.index:
            ratio, rank = by_role.loc["blend", ["wis_to_ours", "rank"]]
            verdict = "better" if ratio < 1 else "no better"
            said += f" The blend is {verdict}, at {ratio:.2f} of that model's WIS, and ranks {rank:.0f}."
        yield said
