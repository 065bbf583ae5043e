# From raw files to tidy cases and a design matrix.


rule build_cases:
    input:
        raw=raw_cases,
        others=lambda wildcards: other_files(wildcards.study),
        population=lambda wildcards: STUDIES[wildcards.study].population or [],
        hub=hub_settings,
        code=library("build_cases"),
    output:
        reported=DATA,
        cases=CASES,
        account=ACCOUNT,
        source=SOURCE,
        cleaning=result("results/{study}/data/cleaning.csv", "cleaning"),
        regions=result(REGIONS, "regions"),
    log:
        "logs/{study}/build_cases.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        checksum=own_checksum("cases", "population", "own_other_files"),
        study=preparing,
    script:
        "../scripts/build_cases.py"


if "check" not in CONFIG.targets:  # a study of that name keeps it
    CHECKED = CONFIG.own_studies or CONFIG.default_studies

    rule check:
        """Say how the file given as cases=FILE, or that of each study in your config, is read."""
        input:
            raw=[raw_file(name) for name in CHECKED],
            others=[other_files(name) for name in CHECKED],
        log:
            "logs/check.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            studies=[vars(STUDIES[name]) for name in CHECKED],
        script:
            "../scripts/check_cases.py"


rule build_covariates:
    input:
        unpack(covariate_sources),
        regions=REGIONS,
        code=[*library("build_covariates"), *PROVIDER_CODE],
    output:
        values="results/{study}/data/covariates_{set}.csv",
        provenance="results/{study}/data/provenance_{set}.csv",
        filled="results/{study}/data/filled_{set}.csv",
    log:
        "logs/{study}/build_covariates_{set}.log",
    conda:
        ENVIRONMENT
    resources:
        **default_resources(),
    params:
        study=settings("indicators", "indicator_years", "temperature", "reading"),
        folder=download("archives"),
        checksum=own_checksum("covariates"),
    script:
        "../scripts/build_covariates.py"


rule build_design:
    input:
        covariates="results/{study}/data/covariates_{set}.csv",
        code=library("build_design"),
    output:
        "results/{study}/data/design_{set}.csv",
    log:
        "logs/{study}/build_design_{set}.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/build_design.py"
