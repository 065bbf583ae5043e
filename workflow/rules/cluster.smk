# What the jobs of rules without `resources` ask a cluster for. In a profile, any --default-resources would drop these.

from snakemake.resources import Resources

USUAL_NEEDS = Resources.from_mapping(
    {
        "mem_mb": lambda wildcards, input, attempt: round(attempt * (1500 + 25 * input.size_mb)),
        "runtime": lambda wildcards, input, attempt: round(attempt * (15 + input.size_mb / 10)),
    }
)


def fill_in_needs():
    """What a rule or the user has set stays. Snakemake's own default for memory is too small."""
    snakemakes = Resources.default("full")
    for step in workflow.rules:
        if step.name in OUTER_RULES:
            continue
        for name, need in USUAL_NEEDS.items():
            if name not in step.resources or (name in snakemakes and step.resources[name].raw == snakemakes[name].raw):
                step.resources[name] = need


if workflow.resource_settings.default_resources is not None:  # as it never is on one machine, unless asked for
    fill_in_needs()
