"""The point tables from PARI against those from Magma."""


rule comparison:
    localrule: True
    input:
        inputs_of("comparison"),
    output:
        f"{RUN}/backends.csv",
    log:
        f"{RUN}/logs/comparison.log",
    params:
        command=command_of("comparison"),
    conda:
        ENVIRONMENT
    shell:
        SHELL


rule compare_backends:
    localrule: True
    input:
        inputs_of("compare_backends"),
    log:
        f"{RUN}/logs/compare_backends.log",
    params:
        command=command_of("compare_backends", "agreement"),
    conda:
        ENVIRONMENT
    shell:
        SHELL
