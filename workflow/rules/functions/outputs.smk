# How results are named, and labelled for Snakemake's own report.


def caption(name):
    return str(ROOT / "workflow/report" / f"{name}.rst")


def result(path, name):
    kind = "Figures" if path.endswith("png") else "Tables"
    return report(path, caption=caption(name), category="{study}", subcategory=kind, labels={"result": name})


def table(name):
    return result(f"results/{{study}}/tables/{name}.csv", name)


def figure(name):
    stem = f"results/{{study}}/figures/{name}"
    return [result(f"{stem}.png", name), f"{stem}.pdf"]


def figure_folder(name):
    return report(
        directory(f"results/{{study}}/figures/{name}"),
        patterns=["{name}.png"],
        caption=caption(name),
        category="{study}",
        subcategory="Figures",
        labels={"result": f"{name}: {{name}}"},
    )
