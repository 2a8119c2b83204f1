"""From tables to LaTeX, figures, the PDF and the report."""


if Path(located.folder, "summary.rst").exists():

    report: str(Path(located.folder, "summary.rst").absolute())


rule latex:
    input:
        inputs_of("latex"),
    output:
        plan.table_file("{table}", "tex"),
    log:
        f"{RUN}/logs/latex/{{table}}.log",
    params:
        command=command_of("latex"),
    resources:
        mem_mb=memory_for_input,
        runtime=minutes_for_input,
    conda:
        ENVIRONMENT
    shell:
        SHELL


rule summary:
    input:
        inputs_of("summary"),
    output:
        report(f"{RUN}/summary.json", category="Summary", labels={"file": "coverage and records"}),
        f"{RUN}/summary.tex",
        f"{RUN}/summary.rst",
    log:
        f"{RUN}/logs/summary.log",
    params:
        command=command_of("summary"),
    resources:
        mem_mb=memory_for_stream,
        runtime=minutes_for_input,
    conda:
        ENVIRONMENT
    shell:
        SHELL


rule newton_polygon:
    localrule: True
    input:
        inputs_of("newton_polygon"),
    output:
        plan.figure_file("newton-polygon", "pdf"),
        report(plan.figure_file("newton-polygon", "png"), category="Figures", labels={"figure": "Newton polygon"}),
    log:
        f"{RUN}/logs/newton_polygon.log",
    params:
        command=command_of("newton_polygon"),
    conda:
        ENVIRONMENT
    shell:
        SHELL


rule middle_coefficients:
    input:
        inputs_of("middle_coefficients"),
    output:
        plan.figure_file("middle-coefficients", "pdf"),
        report(
            plan.figure_file("middle-coefficients", "png"),
            category="Figures",
            labels={"figure": "normalised middle coefficients"},
        ),
    log:
        f"{RUN}/logs/middle_coefficients.log",
    params:
        command=command_of("middle_coefficients"),
    resources:
        mem_mb=memory_for_stream,
        runtime=minutes_for_input,
    conda:
        ENVIRONMENT
    shell:
        SHELL


rule document:
    localrule: True
    input:
        inputs_of("document"),
    output:
        plan.document,
    log:
        f"{RUN}/logs/document.log",
    params:
        command=command_of("document"),
    conda:
        ENVIRONMENT
    shell:
        SHELL


# Local, because whether LaTeX is installed is decided on the machine that runs Snakemake.
rule pdf:
    localrule: True
    input:
        inputs_of("pdf"),
    output:
        report(plan.pdf, category="Summary", labels={"file": "PDF"}),
    log:
        f"{RUN}/logs/pdf.log",
    params:
        command=command_of("pdf"),
    conda:
        ENVIRONMENT
    shell:
        SHELL


rule report:
    localrule: True
    input:
        inputs_of("report"),
    output:
        f"{RUN}/report.html",
    log:
        f"{RUN}/logs/report.log",
    params:
        command=command_of("report"),
    conda:
        ENVIRONMENT
    shell:
        SHELL
