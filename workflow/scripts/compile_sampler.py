"""Fill the compile cache once, before many jobs need it."""

from _job import Job, run

from spreadcurves.files import write_text
from spreadcurves.studies.fits.compiling import compile_kernels


def main(job: Job) -> None:
    write_text(f"{compile_kernels(job.wildcards.sampler)}\n", job.output[0])


if __name__ == "__main__":
    run(main, globals())
