# What a job asks a cluster for, unless its rule knows better. In a profile, any --default-resources would drop these.


def memory_by_input_size(wildcards, input, attempt):
    return round(attempt * (1500 + 25 * input.size_mb))


def runtime_by_input_size(wildcards, input, attempt):
    return round(attempt * (15 + input.size_mb / 10))


def default_resources(**own):
    """Return a rule's `resources`: its own, and memory and time unless the user's --default-resources names them."""
    defaults = {"mem_mb": memory_by_input_size, "runtime": runtime_by_input_size}
    named = INTERNALS.named_default_resources()
    return {name: amount for name, amount in defaults.items() if name not in named} | own
