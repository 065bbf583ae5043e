"""From the config to studies, from a study to its plan of tasks, and the store of reusable fits."""
